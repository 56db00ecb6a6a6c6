import { Meter, type ProgressCallback } from '../../core/progress.js';
import { type Adjacency, composed, concatenate, identityOrder, NONE } from '../graph/adjacency.js';
import { countInOrder, entriesOf, flopsOf } from './elimination-tree.js';
import { minimumDegree, sparseVertices } from './minimum-degree.js';
import { fixedOrder, isScattered, type Ordering } from './ordering.js';
import { searchOrder } from './search.js';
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
  const nodes = findSupernodes(
    { order: local ? composed(local.labels, order) : order, parent, counts },
    overhead,
  );
  analysisMeter.finish();
  // A spread that comes first gives each object a shape of its own, and V8 then compiles every reader of it again.
  return { entries: entriesOf(counted), flops: flopsOf(counted), ...nodes };
}

/** The plan that eliminates all but the last `kept` vertices. Those form one more supernode, above all others. */
export function planPartialElimination(graph: Adjacency, kept: number, overhead: number): Plan {
  const size = graph.size - kept;
  const all = identityOrder(graph.size);
  // The kept vertices count as neighbours, so that the order avoids carrying many of them through many fronts.
  const sparse = sparseVertices(graph);
  const found = minimumDegree(graph, 'mean-fill', [
    sparse.filter((v) => v < size),
    sparse.filter((v) => v >= size),
  ]).order;
  const { order, parent, counts } = countInOrder(
    graph,
    concatenate(
      found.filter((v) => v < size),
      all.subarray(size),
    ),
  );
  const head = {
    order: order.subarray(0, size),
    parent: parent.slice(0, size).map((p) => (p < size ? p : NONE)),
    counts: counts.subarray(0, size),
  };
  const nodes = findSupernodes(head, overhead);
  return {
    count: nodes.count + 1,
    order: concatenate(nodes.order, all.subarray(size)),
    firstColumn: concatenate(nodes.firstColumn, [graph.size]),
    boundarySize: concatenate(nodes.boundarySize, [0]),
    parent: concatenate(
      nodes.parent.map((p) => (p === NONE ? nodes.count : p)),
      [NONE],
    ),
    entries: entriesOf(head),
    flops: flopsOf(head),
  };
}
