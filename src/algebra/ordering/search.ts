// Which orderings are worth their time on a graph. The thresholds weigh the time to order against the operations
// saved, and were fitted on lattices, triangulations, point clouds and networks.
import type { Adjacency } from '../graph/adjacency.js';
import { Dissection } from './dissection.js';
import { type Counted, flopsOf } from './elimination-tree.js';
import { minimumDegree } from './minimum-degree.js';
import type { Ordering } from './ordering.js';

/** The operations at which the third to a half that thorough dissection saves pays for its own time. */
const dissectionPaysAt = ({ size, neighbors }: Adjacency) => 1e5 * size + 5000 * neighbors.length;
/** On a lattice, dissection by levels pays from this share of them on. */
const LEVELS_SHARE = 1 / 2;

/** Whether no vertex has many more neighbours than the mean. Otherwise levels are ragged, and cut badly. */
function isLatticeLike({ size, start, neighbors }: Adjacency): boolean {
  const limit = (1.5 * neighbors.length) / size;
  for (let v = 0; v < size; v++) if (start[v + 1] - start[v] > limit) return false;
  return true;
}

/** On a smaller lattice levels save less than they cost. On a five-point one, mean fill finds the diagonals itself. */
function isHeavy({ size, neighbors }: Adjacency): boolean {
  return neighbors.length > Math.max(1e6, 5.5 * size);
}

/**
 * The work grows as the cube of the width, and the time to order as the entries. In the plane the squared width is at
 * most a quarter of the entries; more means a third dimension, or shortcuts that bend the levels.
 */
function isWideIn2d({ neighbors }: Adjacency, width: number): boolean {
  return width ** 3 > 40 * neighbors.length && width ** 2 < 0.35 * neighbors.length;
}

/** Whether one dense front takes most of the work, as in a random graph, which has no small separators. */
function isNearlyDense(counts: Int32Array, flops: number): boolean {
  return counts.reduce((most, entries) => Math.max(most, entries), 0) ** 3 / 3 > 0.6 * flops;
}

function automatic(graph: Adjacency, blockSize: number): Counted {
  const isLattice = isLatticeLike(graph);
  const probed = isLattice && isHeavy(graph) ? new Dissection(graph) : undefined;
  // In the plane, levels save a quarter of the work, which a second ordering would use up.
  if (probed && isWideIn2d(graph, probed.width())) return probed.byLevels();

  const byFill = minimumDegree(graph, 'mean-fill');
  const flops = flopsOf(byFill);
  const worth = (flops * blockSize ** 3) / dissectionPaysAt(graph);
  if (worth <= (isLattice ? LEVELS_SHARE : 1) || isNearlyDense(byFill.counts, flops)) return byFill;
  const dissection = probed ?? new Dissection(graph);
  const dissected = worth > 1 ? dissection.thoroughly() : dissection.byLevels();
  return flopsOf(dissected) < flops ? dissected : byFill;
}

/** The order for an `ordering` that names a search. Each vertex stands for `blockSize` variables, on average. */
export function searchOrder(graph: Adjacency, ordering: Ordering, blockSize = 1): Counted {
  if (ordering === 'auto') return automatic(graph, blockSize);
  if (ordering === 'nested-dissection') return new Dissection(graph).thoroughly();
  return minimumDegree(graph, ordering === 'amd' ? 'degree' : 'mean-fill');
}
