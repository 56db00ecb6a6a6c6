// The distribution of some variables of a model, without the others.
import {
  absolute,
  addScaled,
  averageWithTranspose,
  cholesky,
  complementOf,
  componentsOf,
  concatenate,
  filled,
  gather,
  identityOrder,
  multiply,
  overDoubleDoubles,
  overReals,
  pick,
  probeVector,
  ringMatrixOf,
  scatterAdd,
  SparseMatrix,
  withoutZeros,
} from '../../algebra/index.js';
import { checkNoOverflow } from '../../core/arguments.js';
import { unlessRefused } from '../../core/errors.js';
import { selection, stack } from '../arithmetic/sparse.js';
import { logVolume, orthonormalRows } from './constraints/components.js';
import { echelonOf, exactRow } from './constraints/echelon.js';
import { holds } from './constraints/hard.js';
import { dependenciesOf, exactBasis, independentRows, mapBasis } from './constraints/null-space.js';
import { conditioned, constrained } from './evidence.js';
import { Moments } from './moments.js';
import { residualAt, type Specification, specificationOf } from './specification.js';
import { precisionInDoubleDoubles } from './terms.js';

/** The dropped variables that edges connect with kept ones. The others may be improper, and have no effect. */
function droppedNeighbors(precision: SparseMatrix, keep: Int32Array): Int32Array {
  const { groupOf } = componentsOf(precision.pattern);
  const touched = new Set(keep.map((v) => groupOf[v]));
  return complementOf(keep, precision.rows).filter((v) => touched.has(groupOf[v]));
}

/** Where a diagonal entry shrinks by more than this in the Schur complement, doubles have lost too many of its digits. */
const MAX_CANCELLATION = 1e3;

/** Whether the null vectors are still null up to a few roundings of each entry. */
function keepsNullVectors(matrix: SparseMatrix, vectors: SparseMatrix): boolean {
  const probe = multiply(vectors.transpose(), probeVector(vectors.rows));
  const sizes = multiply(absolute(matrix), probe.map(Math.abs));
  return multiply(matrix, probe).every((value, i) => Math.abs(value) <= 64 * Number.EPSILON * sizes[i]);
}

/** The Schur complement onto the first variables of `all`, in doubles if they suffice and otherwise from the terms. */
function reducedPrecision(
  { precision, terms }: Specification,
  all: Int32Array,
  nullVectors: SparseMatrix,
): SparseMatrix {
  const kept = identityOrder(nullVectors.columns);
  const plain = unlessRefused('NOT_INVERTIBLE', () =>
    withoutZeros(pick(precision, all, all)).schurComplement(kept),
  );
  const isAccurate = plain
    ?.diagonal()
    .every((value, i) => MAX_CANCELLATION * value >= precision.get(all[i], all[i]));
  if (plain && isAccurate && keepsNullVectors(plain, nullVectors)) return plain;

  const { pattern, size } = overReals(precision);
  const exact = overDoubleDoubles(pattern, precisionInDoubleDoubles(terms, pattern, size));
  const reduced = ringMatrixOf(exact).submatrix(all, all).schurComplement(kept);
  // A variable that is itself a null direction has a row of zeros, and anything computed there is rounding.
  const [span, identity] = [echelonOf(nullVectors), SparseMatrix.identity(kept.length)];
  const isNull = kept.map((i) => Number(span.spans(exactRow(identity, i))));
  const entries = [...reduced.entries()].filter(([i, j]) => !isNull[i] && !isNull[j]);
  const triplets = {
    rowIndices: entries.map(([i]) => i),
    columnIndices: entries.map(([, j]) => j),
    values: entries.map(([, , { hi }]) => hi),
  };
  return averageWithTranspose(
    SparseMatrix.fromTriplets({ rows: kept.length, columns: kept.length, ...triplets }),
  );
}

/** The model on `keep` alone, whose precision is the Schur complement. */
export function schurComplement(spec: Specification, keep: Int32Array): Specification {
  const precision = withoutZeros(spec.precision);
  const dropped = droppedNeighbors(precision, keep);
  const [all, potential] = [concatenate(keep, dropped), residualAt(spec, spec.terms).hi];
  const solved = cholesky(pick(precision, dropped, dropped)).solve(gather(potential, dropped));
  const passedOn = multiply(pick(precision, keep, dropped), solved);

  const nullVectors = independentRows(
    mapBasis(spec.nullSpace, selection(keep, precision.rows).transpose()).vectors,
  );
  const structure = reducedPrecision(spec, all, nullVectors);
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
