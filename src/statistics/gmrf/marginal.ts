// The distribution of some variables of a model, without the others.
import {
  addScaled,
  cholesky,
  complementOf,
  componentsOf,
  concatenate,
  filled,
  gather,
  identityOrder,
  multiply,
  pick,
  scatterAdd,
  selection,
  type SparseMatrix,
  stack,
  withoutZeros,
} from '../../algebra/index.js';
import { checkNoOverflow } from '../../core/arguments.js';
import { logVolume, orthonormalRows } from './constraints/components.js';
import { holds } from './constraints/hard.js';
import { dependenciesOf, exactBasis, independentRows, mapBasis } from './constraints/null-space.js';
import { conditioned, constrained } from './evidence.js';
import { Moments } from './moments.js';
import { residualAt, type Specification, specificationOf } from './specification.js';

/** The dropped variables that edges connect with kept ones. The others may be improper, and have no effect. */
function droppedNeighbors(precision: SparseMatrix, keep: Int32Array): Int32Array {
  const { groupOf } = componentsOf(precision.pattern);
  const touched = new Set(keep.map((v) => groupOf[v]));
  return complementOf(keep, precision.rows).filter((v) => touched.has(groupOf[v]));
}

/** The model on `keep` alone, whose precision is the Schur complement. */
export function schurComplement(spec: Specification, keep: Int32Array): Specification {
  const precision = withoutZeros(spec.precision);
  const dropped = droppedNeighbors(precision, keep);
  const [all, potential] = [concatenate(keep, dropped), residualAt(spec, spec.terms).hi];
  const solved = cholesky(pick(precision, dropped, dropped)).solve(gather(potential, dropped));
  const passedOn = multiply(pick(precision, keep, dropped), solved);
  const structure = pick(precision, all, all).schurComplement(identityOrder(keep.length));
  const nullVectors = independentRows(
    mapBasis(spec.nullSpace, selection(keep, precision.rows).transpose()).vectors,
  );
  return {
    ...specificationOf([{ structure, factors: filled(keep.length, 1), source: 'caller' }], nullVectors),
    linear: addScaled(gather(potential, keep), -1, passedOn),
  };
}

/** The combinations of some rows that involve kept variables alone. */
function fixedDirections(rows: SparseMatrix, keep: Int32Array): SparseMatrix {
  const all = identityOrder(rows.rows);
  const weights = dependenciesOf(exactBasis(pick(rows, all, complementOf(keep, rows.columns))));
  return mapBasis(weights, pick(rows, all, keep)).vectors;
}

/** p(x) = p(x, z) / p(z | x), at the mean z of the dropped variables given x. No Schur complement is formed. */
export function marginalLogDensity(moments: Moments, keep: Int32Array, point: Float64Array): number {
  const { spec, rows, size } = moments;
  const mean = gather(moments.mean().value.hi, keep);
  const hard = fixedDirections(rows.hard, keep);
  if (!holds(hard, multiply(hard, mean), point, moments.magnitudesAt(point, keep))) return -Infinity;

  // The density is constant along what the null directions fix, so x moves onto the set where they hold.
  const fixed = fixedDirections(stack(rows.hard, rows.nullDirections), keep);
  const across = orthonormalRows(fixed);
  const x = addScaled(
    point.slice(),
    -1,
    multiply(across.transpose(), multiply(across, addScaled(point.slice(), -1, mean))),
  );
  const held = constrained(
    spec,
    rows.nullDirections,
    rows.values.hi.slice(rows.hard.rows, rows.hard.rows + rows.nullDirections.rows),
  );
  const unchecked = { ...held.constraints, sizes: filled(held.constraints.sizes.length, Infinity) };
  const rest = new Moments(conditioned({ ...held, constraints: unchecked }, keep, x));

  const [dropped, z] = [complementOf(keep, size), rest.mean().value];
  const whole = {
    hi: scatterAdd(scatterAdd(new Float64Array(size), keep, x), dropped, z.hi),
    lo: scatterAdd(new Float64Array(size), dropped, z.lo),
  };
  return checkNoOverflow([
    moments.logPeakOfRows() - moments.energyAbove(whole) - rest.logPeakOfRows() - logVolume(fixed),
  ])[0];
}
