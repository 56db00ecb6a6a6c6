import type { Matrix } from 'ml-matrix';
import { checkBytes, checkIndex, checkOptions } from '../../core/arguments.js';
import { hasCode, PathSumError, showList, type Wording } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS, type ExecutionOptions } from '../../core/execution.js';
import { type Adjacency, identityOrder, neighborsOf, sortByKey } from '../graph/adjacency.js';
import { type Grouping, groupingOf, membersOf } from '../graph/grouping.js';
import { checkPartition, Partition, type PartitionLike } from '../matrix/partition.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike } from '../matrix/sparse.js';
import { treeGrouping } from '../matrix/tree-partition.js';
import { sumMerging, sumOnGroups } from '../pathsum/driver.js';
import type { PathSumFactor } from '../pathsum/factor.js';
import { blocksOf } from '../rings/blocks-of.js';
import { unitColumn } from '../sparse/ring-rows.js';
import { type Adapter, adapterFor, type AnyMatrix } from './adapter.js';
import { CheckedFactorization, type Factorization } from './factorization.js';
import { checkPathLimit, type Path, type PathOptions, type PathSumStats } from './paths.js';

/**
 * The options of {@link blockPathSum}.
 * @category Path-sums
 */
export interface BlockPathSumOptions extends ExecutionOptions {
  /** Your own groups, which are used as they are. By default `treePartition(J)`, merged where a pivot is bad. */
  partition?: PartitionLike;
  /** The budget where the block graph has cycles, as for {@link pathSum}. */
  maxStates?: number;
}

/**
 * The inverse of a matrix, as {@link blockPathSum} returns it.
 * @category Path-sums
 */
export interface BlockInverse<
  T = number,
  Vector = Float64Array,
  Dense = Matrix,
  Input = MatrixLike,
> extends Factorization<T, Vector, Dense, Input> {
  /** The groups in use. */
  readonly partition: Partition;
  /** The work done so far, in block operations. */
  readonly stats: PathSumStats;
  /** Entry (i, j) of the inverse. */
  get(i: number, j: number): T;
  /** The block with the rows of group p and the columns of group q, each in its group's order. */
  block(p: number, q: number): Dense;
  /** The same as `inverseDiagonal`. */
  diagonal(): Vector;
  /** The whole inverse, if it fits in `maxBytes`. */
  toMatrix(): Dense;

  /** The simple paths from group q to group p, shortest first. Their values add up to `block(p, q)`. */
  paths(p: number, q: number, options?: PathOptions): Generator<Path<Dense>>;
  /** The simple cycles through group p, shortest first. Their values add up to the inverse of `block(p, p)`. */
  cycles(p: number, options?: PathOptions): Generator<Path<Dense>>;
}

export class CheckedPathSum extends CheckedFactorization<PathSumFactor<unknown>> {
  readonly method = 'path-sum';
  readonly #options: BlockPathSumOptions;

  constructor(
    adapter: Adapter,
    factor: PathSumFactor<unknown>,
    readonly partition: Partition,
    options: BlockPathSumOptions,
  ) {
    super(adapter, factor, options);
    this.#options = options;
  }

  get stats(): PathSumStats {
    return this.factor.sum.stats;
  }

  get(i: number, j: number): unknown {
    const { size, groupOf } = this.partition.grouping;
    const element = this.factor.sum.entry(
      groupOf[checkIndex(i, size, 'The row')],
      groupOf[checkIndex(j, size, 'The column')],
    );
    return this.adapter.element(i, j, (a, b) => this.factor.read(element, a, b));
  }

  block(p: number, q: number): unknown {
    return this.#dense(this.factor.sum.entry(this.#group(p, 'p'), this.#group(q, 'q')), p, q, 'read');
  }

  diagonal(): unknown {
    return this.inverseDiagonal();
  }

  toMatrix(): unknown {
    const { matrix } = this.factor;
    const bytes = 2 * blocksOf(matrix.ring).bytesPerEntry * matrix.size ** 2;
    checkBytes(bytes, this.#options.maxBytes, 'The dense inverse', 'Ask for blocks or the diagonal.');
    const columns = Array.from(
      { length: matrix.size },
      (_, j) => this.factor.solve([unitColumn(matrix, j)])[0],
    );
    const all = identityOrder(this.partition.size);
    return this.adapter.dense(all, all, (i, j) => columns[j][i]);
  }

  paths(p: number, q: number, options: PathOptions = {}): Generator<Path<unknown>> {
    return this.factor.sum.paths(this.#group(p, 'p'), this.#group(q, 'q'), checkPathLimit(options), (term) =>
      this.#dense(term, p, q, 'read'),
    );
  }

  cycles(p: number, options: PathOptions = {}): Generator<Path<unknown>> {
    return this.factor.sum.cycles(this.#group(p, 'p'), checkPathLimit(options), (term) =>
      this.#dense(term, p, p, 'readPivot'),
    );
  }

  refactor(J: AnyMatrix): CheckedPathSum {
    return sumOnPartition(J, this.#options);
  }

  #group(p: number, name: string): number {
    return checkIndex(p, this.partition.count, `The group ${name}`);
  }

  #dense(element: unknown, p: number, q: number, reader: 'read' | 'readPivot'): unknown {
    const { grouping } = this.partition;
    return this.adapter.dense(membersOf(grouping, p), membersOf(grouping, q), (i, j) =>
      this.factor[reader](element, i, j),
    );
  }
}

