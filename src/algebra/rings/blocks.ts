import type { Ring } from './ring.js';

/** A front [A B; C D] after the elimination of A. Its first `count` rows and columns, in their new orders, are A's. */
export interface Elimination<B> {
  readonly count: number;
  /** For each of the candidates' places, the row or column that is there now. */
  readonly rowOrder: readonly number[];
  readonly columnOrder: readonly number[];
  /** One row, whose product is det A. */
  readonly pivots: B;
  /** A⁻¹ */
  readonly inverse: B;
  /** A⁻¹·B */
  readonly out: B;
  /** C·A⁻¹ */
  readonly into: B;
  /** D − C·A⁻¹·B */
  readonly complement: B;
}

/** As the threshold of an elimination: take the diagonal as it comes, as a definite matrix allows. */
export const ON_DIAGONAL = -1;

/** Blocks B of entries T: their ring, and how an engine builds them. Only a block from `zeros` may be written to. */
export interface Blocks<T, B = unknown> {
  readonly ring: Ring<B>;
  readonly bytesPerEntry: number;
  zeros(rows: number, columns: number): B;
  /** Null is zero, of whatever shape. */
  get(a: B, i: number, j: number): T | null;
  addEntry(a: B, i: number, j: number, value: T): void;
  pick(a: B, rows: ArrayLike<number>, columns: ArrayLike<number>): B;
  /** Writes `block` into `a`, with its corner at (row, column). */
  place(a: B, block: B, row: number, column: number): void;
  /** a[rows, columns] += block */
  scatter(a: B, block: B, rows: ArrayLike<number>, columns: ArrayLike<number>): void;
  /**
   * Eliminates as many as it can of the first `count` rows and columns of a square, which `assemble` fills. Where the
   * ring has a norm, a pivot must be at least `threshold` of the rest of its row.
   */
  eliminate(size: number, count: number, threshold: number, assemble: (front: B) => void): Elimination<B>;
}
