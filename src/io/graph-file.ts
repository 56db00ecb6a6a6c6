import { compress, Graph, neighborsOf, search, undirected } from '../algebra/index.js';
import { checkFlag, checkOptions } from '../core/arguments.js';
import { hasCode, show, unlessRefused } from '../core/errors.js';
import { readLists, readPairs, type Region } from './regions.js';
import { decode, parseError, type TextOrBytes } from './text.js';

/** Ids that run from 0 or from 1 give the order themselves. */
export function inOrder(regions: Region[]): Region[] {
  if (!regions.every(({ id }) => /^\d+$/.test(id))) return regions;
  const sorted = regions.toSorted((a, b) => Number(a.id) - Number(b.id));
  const base = Number(sorted[0]?.id);
  return base <= 1 && sorted.every(({ id }, v) => Number(id) === base + v) ? sorted : regions;
}

/**
 * Reads a neighbourhood graph in INLA's format, as GAL or as GWT. Ids that run from 0 or from 1 give the order of the
 * vertices; any others stay in the order of their records. Either way `labels` has them.
 *
 * @example
 * ```js
 * import { parseGraph } from 'pathsum';
 *
 * parseGraph('3\n1 1 2\n2 2 1 3\n3 1 2\n').neighbors(1); // → [0, 2]
 * ```
 * @category Files
 */
export function parseGraph(
  input: TextOrBytes,
  options: {
    /** Join two regions if either lists the other. By default a one-sided neighbour is refused. */
    symmetrize?: boolean;
  } = {},
): Graph {
  const symmetrize = checkFlag(checkOptions(options, ['symmetrize']).symmetrize, 'symmetrize');
  const text = decode(input);
  try {
    return graphOfRegions(inOrder(readLists(text, true)), symmetrize);
  } catch (error) {
    if (!hasCode(error, 'PARSE_ERROR')) throw error;
    // Records that ignore line ends are taken only if they make a whole graph. Otherwise the first fault tells most.
    const graph = unlessRefused('PARSE_ERROR', () =>
      graphOfRegions(inOrder(readLists(text, false)), symmetrize),
    );
    const pairs = graph ? undefined : readPairs(text);
    if (pairs) return graphOfRegions(inOrder(pairs), symmetrize);
    if (graph) return graph;
    throw error;
  }
}

export function graphOfRegions(regions: Region[], symmetrize: boolean): Graph {
  const vertexOf = new Map<string, number>();
  regions.forEach(({ id, line }, v) => {
    if (vertexOf.has(id)) throw parseError(line, `${show(id)} has a second record; keep one.`);
    vertexOf.set(id, v);
  });
  const [from, to]: number[][] = [[], []];
  regions.forEach(({ id, line, neighbors }, v) => {
    for (const neighbor of neighbors) {
      const w = vertexOf.get(neighbor);
      if (w === undefined)
        throw parseError(line, `the neighbour ${show(neighbor)} of ${show(id)} has no record; add one.`);
      if (w === v) throw parseError(line, `${show(id)} lists itself as a neighbour; remove that.`);
      from.push(v);
      to.push(w);
    }
  });

  const listed = compress(regions.length, regions.length, from, to);
  const oneSided = symmetrize ? -1 : from.findIndex((v, k) => search(neighborsOf(listed, to[k]), v) < 0);
  if (oneSided >= 0) {
    const [a, b] = [regions[from[oneSided]], regions[to[oneSided]]];
    throw parseError(
      a.line,
      (say) =>
        `${show(a.id)} lists ${show(b.id)}, which does not list it; correct that, or pass ${say.option('symmetrize', true)}.`,
    );
  }
  return new Graph(
    undirected(regions.length, from, to),
    regions.map(({ id }) => id),
  );
}
