import { type Adjacency, identityOrder, NONE } from '../graph/adjacency.js';
import type { Counted } from './elimination-tree.js';
import { byMeanFill, denseVertices, minimumDegree } from './minimum-degree.js';
import { BETWEEN, findSeparator } from './separator.js';
import { subgraph } from './subgraph.js';

/** Parts of this share of the graph, or of this size, are left to minimum degree, which does nearly as well there. */
const [SMALLEST_SHARE, SMALLEST_PART] = [1 / 10, 200];

/**
 * Nested dissection (George): a separator goes after the two sides, between which there is then no fill. Minimum degree
 * orders the parts that are left, knowing the separators around them (Pellegrini, Roman and Amestoy).
 */
export function dissect(graph: Adjacency): Counted {
  const isDense = denseVertices(graph);
  const placeOf = new Int32Array(graph.size).fill(NONE);
  const separators: Int32Array[] = [];
  const parts: Int32Array[] = [identityOrder(graph.size).filter((v) => !isDense[v])];
  for (let part; (part = parts.pop());) {
    if (part.length <= Math.max(SMALLEST_PART, SMALLEST_SHARE * graph.size)) continue;
    for (let k = 0; k < part.length; k++) placeOf[part[k]] = k;
    const side = findSeparator(subgraph(graph, part, placeOf));
    for (const v of part) placeOf[v] = NONE;
    const [first, second, between] = [0, 1, BETWEEN].map((which) => part.filter((_, k) => side[k] === which));
    if (first.length === 0 || second.length === 0) continue;
    separators.push(between);
    parts.push(first, second);
  }
  return minimumDegree(
    graph,
    byMeanFill,
    separators.reverse().flatMap((separator) => [...separator]),
  );
}
