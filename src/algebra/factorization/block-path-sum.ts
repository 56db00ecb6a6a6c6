import type { Matrix } from 'ml-matrix';
import { checkIndex, checkOptions } from '../../core/arguments.js';
import { FailedPivot, isRefusal, PathSumError, showList, type Wording } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS, type ExecutionOptions } from '../../core/execution.js';
import { type Adjacency, identityOrder, neighborsOf, sortByKey } from '../graph/adjacency.js';
import { type Grouping, groupingOf, membersOf } from '../graph/grouping.js';
import { factorizeByLu } from '../lu/in-ring.js';
import { checkPartition, Partition, type PartitionLike } from '../matrix/partition.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike } from '../matrix/sparse.js';
import { treeGrouping } from '../matrix/tree-partition.js';
import { singular } from '../numerics/singularity.js';
import { TestedFactor } from '../numerics/tested-factor.js';
import { inaccurateSum, type JudgedSum, sumMerging, sumOnGroups } from '../pathsum/driver.js';
import type { Evaluation } from '../pathsum/evaluation.js';
import type { PathSumFactor } from '../pathsum/factor.js';
import { unitColumn } from '../sparse/compressed-rows.js';
import { Vector } from '../sparse/vector.js';
import { Adapter, type AnyMatrix, type ReadScalar, type Types } from './adapter.js';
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

export class CheckedPathSum<Of extends Types>
  extends CheckedFactorization<Of>
  implements BlockInverse<Of['element'], Of['vector'], Of['dense'], Of['input']>
{
  readonly method = 'path-sum';
  readonly #sum: PathSumFactor<unknown>;
  readonly #options: BlockPathSumOptions;
  /** The last columns of the inverse that were solved for, because the sum's own entries are inaccurate. */
  #solved = new Map<number, Vector<unknown>>();

  constructor(
    adapter: Adapter<Of>,
    { factor, candidate }: JudgedSum<unknown>,
    readonly partition: Partition,
    options: BlockPathSumOptions,
    stronger = () => adapter.blocks.orThrow(factorizeByLu(factor.matrix, checkExecution(options))),
  ) {
    super(adapter, new TestedFactor(candidate, stronger), options);
    [this.#sum, this.#options] = [factor, options];
  }

  get stats(): PathSumStats {
    return this.#sum.sum.stats;
  }

  get(i: number, j: number): Of['element'] {
    const { size, groupOf } = this.partition.grouping;
    const read = this.#readerOf(
      groupOf[checkIndex(i, size, 'The row')],
      groupOf[checkIndex(j, size, 'The column')],
    );
    return this.adapter.element(i, j, read);
  }

  block(p: number, q: number): Of['dense'] {
    return this.#dense(p, q, this.#readerOf(this.#group(p, 'p'), this.#group(q, 'q')));
  }

  diagonal(): Of['vector'] {
    return this.inverseDiagonal();
  }

  toMatrix(): Of['dense'] {
    const [columns, all] = [this.inverseColumns(), identityOrder(this.partition.size)];
    return this.adapter.dense(all, all, (i, j) => columns[j].get(i));
  }

  paths(p: number, q: number, options: PathOptions = {}): Generator<Path<Of['dense']>> {
    return this.#accurateSum.paths(
      this.#group(p, 'p'),
      this.#group(q, 'q'),
      checkPathLimit(options),
      (term) => this.#dense(p, q, (i, j) => this.#sum.read(term, i, j)),
    );
  }

  cycles(p: number, options: PathOptions = {}): Generator<Path<Of['dense']>> {
    return this.#accurateSum.cycles(this.#group(p, 'p'), checkPathLimit(options), (term) =>
      this.#dense(p, p, (i, j) => this.#sum.readPivot(term, i, j)),
    );
  }

  protected factorizeLike(adapter: Adapter<Of>): CheckedFactorization<Of> {
    return sumOnPartition(adapter, this.#options);
  }

  #group(p: number, name: string): number {
    return checkIndex(p, this.partition.count, `The group ${name}`);
  }

  /** No other engine has paths, so there is no stronger way to them. */
  get #accurateSum(): Evaluation<unknown> {
    if (this.factor.first.hasAccurateInverse) return this.#sum.sum;
    throw inaccurateSum();
  }

  /** Reads the scalars of block (p, q) of the inverse. */
  #readerOf(p: number, q: number): ReadScalar {
    const { factor } = this;
    if (factor.first.hasAccurateInverse) {
      const element = this.#sum.sum.entry(p, q);
      // The diagonal has tests of its own, which mend the entries that are small.
      return (i, j) => (i === j ? this.diagonalScalar(i) : this.#sum.read(element, i, j));
    }
    const columns = Array.from(membersOf(this.#sum.grouping, q));
    if (!this.#solved.has(columns[0])) {
      const solutions = factor.solve(columns.map((j) => unitColumn(factor.matrix, j)));
      this.#solved = new Map(columns.map((j, k) => [j, solutions[k]]));
    }
    return (i, j) => this.#solved.get(j)!.get(i);
  }

  #dense(p: number, q: number, read: ReadScalar): Of['dense'] {
    const { grouping } = this.partition;
    return this.adapter.dense(membersOf(grouping, p), membersOf(grouping, q), read);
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

/** The path-sum on groups that may merge. Where it leaves doubt whether the matrix is singular, lu decides. */
function sumOrConfirm({ blocks, scalars }: Adapter, groups: Grouping, options: BlockPathSumOptions) {
  const sum = blocks.orThrow(sumMerging(scalars, groups, options));
  const hasFailed = sum instanceof FailedPivot;
  if (hasFailed && !scalars.ring.norm) throw blocks.inBlocks(singular(scalars.ring, sum));
  const byLu =
    hasFailed || sum.doubt ? blocks.orThrow(factorizeByLu(scalars, checkExecution(options))) : undefined;
  if (hasFailed) throw inaccurateSum();
  return { sum, byLu };
}

export function sumOnPartition<Of extends Types>(
  adapter: Adapter<Of>,
  options: BlockPathSumOptions,
): CheckedPathSum<Of> {
  const { blocks, scalars, side } = adapter;
  if (options.partition === undefined) {
    const groups = side.expandGrouping(treeGrouping(blocks.structure));
    const { sum, byLu } = sumOrConfirm(adapter, groups, options);
    // Groups have merged as wholes, so the first scalar of each block tells its group.
    const { grouping } = sum.factor;
    const found =
      blocks.hasBlocks &&
      sortByKey(
        side.start.subarray(0, -1).map((i) => grouping.groupOf[i]),
        grouping.count,
      );
    return new CheckedPathSum(
      adapter,
      sum,
      new Partition(found ? groupingOf(found.start, found.order) : grouping),
      options,
      byLu && (() => byLu),
    );
  }
  const partition = checkPartition(options.partition, side.count);
  const sum = sumOnGroups(scalars, side.expandGrouping(partition.grouping), options);
  if (isRefusal(sum) && !sum.reason) throw badGroup(blocks.structure, partition.grouping, sum);
  return new CheckedPathSum(adapter, blocks.orThrow(sum), partition, { ...options, partition });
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
export function blockPathSum(
  J: AnyMatrix,
  options: BlockPathSumOptions = {},
): BlockInverse<unknown, unknown, unknown, unknown> {
  const { partition, maxStates } = checkOptions(options, ['partition', 'maxStates', ...EXECUTION_OPTIONS]);
  return sumOnPartition(Adapter.of(J), { ...checkExecution(options), partition, maxStates });
}
