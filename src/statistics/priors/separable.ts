import { complementOf, diagonalMatrix, SparseMatrix } from '../../algebra/index.js';
import { checkSize } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { selection, stack } from '../arithmetic/sparse.js';
import { constrained } from '../gmrf/evidence.js';
import { type Gmrf, gmrfOf, viewOf } from '../gmrf/gmrf.js';
import { variablesToGround } from '../gmrf/grounded-inverse.js';
import { type Specification, specificationOf } from '../gmrf/specification.js';
import type { Term } from '../gmrf/terms.js';

/**
 * The specification of a model that can be a factor or an effect: none of its variables is marginalized out, and its
 * mean is zero.
 */
export function centredSpecification(model: Gmrf, name: string): Specification {
  const view = viewOf(model, name);
  const { spec } = view.shown ? view.unconstrained(`${name}, after marginalize,`) : view.explicit();
  const parts = [
    spec.linear,
    spec.anchor,
    spec.constraints.values,
    ...spec.terms.map(({ values }) => values?.hi),
  ];
  if (parts.some((part) => part?.some(Boolean)))
    throw invalidInput(`${name} has a mean that is not zero; pass a prior without data, mean or potential.`);
  return spec;
}

function kroneckerTerm(a: Term, b: Term): Term {
  const both = (part: 'rows' | 'structure') =>
    (a[part] ?? b[part]) &&
    (a[part] ?? SparseMatrix.identity(a.factors.length)).kronecker(
      b[part] ?? SparseMatrix.identity(b.factors.length),
    );
  return {
    rows: both('rows'),
    structure: both('structure'),
    factors: diagonalMatrix(a.factors).kronecker(diagonalMatrix(b.factors)).values,
    source: a.source ?? b.source,
  };
}

/**
 * The Kronecker product of two priors, such as space and time. Variable i·b.size + j belongs to i of `a` and j of `b`.
 * Its density is constant along the null space of either factor, at each value of the other index; so are constraints repeated.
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
  const [first, second] = [
    centredSpecification(a, 'The first prior'),
    centredSpecification(b, 'The second prior'),
  ];
  checkSize(a.size * b.size, 'The product of the sizes');
  // N_a ⊗ I spans N_a ⊗ N_b too, so b's null vectors are needed only at the variables of a that are not grounded.
  const repeated = (rowsOfA: SparseMatrix, rowsOfB: SparseMatrix, grounded: number[] = []) =>
    stack(
      rowsOfA.kronecker(SparseMatrix.identity(b.size)),
      selection(complementOf(grounded, a.size), a.size).kronecker(rowsOfB),
    );
  const terms = first.terms.flatMap((left) => second.terms.map((right) => kroneckerTerm(left, right)));
  const spec = specificationOf(
    terms,
    repeated(first.nullSpace.vectors, second.nullSpace.vectors, variablesToGround(first)),
  );
  const hard = repeated(first.constraints.matrix, second.constraints.matrix);
  return gmrfOf(constrained(spec, hard, new Float64Array(hard.rows)));
}
