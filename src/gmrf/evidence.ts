// How observations, exact values and constraints change a field.
import {
  checkBytes,
  checkIndices,
  checkOptions,
  checkPositive,
  checkVector,
  DEFAULT_MAX_BYTES,
  isList,
} from '../arguments.js';
import { buildBlock } from '../dense/block.js';
import { divideDefinite, logDeterminant } from '../dense/divide.js';
import { addScaled, dot, gather } from '../dense/vector.js';
import { invalidInput, PathSumError, showList } from '../errors.js';
import { identityOrder } from '../graph/adjacency.js';
import { membersOf } from '../graph/grouping.js';
import { componentsOf } from '../graph/traversal.js';
import {
  add,
  Assembly,
  diagonalMatrix,
  mapEntries,
  pick,
  product,
  selection,
  stack,
  withoutZeros,
} from '../matrix/algebra.js';
import { multiply, SparseMatrix, type MatrixLike } from '../matrix/sparse.js';
import { averageWithTranspose, symmetricMatrix } from '../matrix/symmetry.js';
import { unseenBy } from './constraints/null-space.js';
import type { Field } from './field.js';
import { Inference, LOG_2PI } from './inference.js';

/**
 * Data y = C·x + noise. Give either `indices` or `matrix`.
 * @category Models
 */
export interface Observation {
  /** The variable that each value measures. Repeats are separate measurements. */
  indices?: ArrayLike<number>;
  /** C, with one row for each value. */
  matrix?: MatrixLike;
  /** y */
  values: ArrayLike<number>;
  /** One variance for all values, one for each, or the covariance matrix of the noise. */
  noiseVariance: number | ArrayLike<number> | MatrixLike;
}

/** A checked observation, with noise of precision W. */
export interface Evidence {
  readonly matrix: SparseMatrix;
  readonly values: Float64Array;
  readonly weights: SparseMatrix;
  readonly logDeterminant: number;
}

export function checkRows(input: MatrixLike, size: number): SparseMatrix {
  const matrix = SparseMatrix.from(input);
  if (matrix.columns === size) return matrix;
  if (matrix.rows === 0) return new Assembly().build(0, size);
  throw invalidInput(`The matrix has ${matrix.columns} columns; pass ${size}, one for each variable.`);
}

/** The inverse of a covariance, one independent block at a time. */
function invertNoise(covariance: SparseMatrix): Pick<Evidence, 'weights' | 'logDeterminant'> {
  const blocks = componentsOf(covariance.pattern);
  const weights = new Assembly();
  let total = 0;
  for (let p = 0; p < blocks.count; p++) {
    const members = membersOf(blocks, p);
    checkBytes(
      100 * members.length ** 2,
      DEFAULT_MAX_BYTES,
      'The inverse of the noise covariance',
      'Model such noise as variables.',
    );
    const block = buildBlock(members.length, members.length, (a, b) =>
      covariance.get(members[a], members[b]),
    );
    const [inverse] = divideDefinite(block) ?? [];
    if (!inverse) {
      const message = `The noise covariance is not positive definite on the observations ${showList(members)}; correct it, or use constrain for exact data.`;
      throw new PathSumError('NOT_POSITIVE_DEFINITE', message, { indices: [...members] });
    }
    members.forEach((i, a) => members.forEach((j, b) => weights.add(i, j, inverse.get(a, b))));
    total -= logDeterminant(block);
  }
  return { weights: weights.build(covariance.rows), logDeterminant: total };
}

function checkNoise(
  noise: Observation['noiseVariance'],
  count: number,
): Pick<Evidence, 'weights' | 'logDeterminant'> {
  if (typeof noise === 'object' && noise !== null && (!isList(noise) || isList(noise[0]))) {
    const covariance = withoutZeros(symmetricMatrix(noise as MatrixLike));
    if (covariance.rows === count) return invertNoise(covariance);
    throw invalidInput(
      `The noise covariance has ${covariance.rows} rows; pass ${count}, one for each value.`,
    );
  }
  const variances = isList(noise)
    ? checkVector(noise as ArrayLike<number>, count, 'noiseVariance')
    : new Float64Array(count).fill(checkPositive(noise, 'noiseVariance'));
  const bad = variances.findIndex((variance) => !(variance > 0 && 1 / variance < Infinity));
  if (bad >= 0)
    throw invalidInput(
      `noiseVariance[${bad}] is ${variances[bad]}; pass a number above 0, or use condition for exact data.`,
    );
  const total = variances.reduce((sum, variance) => sum - Math.log(variance), 0);
  return { weights: diagonalMatrix(variances.map((variance) => 1 / variance)), logDeterminant: total };
}

