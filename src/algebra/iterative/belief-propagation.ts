import { addScaled } from '../dense/vector.js';
import { mirrorSlots } from '../graph/adjacency.js';
import { farLevels, isForest } from '../graph/traversal.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { iterate } from './iterate.js';
import { checkSettings, type IterativeOptions, type IterativeResult, type System } from './iteration.js';

/**
 * The result of {@link beliefPropagation}.
 * @category Walk-sums
 */
export interface BeliefPropagationResult extends IterativeResult {
  /** True on a forest. With cycles the variances miss walks, and are only approximate. */
  readonly varianceIsExact: boolean;
}

/** The message from t to s, (ΔJ, Δh), lies at the slot of entry (s, t). */
class Messages {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  private readonly precisions: Float64Array;
  private readonly potentials: Float64Array;
  private readonly mirror: Int32Array;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly diagonal: Float64Array,
    private readonly potential: Float64Array,
  ) {
    this.mean = new Float64Array(matrix.rows);
    this.variance = new Float64Array(matrix.rows);
    this.precisions = new Float64Array(matrix.entryCount);
    this.potentials = new Float64Array(matrix.entryCount);
    this.mirror = mirrorSlots(matrix.pattern);
  }

  /**
   * Updates the belief of s, and sends each neighbour the sum of the other neighbours' messages. Returns false if a
   * message has no positive precision.
   */
  send(s: number): boolean {
    const { precisions, potentials, mirror } = this;
    const { start, neighbors } = this.matrix.pattern;
    let precision = this.diagonal[s];
    let potential = this.potential[s];
    for (let at = start[s]; at < start[s + 1]; at++) {
      precision += precisions[at];
      potential += potentials[at];
    }
    if (!(precision > 4 * Number.EPSILON * this.diagonal[s])) return false;
    this.mean[s] = potential / precision;
    this.variance[s] = 1 / precision;
    for (let at = start[s]; at < start[s + 1]; at++) {
      if (neighbors[at] === s) continue;
      const gain = -this.matrix.values[at] / (precision - precisions[at]);
      precisions[mirror[at]] = gain * this.matrix.values[at];
      potentials[mirror[at]] = gain * (potential - potentials[at]);
    }
    return true;
  }
}

export function solveByMessages(system: System, options: IterativeOptions): BeliefPropagationResult {
  const settings = checkSettings(options, system.diagonal.length);
  const { precision, diagonal } = system;
  const { order } = farLevels(precision.pattern);
  const varianceIsExact = isForest(precision.pattern);
  let variance: Float64Array | undefined;

  const result = iterate(
    system,
    settings,
    (start, residual) => {
      // The messages find the way from the start to the mean.
      const messages = new Messages(precision, diagonal, residual);
      variance ??= messages.variance;
      let isSettled = false;
      return {
        step() {
          const before = messages.variance.slice();
          // In from the far ends, and out again.
          for (let k = order.length - 1; k >= 0; k--) if (!messages.send(order[k])) return undefined;
          for (let k = 0; k < order.length; k++) if (!messages.send(order[k])) return undefined;
          isSettled =
            varianceIsExact ||
            messages.variance.every((value, s) => Math.abs(value - before[s]) <= settings.tolerance * value);
          return addScaled(messages.mean.slice(), 1, start);
        },
        isSettled: () => isSettled,
      };
    },
    true,
  );
  return { ...result, varianceIsExact, ...(result.converged && { variance }) };
}
