import { startsOf } from '../../core/lists.js';
import { type Adjacency, composed, inverseOrder, NONE, owners } from '../graph/adjacency.js';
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
function listBoundaries(
  { size, start, neighbors }: Adjacency,
  fronts: Fronts,
  supernodeOfVariable: Int32Array,
): void {
  const { count, order, firstColumn, parent, supernodeOf, boundaryStart, boundary, inParent } = fronts;
  const next = boundaryStart.slice();
  const lastRow = new Int32Array(count).fill(NONE);
  for (let i = 0; i < size; i++) {
    const own = supernodeOf[i];
    for (let at = start[order[i]], end = start[order[i] + 1]; at < end; at++) {
      for (let s = supernodeOfVariable[neighbors[at]]; s < own && lastRow[s] !== i; s = parent[s]) {
        const p = parent[s];
        const inBoundary = next[p] - boundaryStart[p] - (lastRow[p] === i ? 1 : 0);
        inParent[next[s]] = (p === own ? i : firstColumn[p + 1] + inBoundary) - firstColumn[p];
        boundary[next[s]++] = lastRow[s] = i;
      }
    }
  }
}

export function buildFronts(graph: Adjacency, nodes: Supernodes): Fronts {
  const [place, boundaryStart] = [inverseOrder(nodes.order), startsOf(nodes.boundarySize)];
  const supernodeOf = owners({ size: nodes.count, start: nodes.firstColumn, neighbors: nodes.order });
  const [boundary, inParent] = [0, 1].map(() => new Int32Array(boundaryStart[nodes.count]));
  const fronts = { place, supernodeOf, boundaryStart, boundary, inParent, ...nodes };
  listBoundaries(graph, fronts, composed(supernodeOf, place));
  return fronts;
}
