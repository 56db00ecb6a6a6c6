// Where the numbers of each front lie, and which fronts go to the kernels together. Both follow from sizes alone, and
// not from the number of threads.
import { identityOrder, NONE } from '../graph/adjacency.js';
import { frontCost, type Supernodes } from '../ordering/supernodes.js';

/** Fronts from `first` up to `end`, which go through the kernels in one call. */
export interface Batch {
  readonly first: number;
  readonly end: number;
  /** A subtree has a stack of its own, of this size, so any thread may take it. 0 for a batch on the main stack. */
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

/** A batch's panels pass through the heap. This many doubles, with its fronts, stay in the second or third cache. */
const BATCH_DOUBLES = 2 ** 17;
/** A smaller subtree is not worth handing to a thread. */
const SMALLEST_SUBTREE = BATCH_DOUBLES / 16;

/** For the first front of each subtree that is a batch, its root. */
function findSubtrees({ count, parent }: Supernodes, panelStart: Float64Array): Map<number, number> {
  const first = identityOrder(count);
  for (let s = 0; s < count; s++)
    if (parent[s] !== NONE) first[parent[s]] = Math.min(first[parent[s]], first[s]);
  const roots = new Map<number, number>();
  for (let s = count - 1; s >= 0; s--) {
    const doubles = panelStart[s + 1] - panelStart[first[s]];
    if (doubles > BATCH_DOUBLES) continue;
    if (doubles >= SMALLEST_SUBTREE) roots.set(first[s], s);
    s = first[s];
  }
  return roots;
}

function findBatches(nodes: Supernodes, panelStart: Float64Array): Batch[] {
  const roots = findSubtrees(nodes, panelStart);
  const starts = [...roots.keys(), nodes.count].sort((a, b) => b - a);
  const batches: Batch[] = [];
  for (let first = 0, end = 0; first < nodes.count; first = end) {
    const next = starts[starts.length - 1];
    if (first === next) end = roots.get(starts.pop()!)! + 1;
    else for (end++; end < next && panelStart[end + 1] - panelStart[first] <= BATCH_DOUBLES;) end++;
    batches.push({ first, end, stackSize: first === next ? 1 : 0, scratchSize: 0, cost: 0 });
  }
  return batches;
}

/**
 * A front is opened when its first child is done, so each child is added to it at once and no update waits. Then
 * fronts at even depths come and go as a stack, and so do those at odd depths, from the other end. The inversion
 * visits the fronts backwards, which gives each the same neighbours in time, so it uses the same places.
 */
export function planStorage(nodes: Supernodes): Storage {
  const { count, firstColumn, boundarySize, parent } = nodes;
  const panelStart = new Float64Array(count + 1);
  const area = new Float64Array(count);
  const side = new Uint8Array(count);
  let boundaryTotal = 0;
  for (let s = 0; s < count; s++) {
    const pivots = firstColumn[s + 1] - firstColumn[s];
    panelStart[s + 1] = panelStart[s] + pivots * (pivots + boundarySize[s]);
    area[s] = (pivots + boundarySize[s]) ** 2;
    boundaryTotal += boundarySize[s];
  }
  for (let s = count - 1; s >= 0; s--) side[s] = parent[s] === NONE ? 0 : 1 - side[parent[s]];

  const batches = findBatches(nodes, panelStart);
  const frontStart = new Float64Array(count).fill(NONE);
  // The heights of both ends, and the peak of their sum.
  const [main, own] = [new Float64Array(3), new Float64Array(3)];
  const open = (s: number, stack: Float64Array) => {
    if (frontStart[s] !== NONE) return;
    frontStart[s] = stack[side[s]];
    stack[side[s]] += area[s];
    stack[2] = Math.max(stack[2], stack[0] + stack[1]);
  };
  let largestBatch = 0;
  for (const batch of batches) {
    const stack = batch.stackSize ? own.fill(0) : main;
    for (let s = batch.first; s < batch.end; s++) {
      const pivots = firstColumn[s + 1] - firstColumn[s];
      open(s, stack);
      if (parent[s] !== NONE) open(parent[s], parent[s] < batch.end ? stack : main);
      stack[side[s]] = frontStart[s];
      batch.scratchSize = Math.max(batch.scratchSize, pivots * pivots);
      batch.cost += frontCost(pivots, boundarySize[s]);
    }
    batch.stackSize &&= own[2];
    largestBatch = Math.max(
      largestBatch,
      panelStart[batch.end] - panelStart[batch.first] + batch.scratchSize + batch.stackSize,
    );
  }
  for (const { first, end, stackSize } of batches)
    for (let s = first; s < end; s++)
      if (side[s]) frontStart[s] = (stackSize || main[2]) - frontStart[s] - area[s];
  return { panelStart, frontStart, batches, stackSize: main[2], largestBatch, boundaryTotal };
}
