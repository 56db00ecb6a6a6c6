import { inverseOrder, type Adjacency } from '../graph/adjacency.js';
import { columnCounts, eliminationTree } from './elimination-tree.js';
import { orderOf, type Ordering } from './ordering.js';
import { Meter, type ProgressCallback } from './progress.js';
import { findSupernodes, type Supernodes } from './supernodes.js';

/** What elimination will do on a pattern, and what it will cost. */
export interface Plan extends Supernodes {
  /** The structural non-zeros of one triangle of the factor, with its diagonal. */
  readonly entries: number;
  /** The sum of the squared column counts. */
  readonly flops: number;
}

/** The plan for an undirected graph, which may list its diagonal. */
export function planElimination(graph: Adjacency, ordering: Ordering, onProgress?: ProgressCallback): Plan {
  const meter = new Meter('ordering', 1, onProgress);
  const order = orderOf(graph, ordering);
  meter.finish();

  const analysisMeter = new Meter('analysis', 1, onProgress);
  const place = inverseOrder(order);
  const parent = eliminationTree(graph, order, place);
  const counts = columnCounts(graph, order, place, parent);
  let [entries, flops] = [0, 0];
  for (let j = 0; j < counts.length; j++) {
    entries += counts[j];
    flops += counts[j] * counts[j];
  }
  const plan = { ...findSupernodes(order, parent, counts), entries, flops };
  analysisMeter.finish();
  return plan;
}
