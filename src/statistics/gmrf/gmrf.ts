import type { Matrix } from 'ml-matrix';
import {
  blockPathSum,
  checkPartition,
  checkPathLimit,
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
  checkChoice,
  checkDistinctIndices,
  checkIndex,
  checkIndices,
  checkNoOverflow,
  checkOptions,
  checkVector,
  DEFAULT_MAX_BYTES,
} from '../../core/arguments.js';
import { invalidInput, PathSumError, show } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS, type ExecutionOptions } from '../../core/execution.js';
import { orthonormalRows } from './constraints/components.js';
import { conditioned, constrained, logEvidence, observed } from './evidence.js';
import { MarginalView } from './marginal-view.js';
import { marginalLogDensity } from './marginal.js';
import { type Marginals, marginalsByElimination, marginalsByPathSum } from './marginals.js';
import { covariancePaths, separates } from './markov.js';
import { meanOf, USABLE_FOR_MEANS } from './mean.js';
import { Moments } from './moments.js';
import { checkObservation, checkRows, type Evidence, type Observation } from './observation.js';
import { checkSampleOptions, drawSamples, type SampleOptions } from './sampling.js';
import {
  allTerms,
  checkSpecification,
  type GmrfOptions,
  nullSpaceOf,
  residualAt,
  type Specification,
} from './specification.js';

/**
 * The options of {@link Gmrf.marginals}.
 * @category Models
 */
export interface MarginalOptions extends ExecutionOptions {
  /** The engine: `'cholesky'` by default, and `'path-sum'` if there is a partition. */
  method?: 'cholesky' | 'path-sum';
  /** The groups of the path-sum; `treePartition` by default. */
  partition?: PartitionLike;
  /** The budget of the path-sum where the block graph has cycles, as for {@link pathSum}. */
  maxStates?: number;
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

/** Gives other modules the inside of a model. The package exports neither this nor the next. */
export let viewOf: (model: Gmrf, name?: string) => MarginalView;
/** The model of some of the variables that these moments are for, or of all. */
export let gmrfOfMoments: (moments: Moments, shown?: Int32Array) => Gmrf;

export function gmrfOf(spec: Specification, shown?: Int32Array): Gmrf {
  return gmrfOfMoments(new Moments(spec), shown);
}

/**
 * A Gaussian Markov random field, with density proportional to exp(−½xᵀJx + hᵀx). No method changes it, and it factorizes
 * once, when first asked for a number. Every mean, variance, covariance, density and likelihood has six correct digits,
 * or the call is refused.
 *
 * An intrinsic model has a constant density along its null space. Its moments and samples are those of the pseudo-inverse; data
 * and constraints may determine null directions, and only those that they leave free stay at zero.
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
  #view: MarginalView;

  constructor(options: GmrfOptions) {
    this.#view = new MarginalView(new Moments(checkSpecification(options)));
  }

  static {
    viewOf = (model, name = 'The model') => {
      if (model instanceof Gmrf) return model.#view;
      throw invalidInput(`${name} is ${show(model)}; pass a Gmrf.`);
    };
    gmrfOfMoments = (moments, shown) => {
      const model = new Gmrf({ precision: [] });
      model.#view = new MarginalView(moments, shown);
      return model;
    };
  }

  /** The number of variables. */
  get size(): number {
    return this.#view.size;
  }

  /** J; after `marginalize`, the Schur complement. Hard constraints are not part of it. */
  get precision(): SparseMatrix {
    return this.#view.explicit().precision;
  }

  /** A copy of h. */
  get potential(): Float64Array {
    const { spec } = this.#view.shown ? this.#view.explicit() : this.#view.moments;
    return checkNoOverflow(residualAt(spec, allTerms(spec)).hi);
  }

  /** Orthonormal rows that span the null space of J. A proper model has none. */
  get nullSpace(): SparseMatrix {
    const { spec } = this.#view.shown ? this.#view.explicit() : this.#view.moments;
    return orthonormalRows(nullSpaceOf(spec).vectors);
  }

  /** The means alone, which take one solve. */
  mean(): Float64Array {
    return this.#view.lower(this.#view.moments.mean().value.hi);
  }

