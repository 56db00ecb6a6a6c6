import type { Matrix } from 'ml-matrix';
import {
  checkBytes,
  checkCallback,
  checkIndex,
  checkLimit,
  checkOptions,
  DEFAULT_MAX_BYTES,
} from '../../core/arguments.js';
import type { ProgressCallback } from '../../core/progress.js';
import { identityOrder } from '../graph/adjacency.js';
import { membersOf } from '../graph/grouping.js';
import { checkPartition, Partition, type PartitionLike } from '../matrix/partition.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import { type MatrixLike, SparseMatrix, squareMatrix } from '../matrix/sparse.js';
import { treePartition } from '../matrix/tree-partition.js';
import type { Determinant } from '../numerics/determinant.js';
import { invertDefinite } from '../pathsum/float/definite.js';
import { invertMerging, invertOnGroups } from '../pathsum/general.js';
import { GroupInverse } from '../pathsum/group-inverse.js';
import { blocksOf } from '../rings/blocks-of.js';
import type { SignedLog } from '../rings/ring.js';
import { type Exchange, exchangeFor, unitColumn } from './adapter.js';
import { checkPathLimit, type Path, type PathOptions, type PathSumStats } from './path-sum.js';

/**
 * The options of {@link blockPathSum}.
 * @category Path-sums
 */
export interface BlockPathSumOptions {
  /** Your own groups, which are used as they are. By default `treePartition(J)`, merged where a pivot is bad. */
  partition?: PartitionLike;
  /** The budget where the block graph has cycles, as for {@link pathSum}. */
  maxStates?: number;
  /** The most memory for the blocks; 4 GiB by default. */
  maxBytes?: number;
  /** Follows the sweep up the blocks and the one down. */
  onProgress?: ProgressCallback;
}

/**
 * The inverse of a matrix, as {@link blockPathSum} returns it. Indices are your own. For a `RingMatrix<T>`, vectors are
 * `T[]` and dense matrices `T[][]`.
 * @category Path-sums
 */
export interface BlockInverse<T = number, Vector = Float64Array, Dense = Matrix> {
  /** The groups in use. */
  readonly partition: Partition;
  /** The work done so far, in block operations. */
  readonly stats: PathSumStats;
  /** Entry (i, j) of the inverse. */
  get(i: number, j: number): T;
  /** The block with the rows of group p and the columns of group q, each in its group's order. */
  block(p: number, q: number): Dense;
  /** The diagonal of the inverse: for a precision matrix, the variances. */
  diagonal(): Vector;
  /** The x with J·x = b. */
  solve(b: ArrayLike<T>): Vector;
  /** The whole inverse, if it fits in `maxBytes`. */
  toMatrix(): Dense;
  /** det J, over a ring that commutes. One beyond the range of doubles is refused. */
  determinant(): T;
  /** det J as sign·exp(log), over a ring that commutes. */
  signedLogDeterminant(): SignedLog<T>;
  /** The simple paths from group q to group p, shortest first. Their values add up to `block(p, q)`. */
  paths(p: number, q: number, options?: PathOptions): Generator<Path<Dense>>;
  /** The simple cycles through group p, shortest first. Their values add up to the inverse of `block(p, p)`. */
  cycles(p: number, options?: PathOptions): Generator<Path<Dense>>;
}

class CheckedInverse<T, Vector, Dense> implements BlockInverse<T, Vector, Dense> {
  readonly partition: Partition;
  readonly #inverse: GroupInverse<T>;
  readonly #exchange: Exchange<T, Vector, Dense>;
  readonly #maxBytes: number;
  #determinant?: Determinant<T>;

  constructor(inverse: GroupInverse<T>, exchange: Exchange<T, Vector, Dense>, maxBytes: number) {
    this.partition = new Partition(inverse.grouping);
    this.#inverse = inverse;
    this.#exchange = exchange;
    this.#maxBytes = maxBytes;
  }

  get stats(): PathSumStats {
    return this.#inverse.sum.stats;
  }

