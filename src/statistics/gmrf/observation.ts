import {
  asDoubleDoubles,
  type Block,
  buildBlock,
  componentsOf,
  DIAGONAL_PIVOTS,
  divideDefinite,
  dot,
  DOUBLE_DOUBLE,
  doubleDoubleBlocks,
  filled,
  logDeterminant,
  type MatrixLike,
  membersOf,
  pack,
  packedPlace,
  SparseMatrix,
  sumOf,
  symmetricMatrix,
  wholeSquare,
  withoutZeros,
} from '../../algebra/index.js';
import {
  checkBytes,
  checkIndices,
  checkOptions,
  checkPositive,
  checkVector,
  DEFAULT_MAX_BYTES,
  isList,
} from '../../core/arguments.js';
import { invalidInput, PathSumError, showList } from '../../core/errors.js';
import { Assembly, selection, zeroMatrix } from '../arithmetic/sparse.js';
import type { Term } from './terms.js';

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
  /** They share their rows and values, and their weights add up to W. */
  readonly terms: readonly (Term & Required<Pick<Term, 'rows' | 'values'>>)[];
  /** Of W. */
  readonly logDeterminant: number;
}

interface Noise {
  readonly weights: Omit<Term, 'rows' | 'values'>[];
  readonly logDeterminant: number;
}

/** Past this condition, an inverse in doubles has fewer than eight digits. */
const WELL_CONDITIONED = 1e7;

/** The inverse of a dense covariance as the sum of one or two parts, and its log determinant. */
function invertBlock(block: Block): { parts: Block[]; logDeterminant: number } | undefined {
  const [inverse] = divideDefinite(block) ?? [];
  if (!inverse) return undefined;
  if (dot(inverse.data.map(Math.abs), block.data.map(Math.abs)) < WELL_CONDITIONED)
    return { parts: [inverse], logDeterminant: -logDeterminant(block) };
  const factors = doubleDoubleBlocks.eliminate(
    block.rows,
    wholeSquare(block.rows, DIAGONAL_PIVOTS),
    (front) => packedPlace(front, pack(DOUBLE_DOUBLE, block), 0, 0),
  );
  const [doubleDouble] = doubleDoubleBlocks.quotients(factors);
  return {
    parts: [doubleDouble.part(0), doubleDouble.part(1)],
    logDeterminant: -sumOf(factors.pivots.part(0).data.map(Math.log)),
  };
}

export function checkRows(input: MatrixLike, size: number): SparseMatrix {
  const matrix = SparseMatrix.from(input);
  if (matrix.columns === size) return matrix;
  if (matrix.rows === 0) return zeroMatrix(0, size);
  throw invalidInput(`The matrix has ${matrix.columns} columns; pass ${size}, one for each variable.`);
}

/** The inverse of a covariance, one independent block at a time. */
function invertNoise(covariance: SparseMatrix): Noise {
  const blocks = componentsOf(covariance.pattern);
  const weights = [new Assembly(), new Assembly()];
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
    const inverse = invertBlock(block);
    if (!inverse) {
      const message = `The noise covariance is not positive definite on the observations ${showList(members)}; correct it, or use constrain for exact data.`;
      throw new PathSumError('NOT_POSITIVE_DEFINITE', message, { indices: [...members] });
    }
    inverse.parts.forEach((part, k) =>
      members.forEach((i, a) =>
        members.forEach((j, b) => weights[k].add(i, j, part.get(Math.min(a, b), Math.max(a, b)))),
      ),
    );
    total += inverse.logDeterminant;
  }
  const parts = weights
    .map((part) => part.build(covariance.rows))
    .filter((part, k) => k === 0 || part.entryCount > 0);
  return {
    weights: parts.map((structure) => ({ structure, factors: filled(covariance.rows, 1), source: 'noise' })),
    logDeterminant: total,
  };
}

function checkNoise(noise: Observation['noiseVariance'], count: number): Noise {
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
  return { weights: [{ factors: variances.map((variance) => 1 / variance) }], logDeterminant: total };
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
  const data = { rows: c, values: asDoubleDoubles(checkVector(values, c.rows, 'values')) };
  const { weights, logDeterminant: total } = checkNoise(noiseVariance, c.rows);
  return { terms: weights.map((weight) => ({ ...weight, ...data })), logDeterminant: total };
}
