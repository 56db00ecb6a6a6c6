// The minimum degree ordering runs on the kernels. The algorithm is in kernels/minimum-degree.ts.
import { checkBytes } from '../../core/arguments.js';
import { startsOf } from '../../core/lists.js';
import { type Adjacency, denseLimit, NONE } from '../graph/adjacency.js';
import { heaps } from '../kernels/heaps.js';
import { BUCKETS } from '../kernels/minimum-degree.js';
import { RECORD_INTS } from '../kernels/quotient-graph.js';
import { type Counted, countInOrder } from './elimination-tree.js';

/** V8 optimizes a WebAssembly function only between calls, so each call orders just this many columns. */
const COLUMNS_PER_CALL = 1024;

/** The kernel names its vertices and lists by their places among the integers of the heap, in 31 bits. */
const MAX_BYTES = 2 ** 33 - 2 ** 28;

/** All but the dense rows, which would make each step linear. */
export function sparseVertices({ size, start }: Adjacency): Int32Array {
  const limit = denseLimit(size);
  const vertices = new Int32Array(size);
  let count = 0;
  for (let v = 0; v < size; v++) if (start[v + 1] - start[v] <= limit) vertices[count++] = v;
  return vertices.subarray(0, count);
}

/** A fill-reducing order that takes the `stages` one after another, and ends with the variables that are in none. */
export function minimumDegree(
  graph: Adjacency,
  score: 'degree' | 'mean-fill',
  stages: readonly Int32Array[] = [sparseVertices(graph)],
): Counted {
  const { size, start, neighbors } = graph;
  const ends = startsOf(stages.map(({ length }) => length));
  // The pool has room to spare, so that it is seldom compacted.
  const poolSize = Math.ceil(1.25 * neighbors.length) + 2 * size;
  const capacity = BUCKETS + poolSize + (5 + RECORD_INTS) * (size + 1);
  checkBytes(
    4 * capacity,
    MAX_BYTES,
    'The ordering',
    'Pass an ordering of your own, or use an iterative method.',
  );
  return heaps.useOnce(Math.ceil(capacity / 2), (kernels) => {
    const { ints } = kernels;
    const [starts, stageOf, results] = [0, size + 1, 2 * size + 1].map((at) => 2 * kernels.start + at);
    const lists = results + 3 * size + BUCKETS;
    ints.set(start, starts);
    ints.set(neighbors, lists);
    ints.fill(NONE, stageOf, results);
    stages.forEach((members, stage) => {
      ints.set(members, results + ends[stage]);
      for (let k = 0; k < members.length; k++) ints[stageOf + members[k]] = stage;
    });
    kernels.buildQuotientGraph(
      size,
      starts,
      stageOf,
      lists,
      RECORD_INTS * Math.ceil((lists + poolSize) / RECORD_INTS),
    );
    kernels.beginOrdering(size, ends[stages.length], score === 'mean-fill', results);
    let done = 0;
    for (const end of ends.subarray(1)) {
      kernels.beginStage(end);
      while (done < end) done = kernels.orderColumns(Math.min(end, done + COLUMNS_PER_CALL));
    }
    const [order, parent, counts] = [0, 1, 2].map((k) =>
      ints.slice(results + k * size, results + (k + 1) * size),
    );
    if (done === size) return { order, parent, counts };
    for (let v = 0; done < size; v++) if (ints[stageOf + v] === NONE) order[done++] = v;
    return countInOrder(graph, order);
  });
}
