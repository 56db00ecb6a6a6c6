import type { Matrix } from 'ml-matrix';
import {
  blockPathSum,
  checkPartition,
  checkPathLimit,
  checkThreads,
  complementOf,
  type Graph,
  type MatrixLike,
  partialCorrelationsOf,
  type PartitionLike,
  type Path,
  type PathOptions,
  rowOf,
  search,
  type SparseMatrix,
  toMatrix,
  withoutZeros,
} from '../../algebra/index.js';
import {
  checkBytes,
  checkCallback,
  checkChoice,
  checkDistinctIndices,
  checkIndex,
  checkIndices,
  checkLimit,
  checkNoOverflow,
  checkOptions,
  checkVector,
  DEFAULT_MAX_BYTES,
} from '../../core/arguments.js';
import { invalidInput, refusal, show } from '../../core/errors.js';
import type { ProgressCallback } from '../../core/progress.js';
import { orthonormalRows } from './constraints/components.js';
import { conditioned, constrained, logEvidence, observed } from './evidence.js';
import {
  allTerms,
  checkField,
  type Field,
  type GmrfOptions,
  nullSpaceOf,
  rememberOrigin,
  residualAt,
} from './field.js';
import { Margin } from './margin.js';
import { marginalLogDensity } from './marginal.js';
import { type Marginals, marginalsByElimination, marginalsByPathSum } from './marginals.js';
import { meanOf, USABLE_FOR_MEANS } from './mean.js';
import { checkObservation, checkRows, type Evidence, type Observation } from './observation.js';
import { covariancePaths, separates } from './reading.js';
import { checkSampleOptions, drawSamples, type SampleOptions } from './sampling.js';
import { Solution } from './solution.js';

/**
 * The options of {@link Gmrf.marginals}.
 * @category Models
 */
export interface MarginalOptions {
  /** The engine: `'cholesky'` by default, and `'path-sum'` if there is a partition. */
  method?: 'cholesky' | 'path-sum';
  /** The groups of the path-sum; `treePartition` by default. */
  partition?: PartitionLike;
  /** The budget of the path-sum where the block graph has cycles, as for {@link pathSum}. */
  maxStates?: number;
  /** The most memory for the engine; 4 GiB by default. */
  maxBytes?: number;
  /** Follows the Cholesky engine, if this call is the one that factorizes. */
  onProgress?: ProgressCallback;
  /** As for {@link cholesky}, if this call is the one that factorizes. */
  threads?: number;
}

/**
 * The estimated relative errors of {@link Gmrf.marginals}. A mean's is relative to its size or its standard deviation.
 * @category Models
 */
export interface EstimatedError {
  /** The largest of any mean. */
  readonly mean: number;
  /** The largest of any variance. */
  readonly variance: number;
  /** The widest numbers that the model has needed. */
  readonly arithmetic: 'double' | 'double-double';
}

/** What a model is made of, for the layers above. The package does not export these two. */
export let marginOf: (model: Gmrf, name?: string) => Margin;
/** The model of some variables of a solution, or of all. */
export let showing: (solution: Solution, shown?: Int32Array) => Gmrf;

export function gmrfOf(field: Field, shown?: Int32Array): Gmrf {
  return showing(new Solution(field), shown);
}

/**
 * A Gaussian Markov random field, with density proportional to exp(−½xᵀJx + hᵀx). It is immutable, and factorizes
 * once, when first asked for a number. Every mean, variance, covariance, density and likelihood has six correct digits,
 * or the call is refused.
 *
 * An intrinsic model is flat along its null space. Its moments and samples are those of the pseudo-inverse; data
 * and constraints take hold of the flat directions, and only those that they leave free stay at zero.
 *
 * @example
 * ```js
 * import { Gmrf } from 'pathsum';
 *
 * const prior = new Gmrf({ precision: [[2, -1, 0], [-1, 2, -1], [0, -1, 2]] });
 * const posterior = prior.observe({ indices: [1], values: [2], noiseVariance: 1 });
 * posterior.marginals().mean; // → [0.5, 1, 0.5]
 * ```
 * @category Models
 */
export class Gmrf {
  #margin: Margin;

  constructor(options: GmrfOptions) {
    this.#margin = new Margin(new Solution(checkField(options)));
  }

