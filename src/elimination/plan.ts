import { type Adjacency, inverseOrder } from '../graph/adjacency.js';
import { dissect } from './dissection.js';
import type { Counted } from './elimination-tree.js';
import { byDegree, byMeanFill, minimumDegree } from './minimum-degree.js';
import { fixedOrder, localLabels, type Ordering } from './ordering.js';
import { Meter, type ProgressCallback } from './progress.js';
import { subgraph } from './subgraph.js';
import { findSupernodes, type Supernodes } from './supernodes.js';

/** What elimination will do on a pattern, and what it will cost. */
export interface Plan extends Supernodes {
  /** The structural non-zeros of one triangle of the factor, with its diagonal. */
  readonly entries: number;
  /** The sum of the squared column counts. */
  readonly flops: number;
}

function withTotals({ order, parent, counts }: Counted) {
  let [entries, flops] = [0, 0];
  for (let j = 0; j < counts.length; j++) {
    entries += counts[j];
    flops += counts[j] * counts[j];
  }
  return { order, parent, counts, entries, flops };
}

function search(graph: Adjacency, ordering: Ordering): Counted {
  if (ordering === 'nested-dissection') return dissect(graph);
  return minimumDegree(graph, ordering === 'amd' ? byDegree : byMeanFill);
}

/** The operations at which the third to a half that dissection saves pays for its own time, as measured. */
const dissectionPaysAt = ({ size, neighbors }: Adjacency) => 1e5 * size + 5000 * neighbors.length;

/** The plan for an undirected graph, which may list its diagonal. `overhead` is as for {@link findSupernodes}. */
export function planElimination(
  given: Adjacency,
  ordering: Ordering,
  onProgress?: ProgressCallback,
  overhead = 0,
): Plan {
  const meter = new Meter('ordering', 1, onProgress);
  const fixed = fixedOrder(given, ordering);
  const labels = fixed ? undefined : localLabels(given);
  const graph = labels ? subgraph(given, labels, inverseOrder(labels)) : given;
  let best = withTotals(fixed ?? search(graph, ordering));
  if (
    ordering === 'auto' &&
    !fixed &&
    best.flops > dissectionPaysAt(graph) &&
    !isNearlyDense(best.counts, best.flops)
  ) {
    const dissected = withTotals(dissect(graph));
    if (dissected.flops < best.flops) best = dissected;
  }
  meter.finish();

  const analysisMeter = new Meter('analysis', 1, onProgress);
  const { order, parent, counts, entries, flops } = best;
  const plan = {
    ...findSupernodes(labels ? order.map((v) => labels[v]) : order, parent, counts, overhead),
    entries,
    flops,
  };
  analysisMeter.finish();
  return plan;
}

/** Whether one dense front takes most of the work, as in a random graph, which has no small separators. */
function isNearlyDense(counts: Int32Array, flops: number): boolean {
  return counts.reduce((most, entries) => Math.max(most, entries), 0) ** 3 / 3 > 0.6 * flops;
}
