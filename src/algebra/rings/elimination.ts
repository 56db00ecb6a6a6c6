// The Gauss-Jordan elimination of dense/kernels/pivoting.ts, by the operations of any ring. Every product keeps its
// order.
import { hasCode } from '../../core/errors.js';
import { isSingularUpToRounding, type Quotients } from '../dense/divide.js';
import { mulAdd } from './defaults.js';
import { noInverse, type Ring } from './ring.js';

/** A matrix in which null is zero. */
export type Rows<T> = (T | null)[][];

/** a⁻¹, if there is one. */
export function tryInverse<T>(ring: Ring<T>, a: T | null): T | undefined {
  try {
    return a === null || ring.isZero(a) ? undefined : ring.inv(a);
  } catch (error) {
    if (hasCode(error, 'LIMIT_EXCEEDED')) throw error;
    return undefined;
  }
}

/** sums += sign·factor·row */
function addMultiple<T>(
  ring: Ring<T>,
  sums: (T | null)[],
  factor: T | null,
  row: (T | null)[],
  sign: 1 | -1,
): void {
  if (factor === null || ring.isZero(factor)) return;
  for (let j = 0; j < row.length; j++) {
    const x = row[j];
    if (x !== null) sums[j] = mulAdd(ring, sums[j], factor, x, sign);
  }
}

/** C + sign·A·B */
export function addRowProducts<T>(
  ring: Ring<T>,
  c: Rows<T> | null,
  a: Rows<T>,
  b: Rows<T>,
  sign: 1 | -1,
): Rows<T> {
  return a.map((row, i) => {
    const sums = c ? [...c[i]] : new Array<T | null>(b[0].length).fill(null);
    row.forEach((factor, k) => addMultiple(ring, sums, factor, b[k], sign));
    return sums;
  });
}

/** The column of a row's pivot among those from k up to `count`, with its inverse. */
function choosePivot<T>(
  ring: Ring<T>,
  row: (T | null)[],
  k: number,
  count: number,
  threshold: number,
  weights: number[],
) {
  const sizeOf = (x: T | null) => (x === null ? 0 : (ring.norm?.(x) ?? 1));
  const columns = threshold < 0 ? [k] : Array.from({ length: count - k }, (_, j) => k + j);
  // The diagonal keeps its place unless another entry is twice as large. In an exact ring any pivot is as good.
  const merits = ring.norm && row.map((x, j) => sizeOf(x) * (j === k ? 2 : 1) * (weights[j] ?? 1));
  if (merits) columns.sort((i, j) => merits[j] - merits[i]);
  const least =
    merits && threshold > 0
      ? (threshold / 2) * row.reduce<number>((most, x, j) => (j < k ? most : Math.max(most, sizeOf(x))), 0)
      : 0;
  for (const column of columns) {
    const inverse = tryInverse(ring, row[column]);
    // A block can be large and nearly singular, so a pivot is judged by its inverse.
    if (inverse !== undefined && !(least * sizeOf(inverse) > 1)) return { column, inverse };
  }
  return undefined;
}

function swap<T>(list: T[], i: number, j: number): void {
  [list[i], list[j]] = [list[j], list[i]];
}

/** Eliminates as many as it can of the first `count` rows and columns. `weights` are factors on the columns' norms. */
export function pivotInPlace<T>(
  ring: Ring<T>,
  a: Rows<T>,
  count: number,
  threshold: number,
  weights: number[] = [],
) {
  const rowOrder = Array.from({ length: count }, (_, k) => k);
  const columnOrder = [...rowOrder];
  const pivots: T[] = [];
  // A row that failed may do after the others have changed it, so the search goes round until all have failed.
  for (let k = 0, next = 0, failures = 0; failures < count - k; next++) {
    if (next === count) next = k;
    if (threshold < 0 && next > k) break;
    const chosen = choosePivot(ring, a[next], k, count, threshold, weights);
    failures = chosen ? 0 : failures + 1;
    if (!chosen) continue;
    for (const list of [a, rowOrder] as unknown[][]) swap(list, k, next);
    for (const list of [...a, columnOrder, weights] as unknown[][]) swap(list, k, chosen.column);
    pivots.push(a[k][k] as T);
    const row = (a[k] = a[k].map((x, j) =>
      j === k ? chosen.inverse : x === null ? null : mulAdd(ring, null, chosen.inverse, x, 1),
    ));
    for (const other of a) {
      if (other === row) continue;
      const factor = other[k];
      other[k] = null;
      addMultiple(ring, other, factor, row, -1);
    }
    k++;
  }
  return { pivots, rowOrder, columnOrder };
}

/** A⁻¹, A⁻¹·B and C·A⁻¹. */
export function divideByElimination<T>(
  ring: Ring<T>,
  a: Rows<T>,
  b: Rows<T> | null,
  c: Rows<T> | null,
): Quotients<Rows<T>> {
  const size = a.length;
  const sizeOf = (x: T | null) => (x === null ? 0 : ring.norm!(x));
  const work = a.map((row, i) => [...row, ...(b?.[i] ?? [])]);
  // Each column is weighed by its size, so that no unit picks the pivots.
  const weights =
    ring.norm &&
    a.map((_, j) => 1 / a.reduce((sum, row) => sum + sizeOf(row[j]), Number.MIN_VALUE * 2 ** 52));
  const { pivots, rowOrder, columnOrder } = pivotInPlace(ring, work, size, 0, weights);
  const [rowPlace, columnPlace] = [rowOrder, columnOrder].map((order) =>
    [...order.keys()].sort((k, l) => order[k] - order[l]),
  );
  const inverse = Array.from(columnPlace, (k) => Array.from(rowPlace, (l) => work[k][l]));
  let sensitivity = 0;
  if (ring.norm)
    a.forEach((row, i) => row.forEach((x, j) => (sensitivity += sizeOf(inverse[j][i]) * sizeOf(x))));
  if (pivots.length < size || isSingularUpToRounding(sensitivity, size, ring.epsilon))
    throw noInverse(`A ${size}×${size} block with a column that has no invertible pivot`);
  return [
    inverse,
    b && Array.from(columnPlace, (k) => work[k].slice(size)),
    c && addRowProducts(ring, null, c, inverse, 1),
  ];
}
