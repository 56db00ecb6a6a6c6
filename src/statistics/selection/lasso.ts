import type { Matrix } from 'ml-matrix';
import {
  type Block,
  buildBlock,
  dot,
  filled,
  Graph,
  identityBlock,
  isVector,
  type MatrixLike,
  maxNorm,
  SparseMatrix,
  sumOf,
  toMatrix,
} from '../../algebra/index.js';
import { checkCallback, checkCount, checkFlag, checkOptions, checkPositive } from '../../core/arguments.js';
import { hasCode, invalidInput, naming, show } from '../../core/errors.js';
import { cloneBlock, rowIn } from '../arithmetic/dense.js';
import { LOG_2PI } from '../gmrf/moments.js';
import { chooseAlgorithm } from './algorithms.js';
import { type LassoState, solveLasso } from './lasso-solve.js';
import { aboutColumns, inverseIfNonsingular, type Problem, rescaled, standardize } from './problem.js';
import { checkSemidefinite, denseSymmetric, SAMPLE_OPTIONS, type SampleInput, sampleOf } from './sample.js';
import { solve } from './solve.js';

/**
 * The options of {@link graphicalLasso}. With a `covariance`, only a path needs the `sampleSize`.
 * @category Fitting
 */
export interface LassoOptions extends SampleInput {
  /**
   * λ, in the unit of the covariance: one number, or a symmetric matrix. A list of numbers is a path, on which the
   * extended BIC chooses. By default a path of 25, down from the least that leaves no edge.
   */
  penalty?: number | ArrayLike<number> | MatrixLike;
  /** Whether λ also weighs on the diagonal of the precision. Off by default. */
  penalizeDiagonal?: boolean;
  /** Whether λ is in the unit of the correlations, so that the units of the columns do not matter. Off by default. */
  standardize?: boolean;
  /** γ of the extended BIC (Foygel and Drton); 0.5 by default, and 0 is the plain BIC. */
  gamma?: number;
  /** The miss allowed in the optimality conditions, in the unit of the correlations; 1e-8 by default. */
  tolerance?: number;
  /** The most sweeps for each penalty; 1,000 by default. */
  maxIterations?: number;
  /** Called after each sweep. To cancel, throw. */
  onProgress?: (state: {
    /** Counted from 1, over all components and penalties. */
    iteration: number;
    /** The largest change of a fitted correlation. */
    change: number;
  }) => void;
}

/**
 * One penalty of a path.
 * @category Fitting
 */
export interface LassoStep {
  /** λ */
  readonly penalty: number;
  /** The edges of its graph. */
  readonly edgeCount: number;
  /** −2·log-likelihood + edges·(log n + 4γ·log p) */
  readonly extendedBic: number;
  /** Whether it met the tolerance. */
  readonly converged: boolean;
}

/**
 * The result of {@link graphicalLasso}.
 * @category Fitting
 */
export interface LassoFit {
  /** K, with exact zeros. */
  readonly precision: SparseMatrix;
  /** K⁻¹ */
  readonly covariance: Matrix;
  /** The pairs where K is not zero. */
  readonly edges: [number, number][];
  /** The same, with the names of the columns as its labels. */
  readonly graph: Graph;
  /** The names of the columns, if there are any. */
  readonly columns?: string[];
  /** Whether `violation` is within the tolerance. If not, this is no solution. */
  readonly converged: boolean;
  /** The largest miss of an optimality condition, in the unit of the correlations. */
  readonly violation: number;
  /** The sweeps of the slowest component. */
  readonly iterations: number;
  /** The λ that was given or chosen, unless it is a matrix. */
  readonly penalty?: number;
  /** For a path, each penalty from the largest down. */
  readonly path?: LassoStep[];
}

function checkPenalty(value: number, name: string): number {
  if (Number.isFinite(value) && value >= 0) return value;
  throw invalidInput(`${name} is ${show(value)}; pass a finite number of at least 0.`);
}

/** A penalty of its own for each pair, or the numbers to try. `largest` leaves no edge. */
function checkPenalties(
  penalty: LassoOptions['penalty'],
  size: number,
  largest: number,
  isEscalated: boolean,
): Block | number[] {
  // The path of penalties goes far enough down for the BIC to pass its minimum. With few rows, the fits at smaller
  // penalties are slow and are never chosen.
  if (penalty === undefined)
    return Array.from({ length: 25 }, (_, k) => largest * (isEscalated ? 0.1 : 0.01) ** (k / 24));
  if (typeof penalty !== 'object' || penalty === null) return [checkPenalty(penalty, 'penalty')];
  if (isVector(penalty)) {
    if (penalty.length === 0) throw invalidInput('penalty is empty; pass at least one.');
    return Array.from(penalty, (value, k) => checkPenalty(value, `penalty[${k}]`)).sort((a, b) => b - a);
  }
  const matrix = naming('penalty', () => denseSymmetric(penalty));
  if (matrix.rows !== size) throw invalidInput(`penalty has ${matrix.rows} rows; pass ${size}.`);
  matrix.data.forEach(
    (value, at) => value < 0 && checkPenalty(value, `penalty[${Math.floor(at / size)}][${at % size}]`),
  );
  return matrix;
}

