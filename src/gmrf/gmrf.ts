import type { Matrix } from 'ml-matrix';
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
} from '../arguments.js';
import { toMatrix } from '../dense/block.js';
import type { ProgressCallback } from '../elimination/progress.js';
import { invalidInput } from '../errors.js';
import { search } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import { rowOf, withoutZeros } from '../matrix/algebra.js';
import type { MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { checkPartition, type PartitionLike } from '../partition/partition.js';
import { blockPathSum } from '../pathsum/block-path-sum.js';
import { checkPathLimit, type Path, type PathOptions } from '../pathsum/path-sum.js';
import {
  checkObservation,
  checkRows,
  complementOf,
  conditioned,
  constrained,
  logEvidence,
  observed,
  type Evidence,
  type Observation,
} from './evidence.js';
import { isPlain, type Field } from './field.js';
import { Inference } from './inference.js';
import { denseLogDensity } from './marginal.js';
import { checkField, Model, type GmrfOptions } from './model.js';
import { covariancePaths, partialCorrelationsOf, separates } from './reading.js';
import { checkSampleOptions, sampler, type SampleOptions } from './sampling.js';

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
}

/**
 * The mean and variance of each variable.
 * @category Models
 */
export interface Marginals {
  /** The means. */
  readonly mean: Float64Array;
  /** The variances. */
  readonly variance: Float64Array;
}

