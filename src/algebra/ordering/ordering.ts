import { checkChoice, checkDistinctIndices, isList } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { type Adjacency, identityOrder } from '../graph/adjacency.js';
import { countByRows, type Counted, countInOrder } from './elimination-tree.js';

/**
 * The order of elimination. `'amd'` is approximate minimum degree. `'amf'` is the same algorithm with pivots chosen
 * by approximate mean fill, which saves up to half the work on meshes. `'nested-dissection'` takes longer to find,
 * and saves up to half again in three dimensions. `'natural'` is the matrix's own order, and a list gives the variables
 * from first to last: for a matrix of blocks, either the blocks or all their scalars. `'auto'` keeps the matrix's own order where that leaves next to no room for fill; otherwise it
 * takes `'amf'`, or dissection where the work is large enough to pay for it.
 * @category Elimination
 */
export type Ordering = 'auto' | 'amd' | 'amf' | 'nested-dissection' | 'natural' | ArrayLike<number>;

/** Fill stays inside the envelope, so one within a tenth of the matrix's own entries leaves no order much to save. */
function hasTightEnvelope({ size, start, neighbors }: Adjacency): boolean {
  let envelope = size;
  for (let v = 0; v < size; v++)
    if (start[v] < start[v + 1]) envelope += Math.max(0, v - neighbors[start[v]]);
  return envelope <= (1.1 * (neighbors.length + size)) / 2;
}

/** An ordering that is safe to keep. A list is checked later, against its matrix. */
export function copyOfOrdering(ordering?: Ordering): Ordering | undefined {
  return typeof ordering !== 'string' && isList(ordering) ? Array.from(ordering) : ordering;
}

export function checkOrder(ordering: ArrayLike<number>, size: number): Int32Array {
  const order = checkDistinctIndices(ordering, size, 'ordering');
  if (order.length === size) return order;
  throw invalidInput(`ordering has ${order.length} indices; list all ${size} variables.`);
}

/** The order, unless it must be searched for. */
export function fixedOrder(graph: Adjacency, ordering: Ordering): Counted | undefined {
  if (typeof ordering !== 'string') return countInOrder(graph, checkOrder(ordering, graph.size));
  checkChoice(ordering, ['auto', 'amd', 'amf', 'nested-dissection', 'natural'], 'ordering');
  if (ordering === 'natural') return countInOrder(graph, identityOrder(graph.size));
  return ordering === 'auto' && hasTightEnvelope(graph) ? countByRows(graph) : undefined;
}

/** The arrays of a search on this many vertices fit in a cache, in any order. */
const CACHED_VERTICES = 2 ** 14;

/** Whether neighbours are numbered so far apart that a search would wait for memory. */
export function isScattered({ size, start, neighbors }: Adjacency): boolean {
  let distance = 0;
  for (let v = 0; v < size; v++) if (start[v] < start[v + 1]) distance += Math.abs(neighbors[start[v]] - v);
  return size > CACHED_VERTICES && distance > (size * size) / 8;
}