/** A definite W that equals S wherever there is no penalty. If there is none, neither is there a solution. */
function firstState(problem: Omit<Problem, 'joined'>, penalty: Block): LassoState {
  const { target } = problem;
  const joined = Array.from({ length: target.rows }, (_, i) =>
    Uint8Array.from(rowIn(penalty, i), (value, j) => Number(value === 0 && i !== j)),
  );
  if (!joined.some((row) => row.includes(1)))
    return { covariance: identityBlock(target.rows), precision: identityBlock(target.rows) };
  const inverse = inverseIfNonsingular(target);
  if (inverse) return { covariance: cloneBlock(target), precision: inverse };
  try {
    const free = { ...problem, joined };
    return solve(free, chooseAlgorithm(free, undefined), false, {});
  } catch (cause) {
    if (!hasCode(cause, 'NOT_POSITIVE_DEFINITE')) throw cause;
    throw aboutColumns(
      'NOT_POSITIVE_DEFINITE',
      cause.indices,
      problem.names,
      'The penalty is 0 among the columns #, and their covariance is singular, so there is no estimate. Pass a penalty above 0.',
    );
  }
}

/**
 * The sparse precision K that maximizes log det K − tr(S·K) − Σ λ·|K[i, j]| over i ≠ j, where S is the covariance with
 * divisor n. There may be more columns than rows.
 *
 * @example
 * ```js
 * import { graphicalLasso } from 'pathsum';
 *
 * const covariance = [[1, 0.6, 0.3], [0.6, 1, 0.5], [0.3, 0.5, 1]];
 * graphicalLasso({ covariance, penalty: 0.2 }).edges; // → [[0, 1], [1, 2]]
 * ```
 * @category Fitting
 */
export function graphicalLasso(options: LassoOptions): LassoFit {
  const {
    penalty,
    gamma = 0.5,
    tolerance = 1e-8,
    maxIterations = 1000,
    onProgress,
  } = checkOptions(options, [
    ...SAMPLE_OPTIONS,
    'penalty',
    'penalizeDiagonal',
    'standardize',
    'gamma',
    'tolerance',
    'maxIterations',
    'onProgress',
  ]);
  const [onDiagonal, isStandardized] = [
    checkFlag(options.penalizeDiagonal, 'penalizeDiagonal'),
    checkFlag(options.standardize, 'standardize'),
  ];
  checkPenalty(gamma, 'gamma');
  checkCallback(onProgress, 'onProgress');
  let iteration = 0;
  const settings = {
    tolerance: checkPositive(tolerance, 'tolerance'),
    maxIterations: checkCount(maxIterations, 'maxIterations', 1),
    onSweep: (change: number) => onProgress?.({ iteration: ++iteration, change }),
  };
  const isPath = penalty === undefined || (typeof penalty === 'object' && isVector(penalty));
  const {
    covariance,
    size: rows,
    names,
  } = sampleOf(isPath || options.data ? options : { ...options, sampleSize: options.sampleSize ?? 1 });
  const { rows: size } = covariance;
  const own = standardize(covariance, names);
  if (!options.data) checkSemidefinite(own.target);
  const units = isStandardized ? own.scales : filled(size, 1);
  const largest = maxNorm(
    buildBlock(size, size, (i, j) => (i === j ? 0 : covariance.get(i, j) / (units[i] * units[j]))).data,
  );
  const penalties = checkPenalties(penalty, size, largest, rows <= 2 * size);

  let state: LassoState | undefined;
  const fitAt = (lambda: number | Block): { fit: LassoFit; extendedBic: number } => {
    const weights = rescaled(
      typeof lambda === 'number' ? buildBlock(size, size, () => lambda) : lambda,
      units,
      1,
    );
    // A penalty on the diagonal only adds to the variances.
    const { target, scales } = onDiagonal
      ? standardize(
          buildBlock(size, size, (i, j) => covariance.get(i, j) + (i === j ? weights.get(i, i) : 0)),
          names,
        )
      : own;
    const scaledPenalty = rescaled(weights, scales, -1);
    for (let i = 0; i < size; i++) scaledPenalty.set(i, i, 0);
    if (!state || onDiagonal || lambda === 0) state = firstState({ target, scales, names }, scaledPenalty);
    const {
      iterations,
      violation,
      logDeterminant: scaledLog,
    } = solveLasso(target, scaledPenalty, state, settings);

    const dense = rescaled(state.precision, scales, -1);
    const precision = SparseMatrix.from(dense);
    const graph = new Graph(precision.pattern, names);
    const deviation =
      size * LOG_2PI + 2 * sumOf(scales.map(Math.log)) - scaledLog + dot(dense.data, covariance.data);
    const fit = {
      precision,
      covariance: toMatrix(rescaled(state.covariance, scales, 1)),
      edges: graph.edges(),
      graph,
      columns: names,
      converged: violation <= tolerance,
      violation,
      iterations,
    };
    return {
      fit: typeof lambda === 'number' ? { ...fit, penalty: lambda } : fit,
      extendedBic: rows * deviation + graph.edgeCount * (Math.log(rows) + 4 * gamma * Math.log(size)),
    };
  };
  if (!isPath || !Array.isArray(penalties))
    return fitAt(Array.isArray(penalties) ? penalties[0] : penalties).fit;

  let best: ReturnType<typeof fitAt> | undefined;
  const path = penalties.map((lambda) => {
    const next = fitAt(lambda);
    const { converged, edges } = next.fit;
    if (!best || (converged && (!best.fit.converged || next.extendedBic < best.extendedBic))) best = next;
    return { penalty: lambda, edgeCount: edges.length, extendedBic: next.extendedBic, converged };
  });
  return { ...best!.fit, path };
}
