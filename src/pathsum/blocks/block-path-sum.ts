import type { Matrix } from 'ml-matrix';
import {
  checkBytes,
  checkIndex,
  checkLimit,
  checkNoOverflow,
  checkOptions,
  checkVector,
  DEFAULT_MAX_BYTES,
} from '../../arguments.js';
import { Block, toMatrix } from '../../dense/block.js';
import { unitVector } from '../../dense/vector.js';
import { take } from '../../graph/simple-paths.js';
import { squareMatrix, type MatrixLike } from '../../matrix/sparse.js';
import { checkPartition, Partition, type PartitionLike } from '../../partition/partition.js';
import { treePartition } from '../../partition/tree.js';
import type { Path, PathOptions, PathSumStats } from '../path-sum.js';
import { invertDefinite, invertMerging, invertOnGroups, type RealInverse } from './real-inverse.js';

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
}

/**
 * The inverse of a real matrix, as {@link blockPathSum} returns it. Indices are your own.
 * @category Path-sums
 */
export class BlockInverse {
  /** The groups in use. */
  readonly partition: Partition;
  readonly #inverse: RealInverse;

  /** @internal */
  constructor(inverse: RealInverse) {
    this.partition = new Partition(inverse.grouping);
    this.#inverse = inverse;
  }

  /** The work done so far, in block operations. */
  get stats(): PathSumStats {
    return this.#inverse.sum.stats;
  }

  /** Entry (i, j) of the inverse. */
  get(i: number, j: number): number {
    const { size, groupOf } = this.#inverse.grouping;
    const element = this.#inverse.sum.rawEntry(
      groupOf[checkIndex(i, size, 'The row')],
      groupOf[checkIndex(j, size, 'The column')],
    );
    return checkNoOverflow([this.#inverse.read(element, i, j)])[0];
  }

  /** The block with the rows of group p and the columns of group q, each in its group's order. */
  block(p: number, q: number): Matrix {
    const { count } = this.partition;
    const element = this.#inverse.sum.rawEntry(
      checkIndex(p, count, 'The group p'),
      checkIndex(q, count, 'The group q'),
    );
    return toMatrix(this.#inverse.toBlock(element, p, q));
  }

  /** The diagonal of the inverse: for a precision matrix, the variances. */
  diagonal(): Float64Array {
    return this.#inverse.diagonal();
  }

  /** The x with J·x = b. */
  solve(b: ArrayLike<number>): Float64Array {
    return checkNoOverflow(this.#inverse.solve(checkVector(b, this.partition.size, 'b')));
  }

  /** The whole inverse, if it fits in `maxBytes`. */
  toMatrix(): Matrix {
    const { size } = this.partition;
    checkBytes(
      16 * size * size,
      this.#inverse.options.maxBytes,
      'The dense inverse',
      'Ask for blocks or the diagonal.',
    );
    const whole = new Block(size, size);
    for (let j = 0; j < size; j++)
      this.solve(unitVector(size, j)).forEach((value, i) => whole.set(i, j, value));
    return toMatrix(whole);
  }

  /** The simple paths from group q to group p, shortest first. Their values add up to `block(p, q)`. */
  paths(p: number, q: number, options: PathOptions = {}): Generator<Path<Matrix>> {
    return take(this.#inverse.sum.paths(p, q, options), Infinity, ({ vertices, value }) => ({
      vertices,
      value: toMatrix(this.#inverse.toBlock(value, p, q)),
    }));
  }

  /** The simple cycles through group p, shortest first. Their values add up to the inverse of `block(p, p)`. */
  cycles(p: number, options: PathOptions = {}): Generator<Path<Matrix>> {
    return take(this.#inverse.sum.cycles(p, options), Infinity, ({ vertices, value }) => ({
      vertices,
      value: toMatrix(this.#inverse.toPivot(value, p)),
    }));
  }
}

/**
 * The inverse of a real square matrix, symmetric or not, by a path-sum over the blocks of a partition.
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
export function blockPathSum(J: MatrixLike, options: BlockPathSumOptions = {}): BlockInverse {
  const {
    partition,
    maxStates,
    maxBytes = DEFAULT_MAX_BYTES,
  } = checkOptions(options, ['partition', 'maxStates', 'maxBytes']);
  const matrix = squareMatrix(J);
  const { grouping } =
    partition === undefined ? treePartition(matrix) : checkPartition(partition, matrix.rows);
  const limits = { maxStates, maxBytes: checkLimit(maxBytes, 'maxBytes') };
  const invertGeneral = partition === undefined ? invertMerging : invertOnGroups;
  const definite = matrix.isSymmetric() && invertDefinite(matrix, grouping, limits);
  return new BlockInverse(typeof definite === 'object' ? definite : invertGeneral(matrix, grouping, limits));
}
