/**
 * The entries of J⁻¹ on the pattern of a factor, which includes the diagonal and the pattern of Jᵀ.
 * @category Elimination
 */
export interface SelectedInverse<T = number> {
  /** Whether entry (i, j) is stored, so that `get` takes no solve. */
  has(i: number, j: number): boolean;
  /** Entry (i, j) of J⁻¹. One that is not stored takes a solve, which is kept for the rest of its column. */
  get(i: number, j: number): T;
}