/**
 * A Gaussian Markov random field, with density proportional to exp(−½xᵀJx + hᵀx). It is immutable, and factorizes
 * once, when first asked for a number.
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
  /** @internal */
  readonly model: Model;

  constructor(options: GmrfOptions) {
    this.model = options instanceof Model ? options : new Model(new Inference(checkField(options)));
  }

  /** @internal */
  static of(field: Field, shown?: Int32Array): Gmrf {
    const inference = new Inference(field);
    // Contradictions are refused where they arise.
    if (field.constraints.matrix.rows > 0) inference.clusters();
    return showing(inference, shown);
  }

  /** The number of variables. */
  get size(): number {
    return this.model.size;
  }

  /** J; after `marginalize`, the Schur complement. Hard constraints are not part of it. */
  get precision(): SparseMatrix {
    return this.model.explicit().field.precision;
  }

  /** A copy of h. */
  get potential(): Float64Array {
    return this.model.explicit().field.potential.slice();
  }

  /** Orthonormal rows that span the null space of J. A proper model has none. */
  get nullSpace(): SparseMatrix {
    return this.model.explicit().field.nullSpace;
  }

  /** The means alone, which take one solve. */
  mean(): Float64Array {
    return this.model.lower(this.model.inference.mean());
  }

  /** The exact means and variances. */
  marginals(options: MarginalOptions = {}): Marginals {
    const { partition, maxStates, maxBytes, onProgress } = checkOptions(options, [
      'method',
      'partition',
      'maxStates',
      'maxBytes',
      'onProgress',
    ]);
    const method = checkChoice(
      options.method ?? (partition ? 'path-sum' : 'cholesky'),
      ['cholesky', 'path-sum'],
      'method',
    );
    if (maxBytes !== undefined) checkLimit(maxBytes, 'maxBytes');
    if (partition && method === 'cholesky')
      throw invalidInput("The Cholesky engine takes no partition; use method: 'path-sum'.");
    const model =
      partition && this.model.shown
        ? new Model(this.model.proper('A partition after marginalize'))
        : this.model;
    const { inference } = model;
    const moments =
      method === 'cholesky'
        ? inference.moments({ maxBytes, onProgress: checkCallback(onProgress, 'onProgress') })
        : inference.momentsByPathSum(partition && checkPartition(partition, this.size), {
            maxStates,
            maxBytes,
          });
    const mean = method === 'cholesky' ? inference.mean() : moments.mean(inference.field.potential);
    return {
      mean: checkNoOverflow(model.lower(mean)),
      variance: checkNoOverflow(model.lower(moments.variances())),
    };
  }

  /** The joint covariance of some variables, in the order given. It takes one solve for each. */
  covariance(indices: ArrayLike<number>): Matrix {
    return toMatrix(
      this.model.inference.covariance(this.model.lift(checkIndices(indices, this.size, 'indices'))),
    );
  }

  /** The covariance of each group of a partition, such as the pose of each step. */
  groupCovariances(partition: PartitionLike): Matrix[] {
    const { grouping } = checkPartition(partition, this.size);
    return this.model.inference.groupCovariances(grouping, this.model.variables).map(toMatrix);
  }

  /** The variance of each row's linear combination of the variables. */
  varianceOf(matrix: MatrixLike): Float64Array {
    return checkNoOverflow(
      this.model.inference.variancesOf(this.model.liftRows(checkRows(matrix, this.size))),
    );
  }

  /** The log density at x. It is constant along flat directions, and −∞ where a hard constraint fails. */
  logDensity(x: ArrayLike<number>): number {
    const point = checkVector(x, this.size, 'x');
    const { inference, shown } = this.model;
    return shown && !isPlain(inference.field)
      ? denseLogDensity(inference, shown, point)
      : this.model.explicit().logDensity(point);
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
    const draw = sampler(this.model.inference, checked);
    return Array.from({ length: checked.count }, () => this.model.lower(draw()));
  }

  /** The posterior given noisy data. */
  observe(observation: Observation): Gmrf {
    const field = observed(this.model.inference.field, this.#evidence(observation));
    checkNoOverflow(field.precision.values);
    return Gmrf.of(field, this.model.shown);
  }

  /** log p(y) of the data, to tune a precision by. An intrinsic prior has density 1 along each flat unit vector. */
  logMarginalLikelihood(observation: Observation): number {
    return logEvidence(this.model.inference, this.#evidence(observation));
  }

  /** The other variables given exact values of some. They keep their order, and are numbered from 0 again. */
  condition(given: {
    /** The variables that are known. */
    indices: ArrayLike<number>;
    /** Their values. */
    values: ArrayLike<number>;
  }): Gmrf {
    const { model } = this;
    const indices = checkDistinctIndices(
      checkOptions(given, ['indices', 'values']).indices,
      this.size,
      'indices',
    );
    const field = conditioned(
      model.inference.field,
      model.lift(indices),
      checkVector(given.values, indices.length, 'values'),
    );
    if (!model.shown) return Gmrf.of(field);
    const rest = complementOf(model.lift(indices), model.inference.size);
    return Gmrf.of(
      field,
      model.lift(complementOf(indices, this.size)).map((v) => search(rest, v)),
    );
  }

  /** The distribution of some variables alone: variable k of the result is `keep[k]`. */
  marginalize(keep: ArrayLike<number>): Gmrf {
    return showing(this.model.inference, this.model.lift(checkDistinctIndices(keep, this.size, 'keep')));
  }

  /** The model given A·x = e exactly. A redundant row is dropped, and one that contradicts the others is refused. */
  constrain(constraints: {
    /** A, with one row for each constraint. */
    matrix: MatrixLike;
    /** e */
    values: ArrayLike<number>;
  }): Gmrf {
    const rows = this.model.liftRows(
      checkRows(checkOptions(constraints, ['matrix', 'values']).matrix, this.size),
    );
    return Gmrf.of(
      constrained(this.model.inference.field, rows, checkVector(constraints.values, rows.rows, 'values')),
      this.model.shown,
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
    return covariancePaths(this.model.proper('paths'), to, from, checkPathLimit(options));
  }

  /** The routes through the groups of a partition that carry the covariance of groups p and q. */
  groupPaths(
    partition: PartitionLike,
    p: number,
    q: number,
    options: PathOptions = {},
  ): Generator<Path<Matrix>> {
    const inference = this.model.proper('groupPaths');
    inference.moments();
    return blockPathSum(inference.field.precision, { partition }).paths(p, q, options);
  }

  #graphPrecision(): SparseMatrix {
    return this.model.unconstrained('Reading the graph').field.precision;
  }

  #evidence(observation: Observation): Evidence {
    const evidence = checkObservation(observation, this.size);
    return { ...evidence, matrix: this.model.liftRows(evidence.matrix) };
  }
}

/** The constructor takes a model in secret, so that its public signature stays the one that users need. */
function showing(inference: Inference, shown?: Int32Array): Gmrf {
  return new Gmrf(new Model(inference, shown) as unknown as GmrfOptions);
}
