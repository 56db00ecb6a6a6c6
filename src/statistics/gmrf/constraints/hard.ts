import { absolute, concatenated, multiply, type SparseMatrix } from '../../../algebra/index.js';
import { invalidInput } from '../../../core/errors.js';
import { stack, zeroMatrix } from '../../arithmetic/sparse.js';
import { Echelon, exactRow, extended } from './echelon.js';

/** A repeated constraint may differ in its value by this much of its terms, as values printed to ten digits do. */
const SLACK = 1e-9;

/** Hard constraints A·x = e, in the order in which they were added. */
export interface Constraints {
  readonly matrix: SparseMatrix;
  readonly values: Float64Array;
  /** The size of the terms that each value was computed from, to judge its rounding by. */
  readonly sizes: Float64Array;
  /** The rows that do not follow from earlier ones. */
  readonly independent: readonly number[];
  /**
   * The echelon form of those rows, augmented by e. It is kept so that one more row costs only its own elimination.
   */
  readonly echelon?: Echelon;
}

export function noConstraints(size: number): Constraints {
  return {
    matrix: zeroMatrix(0, size),
    values: new Float64Array(0),
    sizes: new Float64Array(0),
    independent: [],
  };
}

/** The standard deviation of each variable given all others, or 0 where that is unbounded: its natural unit. */
export function unitsOf(precision: SparseMatrix): Float64Array {
  return precision.diagonal().map((value) => (value > 0 ? 1 / Math.sqrt(value) : 0));
}

/** The constraints with more rows. One that contradicts the others is refused. */
export function withRows(
  old: Constraints,
  precision: SparseMatrix,
  matrix: SparseMatrix,
  values: Float64Array,
  sizes: Float64Array = values.map(Math.abs),
): Constraints {
  if (matrix.rows === 0) return old;
  const echelon =
    old.echelon?.copy() ??
    Echelon.empty(
      unitsOf(precision).map((unit) => unit || 1),
      1,
    );
  const independent = [...old.independent];
  for (let k = 0, i = old.matrix.rows; k < matrix.rows; k++, i++) {
    const rest = echelon.add(extended(exactRow(matrix, k), matrix.columns, values[k], sizes[k]));
    if (!rest) independent.push(i);
    else if (Math.abs(rest.values[0]) > SLACK * rest.sizes[0])
      throw invalidInput(
        `Constraint ${i} of the model, counting all in the order added, contradicts earlier constraints or conditioned values; remove it or correct its value.`,
      );
  }
  return {
    matrix: stack(old.matrix, matrix),
    values: concatenated(old.values, values),
    sizes: concatenated(old.sizes, sizes),
    independent,
    echelon,
  };
}

/**
 * Whether C·x = d, up to the rounding of x. `magnitude` gives each variable a scale that is not zero even where x is.
 */
export function holds(c: SparseMatrix, d: Float64Array, x: Float64Array, magnitude: Float64Array): boolean {
  const terms = multiply(
    absolute(c),
    x.map((value, j) => Math.abs(value) + magnitude[j]),
  );
  return multiply(c, x).every((value, k) => Math.abs(value - d[k]) <= SLACK * terms[k]);
}