/** The refusal for a bad pivot in one of the caller's own groups, which names the groups to merge it with. */
function badGroup(graph: Adjacency, grouping: Grouping, failure: PathSumError): PathSumError {
  const [p] = failure.indices;
  const members = Array.from(membersOf(grouping, p));
  const groups = new Set(
    members.flatMap((i) => Array.from(neighborsOf(graph, i), (j) => grouping.groupOf[j])),
  );
  groups.delete(p);
  const phrase = (say: Wording) => {
    const list = (indices: number[]) => showList(indices.map((i) => say.index(i)));
    const remedy = groups.size
      ? `Unless the matrix itself is singular, merge it with a neighbouring group (${list([...groups])}) or leave the partition out.`
      : 'It has no neighbours, so the matrix itself is singular; remove a variable.';
    return `The pivot block of group ${say.index(p)} (indices ${list(members)}) is singular or too small. ${remedy}`;
  };
  return new PathSumError('NOT_INVERTIBLE', phrase, { cause: failure.cause ?? failure, indices: [p] });
}

export function sumOnPartition(J: AnyMatrix, options: BlockPathSumOptions): CheckedPathSum {
  const adapter = adapterFor(J);
  const { flattening } = adapter;
  const { matrix, scalars } = flattening;
  if (options.partition === undefined) {
    const groups = flattening.expandGrouping(treeGrouping(matrix.structure));
    const factor = flattening.naming(() => sumMerging(scalars, groups, options));
    // Groups have merged as wholes, so the first scalar of each block tells its group.
    const { grouping } = factor;
    const found =
      flattening.view &&
      sortByKey(
        flattening.start.subarray(0, -1).map((i) => grouping.groupOf[i]),
        grouping.count,
      );
    return new CheckedPathSum(
      adapter,
      factor,
      new Partition(found ? groupingOf(found.start, found.order) : grouping),
      options,
    );
  }
  const partition = checkPartition(options.partition, matrix.size);
  try {
    const factor = flattening.naming(() =>
      sumOnGroups(scalars, flattening.expandGrouping(partition.grouping), options),
    );
    return new CheckedPathSum(adapter, factor, partition, { ...options, partition });
  } catch (error) {
    throw hasCode(error, 'NOT_INVERTIBLE') && !error.reason
      ? badGroup(matrix.structure, partition.grouping, error)
      : error;
  }
}

/**
 * The inverse of a real square matrix, symmetric or not, by a path-sum over the blocks of a partition. Where the
 * graph is so wide that a group has hundreds of variables, {@link lu} is much faster.
 * @throws `NOT_INVERTIBLE` if the matrix is singular up to rounding, whatever its units, or if a pivot block of
 * your own partition is; the error's `indices` then hold that group.
 *
 * @example
 * ```js
 * import { blockPathSum } from 'pathsum';
 *
 * const J = [[2, -1, 0], [-1, 2, -1], [0, -1, 2]];
 * const inverse = blockPathSum(J, { partition: [[2, 0], [1]] });
 * inverse.block(0, 0).to2DArray(); // → [[0.75, 0.25], [0.25, 0.75]]
 * ```
 * @category Path-sums
 */
export function blockPathSum(J: MatrixLike, options?: BlockPathSumOptions): BlockInverse;
/**
 * The same over any ring.
 * @category Path-sums
 */
export function blockPathSum<T>(
  J: RingMatrix<T>,
  options?: BlockPathSumOptions,
): BlockInverse<T, T[], T[][], RingMatrix<T>>;
export function blockPathSum(J: AnyMatrix, options: BlockPathSumOptions = {}): unknown {
  const { partition, maxStates } = checkOptions(options, ['partition', 'maxStates', ...EXECUTION_OPTIONS]);
  return sumOnPartition(J, { ...checkExecution(options), partition, maxStates });
}
