import { checkChoice, checkDistinctIndices } from '../arguments.js';
import { invalidInput } from '../errors.js';
import { identityOrder, type Adjacency } from '../graph/adjacency.js';
import { byDegree, byMeanFill, minimumDegreeOrder } from './minimum-degree.js';

/**
 * The order of elimination. `'amd'` is approximate minimum degree. `'amf'` is the same algorithm with pivots chosen
 * by approximate mean fill, which saves up to half the work on meshes. `'natural'` is the matrix's own order, and a
 * list gives the variables from first to last. `'auto'` is `'amf'`, except where the matrix's own order leaves next
 * to no room for fill.
 * @category Elimination
 */
export type Ordering = 'auto' | 'amd' | 'amf' | 'natural' | ArrayLike<number>;

/** Fill stays inside the envelope, and no order has fewer entries than the matrix itself. */
function hasTightEnvelope({ size, start, neighbors }: Adjacency): boolean {
  let envelope = size;
  for (let v = 0; v < size; v++)
    if (start[v] < start[v + 1]) envelope += Math.max(0, v - neighbors[start[v]]);
  return envelope <= (1.1 * (neighbors.length + size)) / 2;
}

export function orderOf(graph: Adjacency, ordering: Ordering): Int32Array {
  if (typeof ordering !== 'string') {
    const order = checkDistinctIndices(ordering, graph.size, 'ordering');
    if (order.length === graph.size) return order;
    throw invalidInput(`ordering has ${order.length} indices; list all ${graph.size} variables.`);
  }
  checkChoice(ordering, ['auto', 'amd', 'amf', 'natural'], 'ordering');
  const isNatural = ordering === 'natural' || (ordering === 'auto' && hasTightEnvelope(graph));
  if (isNatural) return identityOrder(graph.size);
  return minimumDegreeOrder(graph, ordering === 'amd' ? byDegree : byMeanFill);
}
