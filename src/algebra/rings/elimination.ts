// The Gauss-Jordan elimination of kernels/pivoting.ts, by the operations of any ring. Every product keeps its order.
import { hasCode } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import { isSingularUpToRounding, type Quotients } from '../dense/divide.js';
import { ON_DIAGONAL, type Pivoting, wholeSquare } from './blocks.js';
import { isOpaque, mulAdd, sizeOf } from './defaults.js';
import { adjugateOf, determinantWithoutDivision } from './division-free.js';
import { noInverse, type Ring } from './ring.js';
import { addRowProducts, type Rows } from './rows.js';

/** C − A·B, as new rows. */
export type AddProduct<T> = (c: Rows<T>, a: Rows<T>, b: Rows<T>) => Rows<T>;

/** a⁻¹; or else what the ring threw, if anything. A ring says that there is no inverse by throwing any error. */
export function tryInverse<T>(ring: Ring<T>, a: T | null): { inverse?: T; cause?: unknown } {
  if (a === null || ring.isZero(a)) return {};
  try {
    return { inverse: ring.inv(a) };
  } catch (cause) {
    if (hasCode(cause, 'LIMIT_EXCEEDED')) throw cause;
    return { cause };
  }
}

function swap(lists: unknown[][], i: number, j: number): void {
  if (i !== j) for (const list of lists) [list[i], list[j]] = [list[j], list[i]];
}

/** Turns [A B; C D] into [A⁻¹, A⁻¹·B; −C·A⁻¹, D − C·A⁻¹·B] in place. Halving the rows leaves the work to products. */
export class GaussJordan<T> {
  readonly #rowOrder: number[];
  readonly #columnOrder: number[];
  readonly #pivots: T[] = [];
  #mayLeaveDiagonal: boolean;
  #cause: unknown;

  constructor(
    private readonly ring: Ring<T>,
    private readonly rows: Rows<T>,
    private readonly pivoting: Pivoting,
    private readonly subtractProduct: AddProduct<T> = (c, a, b) => addRowProducts(ring, c, a, b, -1),
    /** A factor on the norms in each candidate column. */
    private readonly weights: number[] = [],
  ) {
    this.#rowOrder = Array.from({ length: pivoting.candidates }, (_, k) => k);
    this.#columnOrder = [...this.#rowOrder];
    this.#mayLeaveDiagonal = pivoting.threshold !== ON_DIAGONAL && !isOpaque(ring);
  }