  static {
    marginOf = (model, name = 'The model') => {
      if (model instanceof Gmrf) return model.#margin;
      throw invalidInput(`${name} is ${show(model)}; pass a Gmrf.`);
    };
    showing = (solution, shown) => {
      const model = new Gmrf({ precision: [] });
      model.#margin = new Margin(solution, shown);
      return model;
    };
  }

  /** The number of variables. */
  get size(): number {
    return this.#margin.size;
  }

  /** J; after `marginalize`, the Schur complement. Hard constraints are not part of it. */
  get precision(): SparseMatrix {
    return rememberOrigin(this.#margin.explicit().field);
  }

  /** A copy of h. */
  get potential(): Float64Array {
    const { field } = this.#margin.shown ? this.#margin.explicit() : this.#margin.solution;
    return checkNoOverflow(residualAt(field, allTerms(field)).hi);
  }

  /** Orthonormal rows that span the null space of J. A proper model has none. */
  get nullSpace(): SparseMatrix {
    const { field } = this.#margin.shown ? this.#margin.explicit() : this.#margin.solution;
    return orthonormalRows(nullSpaceOf(field).vectors);
  }

  /** The means alone, which take one solve. */
  mean(): Float64Array {
    return this.#margin.lower(this.#margin.solution.mean().value.hi);
  }

  /** The exact means and variances. */
  marginals(options: MarginalOptions = {}): Marginals {
    const { partition, maxStates, maxBytes, onProgress } = checkOptions(options, [
      'method',
      'partition',
      'maxStates',
      'maxBytes',
      'onProgress',
      'threads',
    ]);
    const method = checkChoice(
      options.method ?? (partition ? 'path-sum' : 'cholesky'),
      ['cholesky', 'path-sum'],
      'method',
    );
    if (maxBytes !== undefined) checkLimit(maxBytes, 'maxBytes');
    if (partition && method === 'cholesky')
      throw refusal(
        'INVALID_INPUT',
        (say) => `The Cholesky engine takes no partition; use ${say.option('method', 'path-sum')}.`,
      );
    const work = {
      maxBytes,
      onProgress: checkCallback(onProgress, 'onProgress'),
      threads: checkThreads(options.threads),
    };
    const groups = partition && checkPartition(partition, this.size);
    return method === 'cholesky'
      ? marginalsByElimination(this.#margin, work)
      : marginalsByPathSum(this.#margin, groups, { maxStates, maxBytes });
  }

  /** How far off the results of {@link marginals} may be. They are refused before this passes 1e-6. */
  estimatedError(): EstimatedError {
    const { solution } = this.#margin;
    return solution.byElimination((ladder) => ({
      variance: ladder.climb((covariance) => covariance.variances()).error,
      mean: Math.max(Number.EPSILON, ladder.climb(meanOf, USABLE_FOR_MEANS).error),
      arithmetic: ladder.isWide ? 'double-double' : 'double',
    }));
  }

  /** The joint covariance of some variables, in the order given. It takes one solve for each. */
  covariance(indices: ArrayLike<number>): Matrix {
    return toMatrix(
      this.#margin.solution.covariance(this.#margin.lift(checkIndices(indices, this.size, 'indices'))),
    );
  }

  /** The covariance of each group of a partition, such as the pose of each step. */
  groupCovariances(partition: PartitionLike): Matrix[] {
    const { grouping } = checkPartition(partition, this.size);
    return this.#margin.solution.groupCovariances(grouping, this.#margin.variables).map(toMatrix);
  }

  /** The variance of each row's linear combination of the variables. */
  varianceOf(matrix: MatrixLike): Float64Array {
    const rows = this.#margin.liftRows(checkRows(matrix, this.size));
    return checkNoOverflow(this.#margin.solution.compute((covariance) => covariance.variancesOf(rows)));
  }

  /** The log density at x. It is constant along flat directions, and −∞ where a hard constraint fails. */
  logDensity(x: ArrayLike<number>): number {
    const point = checkVector(x, this.size, 'x');
    const { solution, shown } = this.#margin;
    return shown ? marginalLogDensity(solution, shown, point) : solution.logDensity(point);
  }

  /** Independent samples, which obey the constraints. */
  sample(options: SampleOptions): Float64Array[] {
    const checked = checkSampleOptions(options);
    checkBytes(
      checked.count * (8 * this.size + 200),
      DEFAULT_MAX_BYTES,
      'The samples',
      'Draw fewer at a time, with several seeds.',
    );
    return drawSamples(this.#margin, checked);
  }

  /** The posterior given noisy data. */
  observe(observation: Observation): Gmrf {
    return gmrfOf(observed(this.#margin.solution.field, this.#evidence(observation)), this.#margin.shown);
  }

  /** log p(y) of the data, to tune a precision by. An intrinsic prior has density 1 along each flat unit vector. */
  logMarginalLikelihood(observation: Observation): number {
    return logEvidence(this.#margin.solution, this.#evidence(observation));
  }

  /** The other variables given exact values of some. They keep their order, and are numbered from 0 again. */
  condition(given: {
    /** The variables that are known. */
    indices: ArrayLike<number>;
    /** Their values. */
    values: ArrayLike<number>;
  }): Gmrf {
    const margin = this.#margin;
    const indices = checkDistinctIndices(
      checkOptions(given, ['indices', 'values']).indices,
      this.size,
      'indices',
    );
    const field = conditioned(
      margin.solution.field,
      margin.lift(indices),
      checkVector(given.values, indices.length, 'values'),
    );
    if (!margin.shown) return gmrfOf(field);
    const rest = complementOf(margin.lift(indices), margin.solution.size);
    return gmrfOf(
      field,
      margin.lift(complementOf(indices, this.size)).map((v) => search(rest, v)),
    );
  }

  /** The distribution of some variables alone: variable k of the result is `keep[k]`. */
  marginalize(keep: ArrayLike<number>): Gmrf {
    return showing(this.#margin.solution, this.#margin.lift(checkDistinctIndices(keep, this.size, 'keep')));
  }

  /** The model given A·x = e exactly. A redundant row is dropped, and one that contradicts the others is refused. */
  constrain(constraints: {
    /** A, with one row for each constraint. */
    matrix: MatrixLike;
    /** e */
    values: ArrayLike<number>;
  }): Gmrf {
    const rows = this.#margin.liftRows(
      checkRows(checkOptions(constraints, ['matrix', 'values']).matrix, this.size),
    );
    return gmrfOf(
      constrained(this.#margin.solution.field, rows, checkVector(constraints.values, rows.rows, 'values')),
      this.#margin.shown,
    );
  }

  /** The graph with an edge wherever the precision is not zero. */
  graph(): Graph {
    return withoutZeros(this.#graphPrecision()).graph();
  }

  /** The variables that make this one independent of all others: its neighbours. */
  markovBlanket(index: number): number[] {
    const { indices, values } = rowOf(this.#graphPrecision(), checkIndex(index, this.size, 'The index'));
    return Array.from(indices).filter((v, k) => v !== index && values[k] !== 0);
  }

  /** Whether the graph makes two sets of variables independent given a third: whether that separates them. */
  areIndependent(a: ArrayLike<number>, b: ArrayLike<number>, given: ArrayLike<number> = []): boolean {
    const check = (set: ArrayLike<number>, name: string) => checkIndices(set, this.size, name);
    return separates(this.#graphPrecision(), check(a, 'a'), check(b, 'b'), check(given, 'given'));
  }

  /** The correlation of each two variables given all others. The diagonal is 0. */
  partialCorrelations(): SparseMatrix {
    return partialCorrelationsOf(this.#graphPrecision());
  }

  /** The routes that carry the covariance of i and j, shortest first. All their values add up to it. */
  paths(i: number, j: number, options: PathOptions = {}): Generator<Path<number>> {
    const [to, from] = [checkIndex(i, this.size, 'i'), checkIndex(j, this.size, 'j')];
    return covariancePaths(this.#margin.proper('paths'), to, from, checkPathLimit(options));
  }

  /** The routes through the groups of a partition that carry the covariance of groups p and q. */
  groupPaths(
    partition: PartitionLike,
    p: number,
    q: number,
    options: PathOptions = {},
  ): Generator<Path<Matrix>> {
    const solution = this.#margin.proper('groupPaths');
    solution.mean();
    return blockPathSum(solution.field.precision, { partition }).paths(p, q, options);
  }

  #graphPrecision(): SparseMatrix {
    return this.#margin.unconstrained('Reading the graph').field.precision;
  }

  #evidence(observation: Observation): Evidence {
    const evidence = checkObservation(observation, this.size);
    return {
      ...evidence,
      terms: evidence.terms.map((term) => ({ ...term, rows: this.#margin.liftRows(term.rows) })),
    };
  }
}
