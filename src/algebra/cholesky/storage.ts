// Where the numbers of each front lie.
import { findBatches, panelStarts, type FrontRange } from '../ordering/batches.js';
import { Stacks } from '../ordering/stacks.js';
import { frontCost, type Supernodes } from '../ordering/supernodes.js';

export interface Batch extends FrontRange {
  /** A subtree has a stack of its own, of this size. 0 for a batch on the main stack. */
  stackSize: number;
  /** The doubles for the inversion of its largest pivot block. */
  scratchSize: number;
  /** The sum of `frontCost`, to measure progress by. */
  cost: number;
}

export interface Storage {
  /** In the factor: the pivots' rows of U = Lᵀ, each as long as the front. */
  readonly panelStart: Float64Array;
  /** In its stack: the square front. */
  readonly frontStart: Float64Array;
  readonly batches: readonly Batch[];
  /** The doubles that the main stack needs at its peak. */
  readonly stackSize: number;
  /** The doubles for the panels and the scratch of the largest batch. */
  readonly largestBatch: number;
  readonly boundaryTotal: number;
}

export function planStorage(nodes: Supernodes): Storage {
  const { firstColumn, boundarySize, parent } = nodes;
  const pivotsOf = (s: number) => firstColumn[s + 1] - firstColumn[s];
  const sizeOf = (s: number) => pivotsOf(s) + boundarySize[s];
  const [panelStart, stacks] = [panelStarts(nodes), new Stacks(parent, (s) => sizeOf(s) * sizeOf(s))];
  const batches = findBatches(nodes, panelStart).map((range) => {
    const { first, end, isSubtree } = range;
    let [widest, cost] = [0, 0];
    for (let s = first; s < end; s++) {
      widest = Math.max(widest, pivotsOf(s));
      cost += frontCost(pivotsOf(s), boundarySize[s]);
    }
    return { first, end, isSubtree, stackSize: stacks.place(range), scratchSize: widest * widest, cost };
  });
  for (const batch of batches) stacks.finish(batch, batch.stackSize);
  const doublesOf = ({ first, end, scratchSize, stackSize }: Batch) =>
    panelStart[end] - panelStart[first] + scratchSize + stackSize;
  return {
    panelStart,
    frontStart: stacks.frontStart,
    batches,
    stackSize: stacks.mainSize,
    largestBatch: batches.reduce((most, batch) => Math.max(most, doublesOf(batch)), 0),
    boundaryTotal: nodes.boundarySize.reduce((sum, rows) => sum + rows, 0),
  };
}
