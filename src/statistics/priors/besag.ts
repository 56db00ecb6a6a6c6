import {
  type Adjacency,
  Analyses,
  componentsOf,
  countEdges,
  filled,
  Graph,
  SparseMatrix,
  sparseOf,
} from '../../algebra/index.js';
import { checkOptions } from '../../core/arguments.js';
import { invalidInput, show } from '../../core/errors.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { prior, type PriorOptions } from './prior.js';

/** The degrees on the diagonal and −1 on the edges. An island gets 1, which makes it proper. */
function laplacian(graph: Adjacency): SparseMatrix {
  const { size } = graph;
  const start = new Int32Array(size + 1);
  const neighbors = new Int32Array(2 * countEdges(graph) + size);
  const values = new Float64Array(neighbors.length).fill(-1);
  for (let v = 0, at = 0, end = 0; v < size; start[++v] = end) {
    const last = graph.start[v + 1];
    while (at < last && graph.neighbors[at] < v) neighbors[end++] = graph.neighbors[at++];
    // The graph of a matrix lists its diagonal.
    if (at < last && graph.neighbors[at] === v) at++;
    const diagonal = end++;
    while (at < last) neighbors[end++] = graph.neighbors[at++];
    neighbors[diagonal] = v;
    values[diagonal] = end - start[v] - 1 || 1;
  }
  return sparseOf(size, { size, start, neighbors }, values, true);
}

export function laplacianPrior(graph: Adjacency, options: PriorOptions, analyses?: Analyses): Gmrf {
  checkOptions(options, ['precision', 'scale']);
  const components = componentsOf(graph);
  const sizeOf = (p: number) => components.start[p + 1] - components.start[p];
  const members = components.members.filter((v) => sizeOf(components.groupOf[v]) > 1);
  const start = [0];
  for (let p = 0, end = 0; p < components.count; p++) {
    if (sizeOf(p) > 1) start.push((end += sizeOf(p)));
  }
  const constants = sparseOf(
    graph.size,
    { size: start.length - 1, start: Int32Array.from(start), neighbors: members },
    filled(members.length, 1),
  );
  return prior(
    { structure: laplacian(graph), factors: filled(graph.size, 1) },
    { nullVectors: constants, analyses },
    options,
  );
}

/** Priors on one graph share their analysis, whatever their precision. */
const sharedAnalyses = () => new Analyses();

/**
 * Besag's intrinsic model: neighbours differ little. It sums to zero on each connected component, and an island is
 * independent with variance 1 / precision. The sum is held only while nothing else fixes the level, so it does not outlive
 * `observe`: to keep it, `constrain` the sum, or use {@link fitLatentModel} with an intercept.
 *
 * @example
 * ```js
 * import { besag, Graph } from 'pathsum';
 *
 * besag(Graph.fromEdges(3, [[0, 1]]), { precision: 2 }).marginals().variance; // → [0.125, 0.125, 0.5]
 * ```
 * @category Models
 */
export function besag(graph: Graph, options: PriorOptions = {}): Gmrf {
  if (!(graph instanceof Graph))
    throw invalidInput(`The graph is ${show(graph)}; use parseGraph or Graph.fromEdges.`);
  return laplacianPrior(graph.adjacency, options, graph.memo.get(sharedAnalyses));
}
