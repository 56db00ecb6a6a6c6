// The elimination of kernels/pivoting.ts, by the operations of any ring. Every product keeps its order.
import { hasCode } from '../../core/errors.js';
import { gatherList } from '../../core/lists.js';
import { isSingularUpToRounding, type Quotients } from '../dense/divide.js';
import { DIAGONAL_FIRST, DIAGONAL_SHARE, LEAST_DIAGONAL, ON_DIAGONAL, ROOK } from '../kernels/pivoting.js';
import { type Pivoting, wholeSquare } from './blocks.js';
import { adjugateOf, determinantWithoutDivision } from './division-free.js';
import type { ResolvedRing } from './resolved.js';
import { noInverse } from './ring.js';
import { addRowProducts, type Rows, submatrixOf, subtractProductIn } from './rows.js';
import { divideByTriangle, invertTriangles, type Triangles, trianglesOf } from './triangles.js';

/** a⁻¹; or else what the ring threw, if anything. A ring says that there is no inverse by throwing any error. */
export function tryInverse<T>(ring: ResolvedRing<T>, a: T | null): { inverse?: T; cause?: unknown } {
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

/** Turns [A B; C D] into [L\U, L⁻¹·B; C·U⁻¹, D − C·A⁻¹·B] in place. Halving the rows leaves the work to products. */
export class DenseLu<T> {
  readonly #rowOrder: number[];
  readonly #columnOrder: number[];
  readonly #pivots: T[] = [];
  #lastPivot?: number;
  #mayLeaveDiagonal: boolean;
  #cause: unknown;

  constructor(
    private readonly ring: ResolvedRing<T>,
    private readonly rows: Rows<T>,
    private readonly pivoting: Pivoting,
    private readonly subtractProduct = subtractProductIn(ring),
    /** A factor on the norms in each candidate column. */
    private readonly weights: number[] = [],
  ) {
    this.#rowOrder = Array.from({ length: pivoting.candidates }, (_, k) => k);
    this.#columnOrder = [...this.#rowOrder];
    this.#mayLeaveDiagonal = pivoting.search !== ON_DIAGONAL && !ring.isOpaque;
  }

  run() {
    const [rowOrder, columnOrder, pivots] = [this.#rowOrder, this.#columnOrder, this.#pivots];
    if (this.pivoting.search === ROOK && this.#mayLeaveDiagonal) {
      for (let i = 0; i < this.pivoting.candidates;) i = this.#pivotByRook(i) ? pivots.length : i + 1;
    } else this.#pivotAllRows();
    return {
      pivots,
      rowOrder,
      columnOrder,
      cause: this.#cause,
      triangles: this.#triangles(0, pivots.length),
    };
  }

  #triangles(first: number, end: number): Triangles<T> {
    return trianglesOf({ rows: this.rows, lastPivot: this.#lastPivot }, first, end);
  }

  #pivotAllRows(): void {
    const { candidates, compared, search } = this.pivoting;
    const pivots = this.#pivots;
    // A row that failed may have a pivot after the others have changed it.
    for (let done = 0; done < candidates; done = pivots.length) {
      this.#pivotRows(done, candidates);
      if (pivots.length === done && candidates === compared && search !== ON_DIAGONAL) this.#lastResort();
      if (pivots.length === done) break;
    }
    // Rows that wait for a later front take their own columns along, so that they stay on its diagonal.
    for (let k = pivots.length; !this.#mayLeaveDiagonal && k < candidates; k++)
      this.#swapColumns(k, Math.max(k, this.#columnOrder.indexOf(this.#rowOrder[k])));
    this.#apply(0, pivots.length, candidates, this.rows.length);
  }

  /** In a commutative ring, all that is left may be invertible as a whole although none of its entries is. */
  #pivotOnRest(): void {
    const { ring, rows } = this;
    const [first, { candidates }] = [this.#pivots.length, this.pivoting];
    const rest = submatrixOf(rows, first, candidates, first, candidates);
    const determinant = determinantWithoutDivision(ring, rest);
    const { inverse } = tryInverse(ring, determinant);
    if (inverse === undefined) return;
    const divided = adjugateOf(ring, rest).map((row) =>
      row.map((x) => (x === null ? null : ring.mul(inverse, x))),
    );
    const upper = addRowProducts(
      ring,
      null,
      divided,
      submatrixOf(rows, first, candidates, candidates, Infinity),
      1,
    );
    divided.forEach((row, i) => (rows[first + i] = rows[first + i].slice(0, first).concat(row, upper[i])));
    this.#lastPivot = first;
    this.#pivots.push(determinant, ...rest.slice(1).map(() => ring.one(1)));
  }

  /** No later front can help, so opaque elements get one pivot off the diagonal. */
  #lastResort(): void {
    if (this.#mayLeaveDiagonal) return this.ring.norm ? undefined : this.#pivotOnRest();
    const [first, { candidates }] = [this.#pivots.length, this.pivoting];
    this.#mayLeaveDiagonal = true;
    for (let i = first; i < candidates && this.#pivots.length === first; i++) {
      swap([this.rows, this.#rowOrder], first, i);
      this.#pivotInRow(first);
    }
    this.#mayLeaveDiagonal = false;
    this.#apply(first, this.#pivots.length, first + 1, candidates);
  }

  /** Pivots on as many as it can of the rows from `first` up to `end`, among themselves. Those come first. */
  #pivotRows(first: number, end: number): void {
    if (end - first <= 1) return end > first ? this.#pivotInRow(first) : undefined;
    const middle = (first + end) >> 1;
    this.#pivotRows(first, middle);
    const done = this.#pivots.length;
    this.#apply(first, done, middle, end);
    const failed = middle - done;
    for (let k = 0; k < Math.min(failed, end - middle); k++)
      swap([this.rows, this.#rowOrder], done + k, end - 1 - k);
    this.#pivotRows(done, end - failed);
    this.#apply(done, this.#pivots.length, end - failed, end);
  }

  /** Eliminates the pivots from `first` up to `last` out of the rows from `top` up to `bottom`. */
  #apply(first: number, last: number, top: number, bottom: number): void {
    if (first === last || top >= bottom) return;
    const { ring, rows, subtractProduct } = this;
    const lower = divideByTriangle(
      ring,
      this.#triangles(first, last),
      submatrixOf(rows, top, bottom, first, last),
      { isUpper: true, isOnRight: true },
      subtractProduct,
    );
    const upper = submatrixOf(rows, first, last, last, Infinity);
    subtractProduct(submatrixOf(rows, top, bottom, last, Infinity), lower, upper).forEach(
      (row, i) => (rows[top + i] = rows[top + i].slice(0, first).concat(lower[i], row)),
    );
  }

  #swapColumns(j: number, k: number): void {
    if (j !== k) swap([...this.rows, this.#columnOrder, this.weights], j, k);
  }

  /** The norm of entry (i, j) as the search sees it. */
  #sizeAt(i: number, j: number): number {
    const { components } = this.pivoting;
    const isApart =
      components &&
      components[this.#rowOrder[i] ?? i] !== components[this.rows.length + (this.#columnOrder[j] ?? j)];
    return isApart ? 0 : this.ring.sizeOf(this.rows[i][j]);
  }

  #pivotInRow(k: number): void {
    const { ring, weights } = this;
    const { candidates, compared, threshold, search } = this.pivoting;
    const diagonal = this.#columnOrder.indexOf(this.#rowOrder[k], k);
    let columns = this.#mayLeaveDiagonal
      ? Array.from({ length: candidates - k }, (_, j) => k + j)
      : [diagonal].filter((j) => j >= 0);
    let least = 0;
    // In an exact ring any pivot is as good.
    if (ring.norm) {
      const sizes = Array.from({ length: compared }, (_, j) => this.#sizeAt(k, j));
      if (search === DIAGONAL_FIRST && diagonal >= 0 && this.#pivotOn(k, diagonal, LEAST_DIAGONAL)) return;
      const merit = (j: number) => (sizes[j] * (weights[j] ?? 1)) / (j === k ? DIAGONAL_SHARE : 1);
      columns = columns.filter((j) => sizes[j] > 0).sort((i, j) => merit(j) - merit(i));
      for (let j = k; j < compared; j++) least = Math.max(least, DIAGONAL_SHARE * threshold * sizes[j]);
    }
    columns.some((column) => this.#pivotOn(k, column, least));
  }

  /** Moves from a row along rows and columns to an entry that is the largest of both, and takes it as a pivot if it may. */
  #pivotByRook(row: number): boolean {
    const { rows } = this;
    const [k, { candidates, compared, threshold }] = [this.#pivots.length, this.pivoting];
    const sizeAt = (i: number, j: number) => this.#sizeAt(i, j);
    let [i, j] = [row, row];
    for (let before = -1; sizeAt(i, j) > before;) {
      before = sizeAt(i, j);
      for (let l = k; l < candidates; l++) if (sizeAt(i, l) > sizeAt(i, j)) j = l;
      for (let l = k; l < candidates; l++) if (sizeAt(l, j) > sizeAt(i, j)) i = l;
    }
    for (let l = candidates; l < compared; l++)
      if (threshold * Math.max(sizeAt(i, l), sizeAt(l, j)) > sizeAt(i, j)) return false;
    if (sizeAt(i, j) === 0) return false;
    swap([rows, this.#rowOrder], k, i);
    if (!this.#pivotOn(k, j, 0)) return false;
    this.#apply(k, k + 1, k + 1, rows.length);
    return true;
  }

  /** Takes entry (k, column) as a pivot, if it has an inverse and is no smaller than `least`. */
  #pivotOn(k: number, column: number, least: number): boolean {
    const { ring } = this;
    const row = this.rows[k];
    const { inverse, cause } = tryInverse(ring, row[column]);
    this.#cause = cause ?? this.#cause;
    // An opaque block can be large and nearly singular, so a pivot is judged by its inverse.
    if (inverse === undefined || (least > 0 && least * ring.norm!(inverse) > 1)) return false;
    this.#swapColumns(k, column);
    this.#pivots.push(row[k] as T);
    this.rows[k] = row.map((x, j) =>
      j === k ? inverse : j < k || x === null ? x : ring.mulAdd(null, inverse, x, 1),
    );
    return true;
  }
}

/** A⁻¹, A⁻¹·B and C·A⁻¹. */
export function divideByElimination<T>(
  ring: ResolvedRing<T>,
  a: Rows<T>,
  b: Rows<T> | null,
  c: Rows<T> | null,
): Quotients<Rows<T>> {
  const size = a.length;
  const refusal = (cause: unknown) =>
    noInverse(`A ${size}×${size} block with a column that has no invertible pivot`, cause);
  // Each column is weighed by its size, so that no unit picks the pivots.
  const weights =
    ring.norm && a.map((_, j) => 1 / a.reduce((sum, row) => sum + ring.sizeOf(row[j]), 2 ** -1022));
  const work = a.map((row) => [...row]);
  const { pivots, triangles, rowOrder, columnOrder, cause } = new DenseLu(
    ring,
    work,
    wholeSquare(size),
    undefined,
    weights,
  ).run();
  if (pivots.length < size) throw refusal(cause);
  const [rowPlace, columnPlace] = [rowOrder, columnOrder].map((order) =>
    [...order.keys()].sort((k, l) => order[k] - order[l]),
  );
  const divide = (x: Rows<T>, isUpper: boolean, isOnRight: boolean) =>
    divideByTriangle(ring, triangles, x, { isUpper, isOnRight });
  const pickColumns = (rows: Rows<T>, columns: number[]) => rows.map((row) => gatherList(row, columns));
  const inverse = pickColumns(gatherList(invertTriangles(ring, triangles), columnPlace), rowPlace);
  let sensitivity = 0;
  if (ring.norm)
    a.forEach((row, i) =>
      row.forEach((x, j) => (sensitivity += ring.sizeOf(inverse[j][i]) * ring.sizeOf(x))),
    );
  if (isSingularUpToRounding(sensitivity, size, ring.epsilon)) throw refusal(cause);
  return [
    inverse,
    b && gatherList(divide(divide(gatherList(b, rowOrder), false, false), true, false), columnPlace),
    c && pickColumns(divide(divide(pickColumns(c, columnOrder), true, true), false, true), rowPlace),
  ];
}