export function checkObservation(observation: Observation, size: number): Evidence {
  const { indices, matrix, values, noiseVariance } = checkOptions(observation, [
    'indices',
    'matrix',
    'values',
    'noiseVariance',
  ]);
  if ((indices === undefined) === (matrix === undefined))
    throw invalidInput('An observation needs indices or a matrix; pass one of them.');
  const c =
    matrix === undefined ? selection(checkIndices(indices, size, 'indices'), size) : checkRows(matrix, size);
  return { matrix: c, values: checkVector(values, c.rows, 'values'), ...checkNoise(noiseVariance, c.rows) };
}

/** J + CᵀWC and h + CᵀWy. */
export function observed(field: Field, { matrix, values, weights }: Evidence): Field {
  const weighted = product(matrix.transpose(), weights);
  return {
    ...field,
    precision: add(field.precision, averageWithTranspose(product(weighted, matrix))),
    potential: addScaled(multiply(weighted, values), 1, field.potential),
    nullSpace: unseenBy(matrix, field.nullSpace),
    closedForm: undefined,
  };
}

/** log p(y) = log p(y | x) + log p(x) − log p(x | y) at any x; the posterior mean rounds least. */
export function logEvidence(prior: Inference, evidence: Evidence): number {
  const posterior = new Inference(observed(prior.field, evidence));
  const x = posterior.mean();
  const residual = addScaled(multiply(evidence.matrix, x), -1, evidence.values);
  const misfit = dot(residual, multiply(evidence.weights, residual));
  const { potential, precision, nullSpace } = prior.field;
  // A potential with a part along the null space tilts the prior there.
  const tilt =
    nullSpace.rows &&
    dot(addScaled(multiply(precision, prior.mean()), -1, potential), addScaled(prior.mean().slice(), -1, x));
  return (
    (evidence.logDeterminant - residual.length * LOG_2PI - misfit) / 2 +
    prior.logDensity(x) +
    tilt -
    posterior.logDensity(x)
  );
}

/** The indices below `size` that are not listed, ascending. */
export function complementOf(indices: Int32Array, size: number): Int32Array {
  const isListed = new Uint8Array(size);
  for (const i of indices) isListed[i] = 1;
  return identityOrder(size).filter((i) => !isListed[i]);
}

/** The field on the other variables, in their order: J[rest, rest] and h[rest] − J[rest, given]·values. */
export function conditioned(field: Field, given: Int32Array, values: Float64Array): Field {
  const { precision, potential, nullSpace, constraints, anchor } = field;
  const size = precision.rows;
  const rest = complementOf(given, size);
  const x = new Float64Array(size);
  given.forEach((i, k) => (x[i] = values[k]));
  const onRest = (rows: SparseMatrix) => product(rows, selection(rest, size).transpose());
  const magnitudes = mapEntries(constraints.matrix, (_i, _j, value) => Math.abs(value));
  return {
    precision: pick(precision, rest, rest),
    potential: gather(addScaled(potential.slice(), -1, multiply(precision, x)), rest),
    nullSpace: onRest(unseenBy(selection(given, size), nullSpace)),
    constraints: {
      matrix: onRest(constraints.matrix),
      values: addScaled(constraints.values.slice(), -1, multiply(constraints.matrix, x)),
      scales: addScaled(multiply(magnitudes, x.map(Math.abs)), 1, constraints.scales),
    },
    anchor: anchor && gather(anchor, rest),
  };
}

export function constrained(field: Field, matrix: SparseMatrix, values: Float64Array): Field {
  const old = field.constraints;
  const constraints = {
    matrix: stack(old.matrix, withoutZeros(matrix)),
    values: Float64Array.from([...old.values, ...values]),
    scales: Float64Array.from([...old.scales, ...values.map(Math.abs)]),
  };
  return { ...field, constraints };
}
