import {
  complementOf,
  diagonalMatrix,
  identityMatrix,
  selection,
  type SparseMatrix,
  stack,
} from '../../algebra/index.js';
import { checkSize } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { pinsOf } from '../gmrf/engines/pinned.js';
import { constrained } from '../gmrf/evidence.js';
import { type Field, fieldOf } from '../gmrf/field.js';
import { type Gmrf, gmrfOf, marginOf } from '../gmrf/gmrf.js';
import type { Term } from '../gmrf/terms.js';

/** The field of a model that can be a factor or an effect: it shows all its variables, and its mean is zero. */
export function centredField(model: Gmrf, name: string): Field {
  const margin = marginOf(model, name);
  const { field } = margin.shown ? margin.unconstrained(`${name}, after marginalize,`) : margin.explicit();
  const parts = [
    field.linear,
    field.anchor,
    field.constraints.values,
    ...field.terms.map(({ values }) => values?.hi),
  ];
  if (parts.some((part) => part?.some(Boolean)))
    throw invalidInput(`${name} has a mean that is not zero; pass a prior without data, mean or potential.`);
  return field;
}

function kroneckerTerm(a: Term, b: Term): Term {
  const both = (part: 'rows' | 'structure') =>
    (a[part] ?? b[part]) &&
    (a[part] ?? identityMatrix(a.factors.length)).kronecker(b[part] ?? identityMatrix(b.factors.length));
  return {
    rows: both('rows'),
    structure: both('structure'),
    factors: diagonalMatrix(a.factors).kronecker(diagonalMatrix(b.factors)).values,
    source: a.source ?? b.source,
  };
}

/**
 * The Kronecker product of two priors, such as space and time. Variable i·b.size + j belongs to i of `a` and j of `b`.
 * It is flat along whatever either factor is flat along, at each value of the other index; so are constraints repeated.
 *
 * @example
 * ```js
 * import { autoregressive, independent, separable } from 'pathsum';
 *
 * const field = separable(independent(2, { precision: 4 }), autoregressive(3, { coefficients: 0.5 }));
 * field.marginals().variance[0]; // → 1 / 3
 * ```
 * @category Models
 */
export function separable(a: Gmrf, b: Gmrf): Gmrf {
  const [first, second] = [centredField(a, 'The first prior'), centredField(b, 'The second prior')];
  checkSize(a.size * b.size, 'The product of the sizes');
  // N_a ⊗ I spans N_a ⊗ N_b too, so b's vectors are needed only away from a's pins.
  const repeated = (rowsOfA: SparseMatrix, rowsOfB: SparseMatrix, pins: number[] = []) =>
    stack(
      rowsOfA.kronecker(identityMatrix(b.size)),
      selection(complementOf(pins, a.size), a.size).kronecker(rowsOfB),
    );
  const terms = first.terms.flatMap((left) => second.terms.map((right) => kroneckerTerm(left, right)));
  const field = fieldOf(terms, repeated(first.nullSpace.vectors, second.nullSpace.vectors, pinsOf(first)));
  const hard = repeated(first.constraints.matrix, second.constraints.matrix);
  return gmrfOf(constrained(field, hard, new Float64Array(hard.rows)));
}
