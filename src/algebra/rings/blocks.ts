import { tabulate } from '../../core/lists.js';
import type { Backend } from '../kernels/backend.js';
import { BY_ROWS, ON_DIAGONAL } from '../kernels/pivoting.js';
import { rescale, type ResolvedRing } from './resolved.js';

/** How pivots are chosen. */
export interface PivotRule {
  /** One of the searches of kernels/pivoting.ts. */
  readonly search: number;
  /** Where the ring has a norm, a pivot must be this share of the entries that the search compares it with. */
  readonly threshold: number;
}

/** Any entry that is not zero will do, and where the ring has a norm each row takes its largest. */
export const ANY_PIVOT: PivotRule = { search: BY_ROWS, threshold: 0 };
/** A pivot of a tenth of its row bounds each step's growth, and seldom has to be delayed. */
export const THRESHOLD_PIVOTS: PivotRule = { search: BY_ROWS, threshold: 0.1 };
export const DIAGONAL_PIVOTS: PivotRule = { search: ON_DIAGONAL, threshold: 0 };

/** Which pivots the elimination of a front may take. */
export interface Pivoting extends PivotRule {
  /** Pivots come from this many leading rows and columns: the fully summed ones. */
  readonly candidates: number;
  /** Only this many leading rows and columns are ever eliminated, here or in a later front. The others are not compared. */
  readonly compared: number;
  /** A label for each row, and then for each column. An entry whose two labels differ counts as zero in the search. */
  readonly components?: readonly number[];
}

/** The factors of a front [A B; C D] with A = L·U, where the diagonal of U is 1. */
export interface FrontFactors<B> {
  /** L and U in one square, for `divideAt`. */
  readonly triangles: B;
  /** L⁻¹·B */
  readonly upper: B;
  /** C·U⁻¹ */
  readonly lower: B;
}

/** A front after the elimination of A. Its first `count` rows and columns, in their new orders, are A's. */
export interface Elimination<B> extends FrontFactors<B> {
  readonly count: number;
  /** For each of the candidates' places, the row or column that is there now. */
  readonly rowOrder: readonly number[];
  readonly columnOrder: readonly number[];
  /** One row, whose product is det A. */
  readonly pivots: B;
  /** The Schur complement D − C·A⁻¹·B. */
  readonly complement: B;
  /** The last error that the ring threw when it was asked for an inverse. */
  readonly cause?: unknown;
}

/** A vector, as blocks read and write it. */
export interface Scalars<T> {
  readonly ring: ResolvedRing<T>;
  /** For real, complex and double-double numbers, an array for each of their parts. */
  readonly parts?: readonly Float64Array[];
  get(i: number): T | null;
  set(i: number, value: T | null): void;
}

/** `count` entries of one row from `at` on, in the columns from `column` on. All scales are powers of two. */
export interface ScaledRun {
  at: number;
  count: number;
  column: number;
  rowScale: number;
  readonly columnScale: Float64Array;
}

/** Dense blocks B of entries T, as the engines use them. Only a block from `zeros` may be written to. */
export interface Blocks<T, B = unknown> {
  readonly ring: ResolvedRing<B>;
  readonly bytesPerEntry: number;
  /** The nanoseconds for the objects of one front, if they matter beside its arithmetic. Larger ones merge more fronts. */
  readonly frontOverhead: number;
  /** What the arithmetic runs on, if it uses the kernels. */
  readonly backend?: Backend;
  /** The same blocks, with their arithmetic on a backend where they can use one. */
  on(backend: Backend): Blocks<T, B>;
  zeros(rows: number, columns: number): B;
  /** Null is zero, of whatever shape. */
  get(a: B, i: number, j: number): T | null;
  addEntry(a: B, i: number, j: number, value: T): void;
  /** a[i, j] += source[at], which makes no object of a number. */
  addFrom(a: B, i: number, j: number, source: Scalars<T>, at: number): void;
  /** The same for a run of entries that `a` does not have yet, each of which is scaled. */
  placeRow(a: B, i: number, j: number, source: Scalars<T>, run: ScaledRun): void;
  /** target[at] = a[i, j], likewise. */
  copyTo(target: Scalars<T>, at: number, a: B, i: number, j: number): void;
  pick(a: B, rows: ArrayLike<number>, columns: ArrayLike<number>): B;
  /** Writes `block` into `a`, with its corner at (row, column). */
  place(a: B, block: B, row: number, column: number): void;
  /** a[rows, columns] += block */
  scatter(a: B, block: B, rows: ArrayLike<number>, columns: ArrayLike<number>): void;
  /** y[to] += sign·A·x[from] for each column x of a block; or, reading the columns as row vectors, sign·x[from]·A. */
  addProductAt(
    y: B,
    to: ArrayLike<number>,
    sign: 1 | -1,
    a: B,
    x: B,
    from: ArrayLike<number>,
    isLeft: boolean,
  ): void;
  /** y[to] = T⁻¹·x[from], or x[from]·T⁻¹, for the upper or the lower of two triangles. Columns are read as above. */
  divideAt(
    y: B,
    to: ArrayLike<number>,
    triangles: B,
    isUpper: boolean,
    x: B,
    from: ArrayLike<number>,
    isLeft: boolean,
  ): void;
  /** A⁻¹, A⁻¹·B and C·A⁻¹, as new blocks. */
  quotients(factors: FrontFactors<B>): [inverse: B, left: B, right: B];
  /** Eliminates as many candidates as it can of a square, which `assemble` fills. */
  eliminate(size: number, pivoting: Pivoting, assemble: (front: B) => void): Elimination<B>;
}

/** The transfers between blocks and vectors, by way of whole elements. */
export function transfersBy<T, B>({
  get,
  addEntry,
}: Pick<Blocks<T, B>, 'get' | 'addEntry'>): Pick<Blocks<T, B>, 'addFrom' | 'placeRow' | 'copyTo'> {
  function addFrom(a: B, i: number, j: number, source: Scalars<T>, at: number): void {
    const value = source.get(at);
    if (value !== null) addEntry(a, i, j, value);
  }
  return {
    addFrom,
    placeRow(a, i, j, source, { at, count, column, rowScale, columnScale }) {
      for (let k = 0; k < count; k++) {
        const value = source.get(at + k);
        if (value !== null)
          addEntry(a, i, j + k, rescale(source.ring, value, rowScale, columnScale[column + k]));
      }
    },
    copyTo: (target, at, a, i, j) => target.set(at, get(a, i, j)),
  };
}

/** Pivoting for all of a square. */
export function wholeSquare(size: number, rule = ANY_PIVOT): Pivoting {
  return { candidates: size, compared: size, ...rule };
}

export function blockOfRows<T, B>(blocks: Blocks<T, B>, rows: readonly (T | null)[][]): B {
  const block = blocks.zeros(rows.length, rows[0]?.length ?? 0);
  rows.forEach((row, i) => row.forEach((value, j) => value === null || blocks.addEntry(block, i, j, value)));
  return block;
}

export function rowsOfBlock<T, B>(blocks: Blocks<T, B>, block: B): (T | null)[][] {
  return tabulate(...blocks.ring.shapeOf(block), (i, j) => blocks.get(block, i, j));
}
