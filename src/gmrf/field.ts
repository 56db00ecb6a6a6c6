import type { SparseMatrix } from '../matrix/sparse.js';
import type { Engine } from './engine.js';

/** Hard constraints A·x = e. */
export interface Constraints {
  readonly matrix: SparseMatrix;
  readonly values: Float64Array;
  /** The size of the terms that each value was computed from, to judge its rounding by. */
  readonly scales: Float64Array;
}

/**
 * The density exp(−½xᵀJx + hᵀx) on the set where the constraints hold. Along any null direction that they leave
 * free it is flat, and there x is held at its anchor.
 */
export interface Field {
  readonly precision: SparseMatrix;
  readonly potential: Float64Array;
  /** Orthonormal rows that span the null space of J. */
  readonly nullSpace: SparseMatrix;
  readonly constraints: Constraints;
  /** Zero if absent. */
  readonly anchor?: Float64Array;
  /** A closed form for this very J, which stands in for its factorization. */
  readonly closedForm?: Engine;
}

export function isPlain({ nullSpace, constraints }: Field): boolean {
  return nullSpace.rows === 0 && constraints.matrix.rows === 0;
}