  run() {
    const { candidates, compared, threshold } = this.pivoting;
    const [rowOrder, columnOrder, pivots] = [this.#rowOrder, this.#columnOrder, this.#pivots];
    // A row that failed may have a pivot after the others have changed it.
    for (let done = 0; done < candidates; done = pivots.length) {
      this.#pivotRows(done, candidates);
      if (pivots.length === done && candidates === compared && threshold !== ON_DIAGONAL) this.#lastResort();
      if (pivots.length === done) break;
      this.#apply(done, pivots.length, 0, done);
    }
    // Rows that wait for a later front take their own columns along, so that they stay on its diagonal.
    for (let k = pivots.length; !this.#mayLeaveDiagonal && k < candidates; k++)
      this.#swapColumns(k, Math.max(k, columnOrder.indexOf(rowOrder[k])));
    this.#apply(0, pivots.length, candidates, this.rows.length);
    return { pivots, rowOrder, columnOrder, cause: this.#cause };
  }

  /** In a commutative ring, all that is left may be invertible as a whole although none of its entries is. */
  #pivotOnRest(): void {
    const { ring, rows } = this;
    const [first, { candidates }] = [this.#pivots.length, this.pivoting];
    const own = rows.slice(first, candidates);
    const rest = own.map((row) => row.slice(first, candidates));
    const determinant = determinantWithoutDivision(ring, rest);
    const { inverse } = tryInverse(ring, determinant);
    if (inverse === undefined) return;
    own.forEach((row, i) => (row.fill(null, first, candidates)[first + i] = ring.one(1)));
    const divided = adjugateOf(ring, rest).map((row) =>
      row.map((x) => (x === null ? null : ring.mul(inverse, x))),
    );
    addRowProducts(ring, null, divided, own, 1).forEach((row, i) => (rows[first + i] = row));
    this.#pivots.push(determinant, ...own.slice(1).map(() => ring.one(1)));
  }

  /** No later front can help, so opaque elements get one pivot off the diagonal. */
  #lastResort(): void {
    if (this.#mayLeaveDiagonal) return this.ring.norm ? undefined : this.#pivotOnRest();
    const [first, { candidates }] = [this.#pivots.length, this.pivoting];
    this.#mayLeaveDiagonal = true;
    for (let i = first; i < candidates && this.#pivots.length === first; i++) {
      swap([this.rows, this.#rowOrder], first, i);
      this.#pivotOn(first);
    }
    this.#mayLeaveDiagonal = false;
    this.#apply(first, this.#pivots.length, first + 1, candidates);
  }

  /** Pivots on as many as it can of the rows from `first` up to `end`, among themselves. Those come first. */
  #pivotRows(first: number, end: number): void {
    if (end - first <= 1) return end > first ? this.#pivotOn(first) : undefined;
    const middle = (first + end) >> 1;
    this.#pivotRows(first, middle);
    const done = this.#pivots.length;
    this.#apply(first, done, middle, end);
    const failed = middle - done;
    for (let k = 0; k < Math.min(failed, end - middle); k++)
      swap([this.rows, this.#rowOrder], done + k, end - 1 - k);
    this.#pivotRows(done, end - failed);
    this.#apply(done, this.#pivots.length, first, done);
    this.#apply(done, this.#pivots.length, end - failed, end);
  }

  /** Eliminates the pivots from `first` up to `last` out of the rows from `top` up to `bottom`. */
  #apply(first: number, last: number, top: number, bottom: number): void {
    if (first === last || top >= bottom) return;
    const { rows } = this;
    const targets = rows.slice(top, bottom);
    const factors = targets.map((row) => row.slice(first, last));
    for (const row of targets) row.fill(null, first, last);
    this.subtractProduct(targets, factors, rows.slice(first, last)).forEach(
      (row, i) => (rows[top + i] = row),
    );
  }

  #swapColumns(j: number, k: number): void {
    if (j !== k) swap([...this.rows, this.#columnOrder, this.weights], j, k);
  }

  #pivotOn(k: number): void {
    const { ring, weights } = this;
    const { candidates, compared, threshold } = this.pivoting;
    const row = this.rows[k];
    const columns = this.#mayLeaveDiagonal
      ? Array.from({ length: candidates - k }, (_, j) => k + j)
      : [this.#columnOrder.indexOf(this.#rowOrder[k])].filter((j) => j >= k);
    let least = 0;
    // In an exact ring any pivot is as good. Otherwise the diagonal keeps its place unless another entry is twice as large.
    if (ring.norm) {
      const sizes = row.slice(0, compared).map((x) => sizeOf(ring, x));
      const merit = (j: number) => sizes[j] * (j === k ? 2 : 1) * (weights[j] ?? 1);
      columns.sort((i, j) => merit(j) - merit(i));
      for (let j = k; j < compared; j++) least = Math.max(least, (threshold / 2) * sizes[j]);
    }
    for (const column of columns) {
      const { inverse, cause } = tryInverse(ring, row[column]);
      this.#cause = cause ?? this.#cause;
      // An opaque block can be large and nearly singular, so a pivot is judged by its inverse.
      if (inverse === undefined || (least > 0 && least * ring.norm!(inverse) > 1)) continue;
      this.#swapColumns(k, column);
      this.#pivots.push(row[k] as T);
      this.rows[k] = row.map((x, j) =>
        j === k ? inverse : x === null ? null : mulAdd(ring, null, inverse, x, 1),
      );
      return;
    }
  }
}

/** A⁻¹, A⁻¹·B and C·A⁻¹. */
export function divideByElimination<T>(
  ring: Ring<T>,
  a: Rows<T>,
  b: Rows<T> | null,
  c: Rows<T> | null,
): Quotients<Rows<T>> {
  const size = a.length;
  const work = a.map((row, i) => [...row, ...(b?.[i] ?? [])]);
  // Each column is weighed by its size, so that no unit picks the pivots.
  const weights =
    ring.norm && a.map((_, j) => 1 / a.reduce((sum, row) => sum + sizeOf(ring, row[j]), 2 ** -1022));
  const { pivots, rowOrder, columnOrder, cause } = new GaussJordan(
    ring,
    work,
    wholeSquare(size),
    undefined,
    weights,
  ).run();
  const [rowPlace, columnPlace] = [rowOrder, columnOrder].map((order) =>
    [...order.keys()].sort((k, l) => order[k] - order[l]),
  );
  const inverse = tabulate(size, size, (i, j) => work[columnPlace[i]][rowPlace[j]]);
  let sensitivity = 0;
  if (ring.norm)
    a.forEach((row, i) =>
      row.forEach((x, j) => (sensitivity += sizeOf(ring, inverse[j][i]) * sizeOf(ring, x))),
    );
  if (pivots.length < size || isSingularUpToRounding(sensitivity, size, ring.epsilon))
    throw noInverse(`A ${size}×${size} block with a column that has no invertible pivot`, cause);
  return [
    inverse,
    b && columnPlace.map((k) => work[k].slice(size)),
    c && addRowProducts(ring, null, c, inverse, 1),
  ];
}