  get(i: number, j: number): T {
    const { size, groupOf } = this.#inverse.grouping;
    const element = this.#inverse.sum.entry(
      groupOf[checkIndex(i, size, 'The row')],
      groupOf[checkIndex(j, size, 'The column')],
    );
    return this.#exchange.entryOut(this.#inverse.read(element, i, j), i, j);
  }

  block(p: number, q: number): Dense {
    return this.#dense(this.#inverse.sum.entry(this.#group(p, 'p'), this.#group(q, 'q')), p, q, 'read');
  }

  diagonal(): Vector {
    return this.#exchange.vectorOut(this.#inverse.diagonal());
  }

  solve(b: ArrayLike<T>): Vector {
    return this.#exchange.vectorOut(this.#inverse.solve(this.#exchange.vectorIn(b)));
  }

  toMatrix(): Dense {
    const { matrix } = this.#inverse;
    const bytes = 2 * blocksOf(matrix.ring).bytesPerEntry * matrix.size ** 2;
    checkBytes(bytes, this.#maxBytes, 'The dense inverse', 'Ask for blocks or the diagonal.');
    const all = identityOrder(matrix.size);
    const columns = Array.from(all, (j) => this.#inverse.solve(unitColumn(matrix, j)));
    return this.#exchange.denseOut(all, all, (i, j) => columns[j][i]);
  }

  determinant(): T {
    return (this.#determinant ??= this.#inverse.determinant()).value();
  }

  signedLogDeterminant(): SignedLog<T> {
    return (this.#determinant ??= this.#inverse.determinant()).signedLog();
  }

  paths(p: number, q: number, options: PathOptions = {}): Generator<Path<Dense>> {
    return this.#inverse.sum.paths(
      this.#group(p, 'p'),
      this.#group(q, 'q'),
      checkPathLimit(options),
      (term) => this.#dense(term, p, q, 'read'),
    );
  }

  cycles(p: number, options: PathOptions = {}): Generator<Path<Dense>> {
    return this.#inverse.sum.cycles(this.#group(p, 'p'), checkPathLimit(options), (term) =>
      this.#dense(term, p, p, 'readPivot'),
    );
  }

  #group(p: number, name: string): number {
    return checkIndex(p, this.partition.count, `The group ${name}`);
  }

  #dense(element: unknown, p: number, q: number, reader: 'read' | 'readPivot'): Dense {
    const [rows, columns] = [membersOf(this.#inverse.grouping, p), membersOf(this.#inverse.grouping, q)];
    return this.#exchange.denseOut(rows, columns, (a, b) =>
      this.#inverse[reader](element, rows[a], columns[b]),
    );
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
export function blockPathSum<T>(J: RingMatrix<T>, options?: BlockPathSumOptions): BlockInverse<T, T[], T[][]>;
export function blockPathSum(
  J: MatrixLike | RingMatrix<unknown>,
  options: BlockPathSumOptions = {},
): BlockInverse<unknown, unknown, unknown> {
  const {
    partition,
    maxStates,
    maxBytes = DEFAULT_MAX_BYTES,
    onProgress,
  } = checkOptions(options, ['partition', 'maxStates', 'maxBytes', 'onProgress']);
  const limits = {
    maxStates,
    maxBytes: checkLimit(maxBytes, 'maxBytes'),
    onProgress: checkCallback(onProgress, 'onProgress'),
  };
  const given = J instanceof RingMatrix ? J : squareMatrix(J);
  const exchange = exchangeFor(given);
  const { matrix } = exchange;
  const { grouping } =
    partition === undefined ? treePartition(matrix) : checkPartition(partition, matrix.size);
  const definite =
    given instanceof SparseMatrix && given.isSymmetric() && invertDefinite(given, grouping, limits);
  const invertGeneral = partition === undefined ? invertMerging : invertOnGroups;
  return new CheckedInverse<unknown, unknown, unknown>(
    definite instanceof GroupInverse ? definite : invertGeneral(matrix, grouping, limits),
    exchange,
    maxBytes,
  );
}
