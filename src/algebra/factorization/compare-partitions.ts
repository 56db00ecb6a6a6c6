import { checkFlag, checkOptions, DEFAULT_MAX_BYTES, isList } from '../../core/arguments.js';
import { hasCode, invalidInput, show } from '../../core/errors.js';
import { checkExecution, type ExecutionOptions } from '../../core/execution.js';
import { checkPartition, Partition, type PartitionLike, type PartitionSummary } from '../matrix/partition.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import { type MatrixLike, squareMatrix } from '../matrix/sparse.js';
import type { PathSumCost } from '../pathsum/cost.js';
import { Adapter } from './adapter.js';
import { sumOnPartition } from './block-path-sum.js';

/**
 * One row of {@link comparePartitions}.
 * @category Partitions
 */
export interface PartitionComparison
  extends PathSumCost, Pick<PartitionSummary, 'isForest' | 'largestBlock'> {
  /** The key that the partition was given under. */
  readonly name: string;
  /** With `measure`, the time of `blockPathSum` and its diagonal. It is absent if that would not fit, or was refused. */
  readonly seconds?: number;
  /** Why a partition that fits could not be timed: it has a singular pivot block, say. */
  readonly refusal?: string;
}

/** Short work is repeated for about this long, so that it is timed after the compiler has optimized it. */
const MEASURE_MILLISECONDS = 200;

function bestSeconds(work: () => unknown): number {
  let best = Infinity;
  for (const end = performance.now() + MEASURE_MILLISECONDS; performance.now() < end;) {
    const started = performance.now();
    work();
    best = Math.min(best, performance.now() - started);
  }
  return best / 1000;
}

/**
 * What the diagonal of the inverse would cost by path-sum on each of several partitions, without any arithmetic.
 *
 * @example
 * ```js
 * import { comparePartitions, Partition, thinMembrane } from 'pathsum';
 *
 * const J = thinMembrane(20, 6).precision;
 * const [scalar, rows] = comparePartitions(J, { scalar: Partition.uniform(120, 1), rows: Partition.uniform(120, 6) });
 * [scalar.flops === Infinity, rows.isForest]; // → [true, true]
 * ```
 * @category Partitions
 */
export function comparePartitions<T>(
  J: MatrixLike | RingMatrix<T>,
  partitions: Readonly<Record<string, PartitionLike>>,
  options: Pick<ExecutionOptions, 'maxBytes'> & {
    /** Also time each partition that fits in the budget of states and in `maxBytes`. */
    measure?: boolean;
  } = {},
): PartitionComparison[] {
  const measure = checkFlag(checkOptions(options, ['measure', 'maxBytes']).measure, 'measure');
  const { maxBytes = DEFAULT_MAX_BYTES } = checkExecution(options);
  if (
    typeof partitions !== 'object' ||
    partitions === null ||
    isList(partitions) ||
    partitions instanceof Partition
  )
    throw invalidInput(
      `The partitions are ${show(partitions)}; pass an object with a partition under each name.`,
    );
  const matrix = J instanceof RingMatrix ? J : squareMatrix(J);
  return Object.entries(partitions).map(([name, groups]) => {
    const partition = checkPartition(groups, matrix.rows);
    const { isForest, largestBlock, flops, bytes } = partition.describe(matrix);
    const row = { name, isForest, largestBlock, flops, bytes };
    if (!measure || !(bytes <= maxBytes && flops < Infinity)) return row;
    try {
      return {
        ...row,
        seconds: bestSeconds(() => sumOnPartition(Adapter.of(matrix), { partition, maxBytes }).diagonal()),
      };
    } catch (error) {
      if (hasCode(error, 'NOT_INVERTIBLE') || hasCode(error, 'LIMIT_EXCEEDED'))
        return { ...row, refusal: error.message };
      throw error;
    }
  });
}
