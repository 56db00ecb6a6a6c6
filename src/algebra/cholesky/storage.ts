// Where the numbers of each front lie.
import { NONE } from '../graph/adjacency.js';
import { findBatches, panelStarts, type Run } from '../ordering/batches.js';
import { frontCost, type Supernodes } from '../ordering/supernodes.js';

export interface Batch extends Run {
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

/**
 * A front is opened when its first child is done, so each child is added to it at once and no update waits. Then
 * fronts at even depths come and go as a stack, and so do those at odd depths, from the other end. The inversion
 * visits the fronts backwards, which gives each the same neighbours in time, so it uses the same places.
 */
class Stacks {
  readonly frontStart: Float64Array;
  /** The heights of both ends of the main stack, and the peak of their sum. */
  readonly main = new Float64Array(3);
  /** The end that each front lies at. */
  readonly #side: Uint8Array;

  constructor(private readonly nodes: Supernodes) {
    const { count, parent } = nodes;
    this.frontStart = new Float64Array(count).fill(NONE);
    const side = (this.#side = new Uint8Array(count));
    for (let s = count - 1; s >= 0; s--) side[s] = parent[s] === NONE ? 0 : 1 - side[parent[s]];
  }

  #areaOf(s: number): number {
    const size = this.nodes.firstColumn[s + 1] - this.nodes.firstColumn[s] + this.nodes.boundarySize[s];
    return size * size;
  }

  #open(s: number, stack: Float64Array): void {
    if (this.frontStart[s] !== NONE) return;
    this.frontStart[s] = stack[this.#side[s]];
    stack[this.#side[s]] += this.#areaOf(s);
    stack[2] = Math.max(stack[2], stack[0] + stack[1]);
  }

  /** Gives the fronts of the next batch their distances from their ends, and the batch its sizes. */
  place(batch: Batch): void {
    const { firstColumn, boundarySize, parent } = this.nodes;
    const stack = batch.isSubtree ? new Float64Array(3) : this.main;
    for (let s = batch.first; s < batch.end; s++) {
      const pivots = firstColumn[s + 1] - firstColumn[s];
      this.#open(s, stack);
      if (parent[s] !== NONE) this.#open(parent[s], parent[s] < batch.end ? stack : this.main);
      stack[this.#side[s]] = this.frontStart[s];
      batch.scratchSize = Math.max(batch.scratchSize, pivots * pivots);
      batch.cost += frontCost(pivots, boundarySize[s]);
    }
    if (batch.isSubtree) batch.stackSize = stack[2];
  }

  /** Once all are placed, turns distances from the far end into offsets. */
  finish({ first, end, stackSize }: Batch): void {
    for (let s = first; s < end; s++)
      if (this.#side[s])
        this.frontStart[s] = (stackSize || this.main[2]) - this.frontStart[s] - this.#areaOf(s);
  }
}

export function planStorage(nodes: Supernodes): Storage {
  const [panelStart, stacks] = [panelStarts(nodes), new Stacks(nodes)];
  const batches = findBatches(nodes, panelStart).map(({ first, end, isSubtree }) => ({
    first,
    end,
    isSubtree,
    stackSize: 0,
    scratchSize: 0,
    cost: 0,
  }));
  for (const batch of batches) stacks.place(batch);
  for (const batch of batches) stacks.finish(batch);
  const doublesOf = ({ first, end, scratchSize, stackSize }: Batch) =>
    panelStart[end] - panelStart[first] + scratchSize + stackSize;
  return {
    panelStart,
    frontStart: stacks.frontStart,
    batches,
    stackSize: stacks.main[2],
    largestBatch: batches.reduce((most, batch) => Math.max(most, doublesOf(batch)), 0),
    boundaryTotal: nodes.boundarySize.reduce((sum, rows) => sum + rows, 0),
  };
}
