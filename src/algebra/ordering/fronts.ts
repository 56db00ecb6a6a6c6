import { type Adjacency, inverseOrder, NONE } from '../graph/adjacency.js';
import type { Supernodes } from './supernodes.js';

/** All that the numerical work needs to know of the pattern. */
export interface Fronts extends Supernodes {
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
export function buildFronts({ size, start, neighbors }: Adjacency, nodes: Supernodes): Fronts {
  const { count, order, firstColumn, boundarySize, parent } = nodes;
  const place = inverseOrder(order);
  const supernodeOf = new Int32Array(size);
  // The same by variable, which saves a lookup for each entry.
  const ownerOf = new Int32Array(size);
  const boundaryStart = new Int32Array(count + 1);
  for (let s = 0; s < count; s++) {
    for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++) supernodeOf[j] = ownerOf[order[j]] = s;
    boundaryStart[s + 1] = boundaryStart[s] + boundarySize[s];
  }
  const boundary = new Int32Array(boundaryStart[count]);
  const inParent = new Int32Array(boundaryStart[count]);
  const next = boundaryStart.slice();
  const lastRow = new Int32Array(count).fill(NONE);

  for (let i = 0; i < size; i++) {
    const own = supernodeOf[i];
    for (let at = start[order[i]], end = start[order[i] + 1]; at < end; at++) {
      for (let s = ownerOf[neighbors[at]]; s < own && lastRow[s] !== i; s = parent[s]) {
        const p = parent[s];
        const inBoundary = next[p] - boundaryStart[p] - (lastRow[p] === i ? 1 : 0);
        inParent[next[s]] = (p === own ? i : firstColumn[p + 1] + inBoundary) - firstColumn[p];
        boundary[next[s]++] = lastRow[s] = i;
      }
    }
  }
  return { ...nodes, place, supernodeOf, boundaryStart, boundary, inParent };
}
