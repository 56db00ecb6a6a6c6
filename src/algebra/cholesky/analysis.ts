import { checkBytes, DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import type { ProgressCallback } from '../../core/progress.js';
import { type Adjacency, isSamePattern } from '../graph/adjacency.js';
import { buildFronts } from '../ordering/fronts.js';
import type { Ordering } from '../ordering/ordering.js';
import { type Plan, planElimination } from '../ordering/plan.js';
import { Side } from '../sparse/side.js';
import { buildSchedule, type Schedule } from './schedule.js';
import { planStorage, type Storage } from './storage.js';

/**
 * The size of a factor and the work to make it.
 * @category Elimination
 */
export interface CholeskyStats {
  /** The number of rows, which for a matrix of blocks counts blocks. */
  readonly size: number;
  /** The number of rows of scalars. */
  readonly scalars: number;
  /** The structural non-zeros of L, with its diagonal. */
  readonly entries: number;
  /** The operations of the factorization: the sum of the squared column counts. Inversion takes about twice that. */
  readonly flops: number;
  /** The number of dense fronts. */
  readonly supernodes: number;
  /** The memory for the factor and the workspace. `selectedInverse` takes up to as much again. */
  readonly bytes: number;
}

/** The most doubles of workspace, whose offsets are 32-bit, and the most rows of all boundaries. */
const MAX_INDEX = 2 ** 31 - 2 ** 25;

/**
 * What elimination will do on one pattern, as {@link analyzeCholesky} returns it. Pass it to {@link cholesky} for
 * any matrix of that pattern.
 * @category Elimination
 */
export interface CholeskyAnalysis {
  /** The size of the factor and the work to make it. */
  readonly stats: CholeskyStats;
  /** The variables in the order in which they are eliminated. In a matrix of blocks, these are the scalars. */
  permutation(): Int32Array;
}

export class Analysis implements CholeskyAnalysis {
  readonly stats: CholeskyStats;
  /** The ordering that was asked for. */
  readonly ordering: Ordering;
  readonly #pattern: Adjacency;
  readonly #plan: Plan;
  readonly #storage: Storage;
  #schedule?: Schedule;
  #widened?: Analysis;

  constructor(pattern: Adjacency, ordering: Ordering, onProgress?: ProgressCallback, blocks?: Side) {
    const size = blocks?.count ?? pattern.size;
    const { entries, flops, count } = (this.#plan = planElimination(pattern, ordering, {
      onProgress,
      blocks,
    }));
    const { panelStart, stackSize, largestBatch, boundaryTotal } = (this.#storage = planStorage(this.#plan));
    this.ordering = typeof ordering === 'string' ? ordering : Int32Array.from(ordering);
    this.#pattern = pattern;
    const bytes = 8 * (panelStart[count] + stackSize + largestBatch + boundaryTotal);
    this.stats = Object.freeze({ size, scalars: pattern.size, entries, flops, supernodes: count, bytes });
  }

  permutation(): Int32Array {
    return this.#plan.order.slice();
  }

  fits(pattern: Adjacency): boolean {
    return isSamePattern(pattern, this.#pattern);
  }

  /** The analysis of a pattern with room for more entries of the inverse. The last one is kept, since a fit asks again and again. */
  widened(pattern: Adjacency, onProgress?: ProgressCallback): Analysis {
    return (this.#widened = this.#widened?.fits(pattern)
      ? this.#widened
      : new Analysis(pattern, 'auto', onProgress));
  }

  /** The rows of the fronts are listed only once the factor is known to fit. */
  schedule(maxBytes = DEFAULT_MAX_BYTES): Schedule {
    const { stackSize, largestBatch, boundaryTotal } = this.#storage;
    const { bytes, entries } = this.stats;
    checkBytes(
      bytes,
      maxBytes,
      `A factor of ${entries} entries`,
      (say) =>
        `Raise ${say.option('maxBytes')}${say.inCode(', or use another ordering or an iterative method')}.`,
    );
    checkBytes(
      8 * Math.max(stackSize + largestBatch, boundaryTotal),
      8 * MAX_INDEX,
      'The fronts',
      'Use an iterative method.',
    );
    return (this.#schedule ??= buildSchedule(
      this.#pattern,
      buildFronts(this.#pattern, this.#plan),
      this.#storage,
    ));
  }
}

/** The analyses of the last few patterns of a family of matrices. */
export class Analyses {
  #recent: Analysis[] = [];

  of(pattern: Adjacency, onProgress?: ProgressCallback): Analysis {
    const analysis =
      this.#recent.find((earlier) => earlier.fits(pattern)) ?? new Analysis(pattern, 'auto', onProgress);
    // A prior, its posterior, and that with room for more covariances.
    this.#recent = [analysis, ...this.#recent.filter((earlier) => earlier !== analysis)].slice(0, 3);
    return analysis;
  }
}
