import { checkLimit, checkOptions } from '../../core/arguments.js';

/**
 * The work that a path-sum has done so far.
 * @category Path-sums
 */
export interface PathSumStats {
  /** Entries of inverses of submatrices that were computed. */
  readonly states: number;
  /** Ring operations: inversions, and products, each with its addition. */
  readonly operations: number;
}

/**
 * A simple path or cycle, and what it adds to its sum.
 * @category Path-sums
 */
export interface Path<T> {
  /** The vertices in the order visited. A cycle ends with its first vertex again. */
  readonly vertices: number[];
  /** Its term of Theorem 2. */
  readonly value: T;
}

/**
 * How much of a list of paths to give.
 * @category Path-sums
 */
export interface PathOptions {
  /** The most paths. By default there is no limit. */
  limit?: number;
}

export function checkPathLimit(options: PathOptions): number {
  return checkLimit(checkOptions(options, ['limit']).limit ?? Infinity, 'limit');
}
