import { inverseOrder, type Adjacency } from '../graph/adjacency.js';
import { NONE } from './elimination-tree.js';
import { frontCost, type Supernodes } from './supernodes.js';

/** Where the numbers of each supernode lie. This follows from their sizes alone. */
export interface Storage {
  /** In the factor: the pivots' rows of U = Lᵀ, each as long as the front. */
  readonly panelStart: Float64Array;
  /** In the workspace: the square front. */
  readonly frontStart: Float64Array;
  /** The doubles that the fronts need at their peak. */
  readonly stackSize: number;
  /** The doubles that the inversion needs besides. */
  readonly scratchSize: number;
  readonly boundaryTotal: number;
  /** The sum of `frontCost`, to measure progress by. */
  readonly cost: number;
}

/**
 * A front is opened when its first child is done, so each child is added to it at once and no update waits. Then
 * fronts at even depths come and go as a stack, and so do those at odd depths, from the other end. The inversion
 * visits the supernodes backwards, which gives every front the same neighbours in time, so it uses the same places.
 */
export function planStorage({ count, firstColumn, boundarySize, parent }: Supernodes): Storage {
  const sizeOf = (s: number) => firstColumn[s + 1] - firstColumn[s] + boundarySize[s];
  const side = new Uint8Array(count);
  for (let s = count - 1; s >= 0; s--) side[s] = parent[s] === NONE ? 0 : 1 - side[parent[s]];
  const panelStart = new Float64Array(count + 1);
  const frontStart = new Float64Array(count).fill(NONE);
  const height = new Float64Array(2);
  let stackSize = 0;
  const open = (s: number) => {
    if (frontStart[s] !== NONE) return;
    frontStart[s] = height[side[s]];
    height[side[s]] += sizeOf(s) * sizeOf(s);
    stackSize = Math.max(stackSize, height[0] + height[1]);
  };

  let [scratchSize, boundaryTotal, cost] = [0, 0, 0];
  for (let s = 0; s < count; s++) {
    const pivots = firstColumn[s + 1] - firstColumn[s];
    open(s);
    if (parent[s] !== NONE) open(parent[s]);
    height[side[s]] = frontStart[s];
    panelStart[s + 1] = panelStart[s] + pivots * sizeOf(s);
    scratchSize = Math.max(scratchSize, pivots * (sizeOf(s) + pivots));
    boundaryTotal += boundarySize[s];
    cost += frontCost(pivots, boundarySize[s]);
  }
  for (let s = 0; s < count; s++)
    if (side[s]) frontStart[s] = stackSize - frontStart[s] - sizeOf(s) * sizeOf(s);
  return { panelStart, frontStart, stackSize, scratchSize, boundaryTotal, cost };
}

/** All that the numerical work needs to know of the pattern. */
export interface Fronts extends Supernodes, Storage {
  /** The column of each variable. */
  readonly place: Int32Array;
  readonly supernodeOf: Int32Array;
  /** Supernode s has the rows `boundary[boundaryStart[s]]` up to `boundaryStart[s + 1]`, ascending. */
  readonly boundaryStart: Int32Array;
  readonly boundary: Int32Array;
  /** For each of those rows, its place in the parent's front. */
  readonly inParent: Int32Array;
}

/** Row i is in the boundary of every supernode on the way from an entry (i, j) up to i's own. */
export function buildFronts(
  { size, start, neighbors }: Adjacency,
  nodes: Supernodes,
  storage: Storage,
): Fronts {
  const { count, order, firstColumn, boundarySize, parent } = nodes;
  const place = inverseOrder(order);
  const supernodeOf = new Int32Array(size);
  const boundaryStart = new Int32Array(count + 1);
  for (let s = 0; s < count; s++) {
    for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++) supernodeOf[j] = s;
    boundaryStart[s + 1] = boundaryStart[s] + boundarySize[s];
  }
  const boundary = new Int32Array(storage.boundaryTotal);
  const inParent = new Int32Array(storage.boundaryTotal);
  const next = boundaryStart.slice();
  const lastRow = new Int32Array(count).fill(NONE);

  for (let i = 0; i < size; i++) {
    const own = supernodeOf[i];
    for (let at = start[order[i]], end = start[order[i] + 1]; at < end; at++) {
      for (let s = supernodeOf[place[neighbors[at]]]; s < own && lastRow[s] !== i; s = parent[s]) {
        const p = parent[s];
        const inBoundary = next[p] - boundaryStart[p] - (lastRow[p] === i ? 1 : 0);
        inParent[next[s]] = (p === own ? i : firstColumn[p + 1] + inBoundary) - firstColumn[p];
        boundary[next[s]++] = lastRow[s] = i;
      }
    }
  }
  return { ...nodes, ...storage, place, supernodeOf, boundaryStart, boundary, inParent };
}
