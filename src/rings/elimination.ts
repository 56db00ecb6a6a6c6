// Gaussian elimination over any ring. Every product keeps its order.
import { isSingularUpToRounding } from '../dense/divide.js';
import { mulAdd, shapeOf, zeroLike } from './defaults.js';
import { noInverse, type Ring } from './ring.js';

/** P·A = L·U, with L (whose diagonal is 1) and U in one array. */
interface Factors<T> {
  readonly lu: T[][];
  readonly pivotInverses: T[];
  /** For each row of L·U, the row of A that it equals. */
  readonly order: number[];
}

function tryInverse<T>(ring: Ring<T>, a: T): T | undefined {
  try {
    return ring.isZero(a) ? undefined : ring.inv(a);
  } catch {
    return undefined;
  }
}

function factor<T>(ring: Ring<T>, a: T[][]): Factors<T> | undefined {
  const lu = a.map((row) => [...row]);
  const order = a.map((_, i) => i);
  const pivotInverses: T[] = [];
  const size = (x: T) => ring.norm?.(x) ?? 1;
  const rowSize = a.map((row) => row.reduce((largest, x) => Math.max(largest, size(x)), Number.MIN_VALUE));

  for (let k = 0; k < a.length; k++) {
    // The pivot is the largest invertible entry, relative to its row; in an exact ring, the first.
    const merit = lu.map((row, i) => (i < k ? 0 : size(row[k]) / rowSize[order[i]]));
    const candidates = Array.from({ length: a.length - k }, (_, i) => k + i).sort(
      (i, j) => merit[j] - merit[i],
    );
    let inverse: T | undefined;
    const best = candidates.find((i) => (inverse = tryInverse(ring, lu[i][k])) !== undefined);
    if (best === undefined || inverse === undefined) return undefined;
    pivotInverses.push(inverse);
    [lu[k], lu[best], order[k], order[best]] = [lu[best], lu[k], order[best], order[k]];

    for (const row of lu.slice(k + 1)) {
      if (ring.isZero(row[k])) continue;
      row[k] = ring.mul(row[k], inverse);
      for (let j = k + 1; j < a.length; j++) row[j] = mulAdd(ring, row[j], row[k], lu[k][j], -1);
    }
  }
  return { lu, pivotInverses, order };
}

/** A⁻¹·B */
function solveLeft<T>(ring: Ring<T>, { lu, pivotInverses, order }: Factors<T>, b: T[][]): T[][] {
  const x = order.map((i) => [...b[i]]);
  const subtract = (i: number, k: number) => {
    if (ring.isZero(lu[i][k])) return;
    for (let j = 0; j < x[i].length; j++) x[i][j] = mulAdd(ring, x[i][j], lu[i][k], x[k][j], -1);
  };
  for (let i = 0; i < x.length; i++) for (let k = 0; k < i; k++) subtract(i, k);
  for (let i = x.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < x.length; k++) subtract(i, k);
    x[i] = x[i].map((value) => ring.mul(pivotInverses[i], value));
  }
  return x;
}

/** c·A⁻¹, for one row c. */
function solveRight<T>(ring: Ring<T>, { lu, pivotInverses, order }: Factors<T>, c: T[]): T[] {
  const y = [...c];
  for (let j = 0; j < y.length; j++) {
    for (let k = 0; k < j; k++) y[j] = mulAdd(ring, y[j], y[k], lu[k][j], -1);
    y[j] = ring.mul(y[j], pivotInverses[j]);
  }
  const x = [...y];
  for (let j = y.length - 1; j >= 0; j--) {
    for (let k = j + 1; k < y.length; k++) y[j] = mulAdd(ring, y[j], y[k], lu[k][j], -1);
    x[order[j]] = y[j];
  }
  return x;
}

function isTrustworthy<T>(ring: Ring<T>, a: T[][], inverse: T[][]): boolean {
  if (!ring.norm) return true;
  let sensitivity = 0;
  for (let i = 0; i < a.length; i++)
    for (let j = 0; j < a.length; j++) sensitivity += ring.norm(inverse[i][j]) * ring.norm(a[j][i]);
  return !isSingularUpToRounding(sensitivity, a.length);
}

/** A⁻¹, A⁻¹·B and C·A⁻¹. */
export function divideByElimination<T>(
  ring: Ring<T>,
  a: T[][],
  b: T[][] | null,
  c: T[][] | null,
): [T[][], T[][] | null, T[][] | null] {
  const factors = factor(ring, a);
  const identity = a.map((row, i) =>
    row.map((x, j) => (i === j ? ring.one(shapeOf(ring, x)[0]) : zeroLike(ring, x, x))),
  );
  const inverse = factors && solveLeft(ring, factors, identity);
  if (!factors || !inverse || !isTrustworthy(ring, a, inverse))
    throw noInverse(`A ${a.length}×${a.length} block with a column that has no invertible pivot`);
  return [inverse, b && solveLeft(ring, factors, b), c && c.map((row) => solveRight(ring, factors, row))];
}
