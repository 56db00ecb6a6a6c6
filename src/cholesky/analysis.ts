import { checkBytes } from '../arguments.js';
import { inverseOrder, type Adjacency } from '../graph/adjacency.js';
import { columnCounts, eliminationTree } from '../elimination/elimination-tree.js';
import { buildFronts, planStorage, type Fronts, type Storage } from '../elimination/fronts.js';
import { orderOf, type Ordering } from '../elimination/ordering.js';
import { Meter, type ProgressCallback } from '../elimination/progress.js';
import { findSupernodes, type Supernodes } from '../elimination/supernodes.js';

/**
 * The size of a factor and the work to make it.
 * @category Cholesky
 */
export interface CholeskyStats {
  /** The number of variables. */
  readonly size: number;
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
const MAX_INDEX = 2 ** 31 - 2 ** 20;

function equal(a: Int32Array, b: Int32Array): boolean {
  if (a === b || a.length !== b.length) return a === b;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/**
 * What elimination will do on one pattern, as {@link analyzeCholesky} returns it. Pass it to {@link cholesky} for
 * any matrix of that pattern.
 * @category Cholesky
 */
export class CholeskyAnalysis {
  /** The size of the factor and the work to make it. */
  readonly stats: CholeskyStats;
  /** @internal The ordering that was asked for. */
  readonly ordering: Ordering;
  readonly #pattern: Adjacency;
  readonly #nodes: Supernodes;
  readonly #storage: Storage;
  #fronts?: Fronts;

  /** @internal */
  constructor(pattern: Adjacency, ordering: Ordering, onProgress?: ProgressCallback) {
    const meter = new Meter('ordering', 1, onProgress);
    const order = orderOf(pattern, ordering);
    meter.finish();

    const analysisMeter = new Meter('analysis', 1, onProgress);
    const place = inverseOrder(order);
    const parent = eliminationTree(pattern, order, place);
    const counts = columnCounts(pattern, order, place, parent);
    this.ordering = typeof ordering === 'string' ? ordering : order;
    this.#pattern = pattern;
    this.#nodes = findSupernodes(order, parent, counts);
    this.#storage = planStorage(this.#nodes);

    let [entries, flops] = [0, 0];
    for (let j = 0; j < counts.length; j++) {
      entries += counts[j];
      flops += counts[j] * counts[j];
    }
    const { panelStart, stackSize, scratchSize, boundaryTotal } = this.#storage;
    const bytes = 8 * (panelStart[this.#nodes.count] + stackSize + scratchSize + boundaryTotal);
    this.stats = Object.freeze({ size: pattern.size, entries, flops, supernodes: this.#nodes.count, bytes });
    analysisMeter.finish();
  }

  /** The variables in the order in which they are eliminated. */
  permutation(): Int32Array {
    return this.#nodes.order.slice();
  }

  /** @internal */
  fits({ start, neighbors }: Adjacency): boolean {
    return equal(start, this.#pattern.start) && equal(neighbors, this.#pattern.neighbors);
  }

  /** @internal The rows of the fronts, which are listed only once the factor is known to fit. */
  fronts(maxBytes: number): Fronts {
    const { stackSize, scratchSize, boundaryTotal } = this.#storage;
    const subject = `A factor of ${this.stats.entries} entries`;
    checkBytes(
      this.stats.bytes,
      maxBytes,
      subject,
      'Use another ordering or an iterative method, or raise maxBytes.',
    );
    checkBytes(
      8 * Math.max(stackSize + scratchSize, boundaryTotal),
      8 * MAX_INDEX,
      'The fronts',
      'Use an iterative method.',
    );
    return (this.#fronts ??= buildFronts(this.#pattern, this.#nodes, this.#storage));
  }
}
