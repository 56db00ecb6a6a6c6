// Which fronts go to the kernels together. That follows from their sizes alone, and not from the number of threads.
import { identityOrder, NONE } from '../graph/adjacency.js';
import type { Supernodes } from './supernodes.js';

/** Fronts from `first` up to `end`, which go through the kernels in one call. */
export interface FrontRange {
  readonly first: number;
  readonly end: number;
  /** A whole subtree depends on no other front, so any thread may take it. */
  readonly isSubtree: boolean;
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

export function findBatches(nodes: Supernodes, panelStart: Float64Array): FrontRange[] {
  const roots = findSubtrees(nodes, panelStart);
  const starts = [...roots.keys(), nodes.count].sort((a, b) => b - a);
  const batches: FrontRange[] = [];
  for (let first = 0, end = 0; first < nodes.count; first = end) {
    const next = starts[starts.length - 1];
    if (first === next) end = roots.get(starts.pop()!)! + 1;
    else for (end++; end < next && panelStart[end + 1] - panelStart[first] <= BATCH_DOUBLES;) end++;
    batches.push({ first, end, isSubtree: first === next });
  }
  return batches;
}

/** Where the rows of each front's pivots begin, if all lie one after the other. */
export function panelStarts({ count, firstColumn, boundarySize }: Supernodes): Float64Array {
  const panelStart = new Float64Array(count + 1);
  for (let s = 0; s < count; s++) {
    const pivots = firstColumn[s + 1] - firstColumn[s];
    panelStart[s + 1] = panelStart[s] + pivots * (pivots + boundarySize[s]);
  }
  return panelStart;
}
