// How observations, exact values and constraints change a field.
import {
  absolute,
  addAccurateProduct,
  addScaled,
  asDoubleDoubles,
  complementOf,
  concatenated,
  gather,
  identityOrder,
  multiply,
  pick,
  product,
  rowLength,
  scatterAdd,
  type SparseMatrix,
  withoutZeros,
} from '../../algebra/index.js';
import { checkNoOverflow } from '../../core/arguments.js';
import { addAccurately } from '../arithmetic/double-double.js';
import { selection, stack } from '../arithmetic/sparse.js';
import { noConstraints, withRows } from './constraints/hard.js';
import { mapBasis, unseenBy } from './constraints/null-space.js';
import { LOG_2PI, Moments } from './moments.js';
import type { Evidence } from './observation.js';
import { type Specification, withTerm } from './specification.js';
import { type Term, termResidual } from './terms.js';

type Observed = Evidence['terms'][number];

function someRows({ rows, factors, values }: Observed, list: Int32Array): Observed {
  return {
    rows: pick(rows, list),
    factors: gather(factors, list),
    values: { hi: gather(values.hi, list), lo: gather(values.lo, list) },
  };
}

function joined(a: Observed, b: Observed): Observed {
  const values = { hi: concatenated(a.values.hi, b.values.hi), lo: concatenated(a.values.lo, b.values.lo) };
  return { rows: stack(a.rows, b.rows), factors: concatenated(a.factors, b.factors), values };
}

/** A row of this length makes a front that is wider than a plane mesh of the same size has. */
const longRowLength = (size: number) => Math.max(256, 4 * Math.sqrt(size));

function withData(spec: Specification, term: Observed): Specification {
  const { rows } = term;
  const limit = longRowLength(rows.columns);
  const long = term.structure
    ? new Int32Array(0)
    : identityOrder(rows.rows).filter((i) => rowLength(rows, i) > limit);
  // As many corrections as a row has entries would cost more than the dense front.
  const count = long.length + (spec.longRows?.rows.rows ?? 0);
  if (long.length === 0 || long.every((i) => 4 * count > rowLength(rows, i))) return withTerm(spec, term);
  const rest = long.length < rows.rows ? withTerm(spec, someRows(term, complementOf(long, rows.rows))) : spec;
  return {
    ...rest,
    longRows: spec.longRows ? joined(spec.longRows, someRows(term, long)) : someRows(term, long),
  };
}

/** J + CᵀWC and h + CᵀWy. */
export function observed(spec: Specification, { terms }: Evidence): Specification {
  return terms.reduce(withData, spec);
}

/**
 * log p(y) = log p(y | x) + log p(x) − log p(x | y), at the posterior mean. The two energies nearly cancel, so they
 * are subtracted in double-double.
 */
export function logEvidence(prior: Moments, evidence: Evidence): number {
  const posterior = new Moments(observed(prior.spec, evidence));
  const residual = addAccurately(posterior.leastEnergy(), -1, prior.leastEnergy()).hi[0];
  return checkNoOverflow([
    (evidence.logDeterminant - evidence.terms[0].factors.length * LOG_2PI) / 2 +
      prior.logPeak() -
      posterior.logPeak() -
      residual,
  ])[0];
}

/** The model on the other variables, in their order. */
export function conditioned(spec: Specification, given: Int32Array, values: Float64Array): Specification {
  const { constraints, anchor, linear, longRows } = spec;
  const size = spec.precision.rows;
  const rest = complementOf(given, size);
  const [x, map] = [scatterAdd(new Float64Array(size), given, values), selection(rest, size).transpose()];
  const known = asDoubleDoubles(x);
  const onRest = (term: Term) => ({
    ...term,
    rows: term.rows ? product(term.rows, map) : map,
    values: termResidual(term, known),
  });
  const precision = pick(spec.precision, rest, rest);
  const left = addAccurateProduct(
    asDoubleDoubles(constraints.values.slice()),
    -1,
    constraints.matrix,
    known,
  ).hi;
  const sizes = addScaled(multiply(absolute(constraints.matrix), x.map(Math.abs)), 1, constraints.sizes);
  return {
    ...spec,
    terms: spec.terms.map(onRest),
    longRows: longRows && onRest(longRows),
    precision,
    nullSpace: mapBasis(unseenBy(selection(given, size), spec.nullSpace), map),
    constraints: withRows(
      noConstraints(rest.length),
      precision,
      product(constraints.matrix, map),
      left,
      sizes,
    ),
    linear: linear && gather(linear, rest),
    anchor: anchor && gather(anchor, rest),
    closedForm: undefined,
  };
}

export function constrained(spec: Specification, matrix: SparseMatrix, values: Float64Array): Specification {
  return {
    ...spec,
    constraints: withRows(spec.constraints, spec.precision, withoutZeros(matrix), values),
  };
}