  /** The exact means and variances. The execution options apply if this call is the one that factorizes. */
  marginals(options: MarginalOptions = {}): Marginals {
    const { partition, maxStates } = checkOptions(options, [
      'method',
      'partition',
      'maxStates',
      ...EXECUTION_OPTIONS,
    ]);
    const method = checkChoice(
      options.method ?? (partition ? 'path-sum' : 'cholesky'),
      ['cholesky', 'path-sum'],
      'method',
    );

    if (partition && method === 'cholesky')
      throw new PathSumError(
        'INVALID_INPUT',
        (say) => `The Cholesky engine takes no partition; use ${say.option('method', 'path-sum')}.`,
      );
    const work = checkExecution(options);
    const groups = partition && checkPartition(partition, this.size);
    return method === 'cholesky'
      ? marginalsByElimination(this.#view, work)
      : marginalsByPathSum(this.#view, groups, { maxStates, ...work });
  }

  /** How far off the results of {@link marginals} may be. They are refused before this passes 1e-6. */
  estimatedError(): EstimatedError {
    const { moments } = this.#view;
    return moments.byElimination((escalation) => ({
      variance: escalation.run((covariance) => covariance.variances()).error,
      mean: Math.max(Number.EPSILON, escalation.run(meanOf, USABLE_FOR_MEANS).error),
      arithmetic: escalation.isEscalated ? 'double-double' : 'double',
    }));
  }

  /** The joint covariance of some variables, in the order given. It takes one solve for each. */
  covariance(indices: ArrayLike<number>): Matrix {
    return toMatrix(
      this.#view.moments.covariance(this.#view.lift(checkIndices(indices, this.size, 'indices'))),
    );
  }

  /** The covariance of each group of a partition, such as the pose of each step. */
  groupCovariances(partition: PartitionLike): Matrix[] {
    const { grouping } = checkPartition(partition, this.size);
    return this.#view.moments.groupCovariances(grouping, this.#view.variables).map(toMatrix);
  }

  /** The variance of each row's linear combination of the variables. */
  varianceOf(matrix: MatrixLike): Float64Array {
    const rows = this.#view.liftRows(checkRows(matrix, this.size));
    return checkNoOverflow(this.#view.moments.compute((covariance) => covariance.variancesOf(rows)));
  }

  /** The log density at x. It is constant along null directions, and −∞ where a hard constraint fails. */
  logDensity(x: ArrayLike<number>): number {
    const point = checkVector(x, this.size, 'x');
    const { moments, shown } = this.#view;
    return shown ? marginalLogDensity(moments, shown, point) : moments.logDensity(point);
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
    return drawSamples(this.#view, checked);
  }

  /** The posterior given noisy data. */
  observe(observation: Observation): Gmrf {
    return gmrfOf(observed(this.#view.moments.spec, this.#evidence(observation)), this.#view.shown);
  }

  /** log p(y) of the data, to tune a precision by. An intrinsic prior has density 1 along each unit null vector. */
  logMarginalLikelihood(observation: Observation): number {
    return logEvidence(this.#view.moments, this.#evidence(observation));
  }

  /** The other variables given exact values of some. They keep their order, and are numbered from 0 again. */
  condition(given: {
    /** The variables that are known. */
    indices: ArrayLike<number>;
    /** Their values. */
    values: ArrayLike<number>;
  }): Gmrf {
    const view = this.#view;
    const indices = checkDistinctIndices(
      checkOptions(given, ['indices', 'values']).indices,
      this.size,
      'indices',
    );
    const spec = conditioned(
      view.moments.spec,
      view.lift(indices),
      checkVector(given.values, indices.length, 'values'),
    );
    if (!view.shown) return gmrfOf(spec);
    const rest = complementOf(view.lift(indices), view.moments.size);
    return gmrfOf(
      spec,
      view.lift(complementOf(indices, this.size)).map((v) => search(rest, v)),
    );
  }

  /** The distribution of some variables alone: variable k of the result is `keep[k]`. */
  marginalize(keep: ArrayLike<number>): Gmrf {
    return gmrfOfMoments(this.#view.moments, this.#view.lift(checkDistinctIndices(keep, this.size, 'keep')));
  }

  /** The model given A·x = e exactly. A redundant row is dropped, and one that contradicts the others is refused. */
  constrain(constraints: {
    /** A, with one row for each constraint. */
    matrix: MatrixLike;
    /** e */
    values: ArrayLike<number>;
  }): Gmrf {
    const rows = this.#view.liftRows(
      checkRows(checkOptions(constraints, ['matrix', 'values']).matrix, this.size),
    );
    return gmrfOf(
      constrained(this.#view.moments.spec, rows, checkVector(constraints.values, rows.rows, 'values')),
      this.#view.shown,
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
    return covariancePaths(this.#view.proper('paths'), to, from, checkPathLimit(options));
  }

  /** The routes through the groups of a partition that carry the covariance of groups p and q. */
  groupPaths(
    partition: PartitionLike,
    p: number,
    q: number,
    options: PathOptions = {},
  ): Generator<Path<Matrix>> {
    const moments = this.#view.proper('groupPaths');
    moments.mean();
    return blockPathSum(moments.spec.precision, { partition }).paths(p, q, options);
  }

  #graphPrecision(): SparseMatrix {
    return this.#view.unconstrained('Reading the graph').spec.precision;
  }

  #evidence(observation: Observation): Evidence {
    const evidence = checkObservation(observation, this.size);
    return {
      ...evidence,
      terms: evidence.terms.map((term) => ({ ...term, rows: this.#view.liftRows(term.rows) })),
    };
  }
}
