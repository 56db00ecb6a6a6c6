import { Meter, type ProgressCallback } from '../../core/progress.js';
import { type Adjacency, composed, concatenate, identityOrder, NONE } from '../graph/adjacency.js';
import { Side } from '../sparse/side.js';
import { type Counted, countInOrder, entriesOf, flopsOf } from './elimination-tree.js';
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

export interface PlanOptions {
  readonly onProgress?: ProgressCallback;
  /** As for {@link findSupernodes}. */
  readonly overhead?: number;
  /** How the vertices are cut into blocks, if they are the scalars of a matrix of blocks. */
  readonly blocks?: Side;
}

/** The order that a search finds. A scattered graph is first numbered afresh, so that the search reads nearby memory. */
function searchLocally(graph: Adjacency, ordering: Ordering, blockSize = 1): Counted {
  if (!isScattered(graph)) return searchOrder(graph, ordering, blockSize);
  const local = breadthFirst(graph);
  const { order, parent, counts } = searchOrder(local, ordering, blockSize);
  return { order: composed(local.labels, order), parent, counts };
}

/** Blocks with a smaller share of entries than this leave room for an order of the scalars to fill less. */
const FULL_SHARE = 0.75;
/** The search counts blocks and not their scalars, so it suits sizes that differ by at most this factor. */
const MAX_SIZE_RATIO = 3;

/** The order from a search on the graph of the blocks, which is far smaller, if they are nearly full and of like sizes. */
function searchOnBlocks(graph: Adjacency, ordering: Ordering, side: Side): Counted | undefined {
  const sizes = identityOrder(side.count).map((p) => side.sizeOf(p));
  const [least, most] = [
    sizes.reduce((a, b) => Math.min(a, b), Infinity),
    sizes.reduce((a, b) => Math.max(a, b), 0),
  ];
  if (most <= 1 || most > MAX_SIZE_RATIO * least) return undefined;
  const blocks = side.blockPattern(graph);
  const area = side.areaOf(blocks);
  if (graph.neighbors.length < FULL_SHARE * area) return undefined;
  const found = searchLocally(blocks, ordering, side.size / side.count);
  const order = side.expand(found.order);
  if (least < most || graph.neighbors.length < area) return countInOrder(graph, order);
  // The columns of a full block form a chain, in which each has one entry fewer than the one before.
  const [parent, counts] = [new Int32Array(side.size), new Int32Array(side.size)];
  for (let k = 0, j = 0; k < side.count; k++) {
    for (let a = 0; a < most; a++, j++) [parent[j], counts[j]] = [j + 1, most * found.counts[k] - a];
    parent[j - 1] = found.parent[k] === NONE ? NONE : most * found.parent[k];
  }
  return { order, parent, counts };
}

/** The plan for an undirected graph, which may list its diagonal. */
export function planElimination(
  graph: Adjacency,
  ordering: Ordering,
  { onProgress, overhead = 0, blocks }: PlanOptions = {},
): Plan {
  const meter = new Meter('ordering', 1, onProgress);
  const counted =
    fixedOrder(graph, ordering) ??
    (blocks && blocks.count < blocks.size ? searchOnBlocks(graph, ordering, blocks) : undefined) ??
    searchLocally(graph, ordering);
  meter.finish();

  const analysisMeter = new Meter('analysis', 1, onProgress);
  const nodes = findSupernodes(counted, overhead);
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
