/**
 * A matrix as a list of entries. Repeated entries add up, and zeros stay in the pattern.
 * @category Matrices
 */
export interface Triplets {
  /** The number of rows. */
  rows: number;
  /** The number of columns. */
  columns: number;
  /** The row of each entry. */
  rowIndices: ArrayLike<number>;
  /** The column of each entry. */
  columnIndices: ArrayLike<number>;
  /** The value of each entry. */
  values: ArrayLike<number>;
  /** Whether each entry also stands for its mirror image. Give each pair once, in either triangle. */
  symmetric?: boolean;
}
