import { Meter, type ProgressCallback } from '../../core/progress.js';
import type { Adjacency } from '../graph/adjacency.js';
import { fixedOrder, isScattered, type Ordering } from './ordering.js';
import { flopsOf, searchOrder } from './search.js';
import { breadthFirst } from './subgraph.js';
import { findSupernodes, type Supernodes } from './supernodes.js';

/** What elimination will do on a pattern, and what it will cost. */
export interface Plan extends Supernodes {
  /** The structural non-zeros of one triangle of the factor, with its diagonal. */
  readonly entries: number;
  /** The sum of the squared column counts. */
  readonly flops: number;
}

/** The plan for an undirected graph, which may list its diagonal. `overhead` is as for {@link findSupernodes}. */
export function planElimination(
  given: Adjacency,
  ordering: Ordering,
  onProgress?: ProgressCallback,
  overhead = 0,
): Plan {
  const meter = new Meter('ordering', 1, onProgress);
  const fixed = fixedOrder(given, ordering);
  const local = !fixed && isScattered(given) ? breadthFirst(given) : undefined;
  const counted = fixed ?? searchOrder(local ?? given, ordering);
  meter.finish();

  const analysisMeter = new Meter('analysis', 1, onProgress);
  const { order, parent, counts } = counted;
  let entries = 0;
  for (let j = 0; j < counts.length; j++) entries += counts[j];
  const plan = {
    ...findSupernodes(local ? order.map((v) => local.labels[v]) : order, parent, counts, overhead),
    entries,
    flops: flopsOf(counted),
  };
  analysisMeter.finish();
  return plan;
}
