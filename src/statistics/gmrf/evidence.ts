// How observations, exact values and constraints change a field.
import {
  absolute,
  addScaled,
  addWide,
  addWideProduct,
  complementOf,
  concatenated,
  gather,
  identityOrder,
  multiply,
  pick,
  product,
  rowLength,
  scatterAdd,
  selection,
  type SparseMatrix,
  stack,
  widen,
  withoutZeros,
} from '../../algebra/index.js';
import { checkNoOverflow } from '../../core/arguments.js';
import { noConstraints, withRows } from './constraints/hard.js';
import { mapBasis, unseenBy } from './constraints/null-space.js';
import { type Field, withTerm } from './field.js';
import type { Evidence } from './observation.js';
import { LOG_2PI, Solution } from './solution.js';
import { misfitOf, type Term } from './terms.js';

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

function withData(field: Field, term: Observed): Field {
  const { rows } = term;
  const limit = longRowLength(rows.columns);
  const long = term.structure
    ? new Int32Array(0)
    : identityOrder(rows.rows).filter((i) => rowLength(rows, i) > limit);
  // As many corrections as a row has entries would cost more than the dense front.
  const count = long.length + (field.longRows?.rows.rows ?? 0);
  if (long.length === 0 || long.every((i) => 4 * count > rowLength(rows, i))) return withTerm(field, term);
  const rest =
    long.length < rows.rows ? withTerm(field, someRows(term, complementOf(long, rows.rows))) : field;
  return {
    ...rest,
    longRows: field.longRows ? joined(field.longRows, someRows(term, long)) : someRows(term, long),
  };
}

/** J + CᵀWC and h + CᵀWy. */
export function observed(field: Field, { terms }: Evidence): Field {
  return terms.reduce(withData, field);
}

/** log p(y) = log p(y | x) + log p(x) − log p(x | y), at the posterior mean. The squares are summed before they cancel. */
export function logEvidence(prior: Solution, evidence: Evidence): number {
  const posterior = new Solution(observed(prior.field, evidence));
  const misfit = addWide(posterior.leastEnergy(), -1, prior.leastEnergy()).hi[0];
  return checkNoOverflow([
    (evidence.logDeterminant - evidence.terms[0].factors.length * LOG_2PI) / 2 +
      prior.logPeak() -
      posterior.logPeak() -
      misfit,
  ])[0];
}

/** The field on the other variables, in their order. */
export function conditioned(field: Field, given: Int32Array, values: Float64Array): Field {
  const { constraints, anchor, linear, longRows } = field;
  const size = field.precision.rows;
  const rest = complementOf(given, size);
  const [x, map] = [scatterAdd(new Float64Array(size), given, values), selection(rest, size).transpose()];
  const known = widen(x);
  const onRest = (term: Term) => ({
    ...term,
    rows: term.rows ? product(term.rows, map) : map,
    values: misfitOf(term, known),
  });
  const precision = pick(field.precision, rest, rest);
  const left = addWideProduct(widen(constraints.values.slice()), -1, constraints.matrix, known).hi;
  const sizes = addScaled(multiply(absolute(constraints.matrix), x.map(Math.abs)), 1, constraints.sizes);
  return {
    ...field,
    terms: field.terms.map(onRest),
    longRows: longRows && onRest(longRows),
    precision,
    nullSpace: mapBasis(unseenBy(selection(given, size), field.nullSpace), map),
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

export function constrained(field: Field, matrix: SparseMatrix, values: Float64Array): Field {
  return {
    ...field,
    constraints: withRows(field.constraints, field.precision, withoutZeros(matrix), values),
  };
}
