import { checkFlag, checkOptions } from '../arguments.js';
import { show } from '../errors.js';
import { compress, neighborsOf, search, undirected } from '../graph/adjacency.js';
import { Graph } from '../graph/graph.js';
import { Scanner } from './scanner.js';
import { decode, parseError, type TextOrBytes } from './text.js';

interface Region {
  readonly id: string;
  readonly line: number;
  readonly neighbors: string[];
}

/** Both formats are a count, then for each region its id, its number of neighbours, and their ids. */
function readRegions(scanner: Scanner): Region[] {
  const hasMore = () => scanner.hasWord() || scanner.nextLine('#');
  const next = (what: string) => {
    if (hasMore()) return scanner.word();
    throw parseError(scanner.line, `the file ends before ${what}; pass all of it.`);
  };
  const count = (what: string) => {
    const word = next(what);
    if (/^\d+$/.test(word)) return Number(word);
    throw parseError(scanner.line, `found ${show(word)}; write ${what} there, as in an INLA or GAL file.`);
  };

  if (!scanner.nextLine('#')) throw parseError(1, 'the file is empty; pass an INLA or GAL graph.');
  let size = count('the number of regions');
  // GeoDa's header is "0 size file variable".
  if (size === 0 && scanner.hasWord()) for (size = count('the number of regions'); scanner.word(););
  const isOneLine = scanner.hasWord();

  const regions: Region[] = [];
  while (regions.length < size) {
    const id = next(`region ${regions.length + 1} of ${size}`);
    const region: Region = { id, line: scanner.line, neighbors: [] };
    const degree = count(`the number of neighbours of ${show(id)}`);
    while (region.neighbors.length < degree) region.neighbors.push(next(`the neighbours of ${show(id)} end`));
    if (!isOneLine && scanner.hasWord())
      throw parseError(
        region.line,
        `${show(id)} does not list the ${degree} neighbours that it announces; correct the count.`,
      );
    regions.push(region);
  }
  if (hasMore())
    throw parseError(
      scanner.line,
      `there are more than the ${size} regions announced; correct the first line.`,
    );
  return regions;
}

/** Ids that run from 0 or from 1 give the order themselves. */
function inOrder(regions: Region[]): Region[] {
  if (!regions.every(({ id }) => /^\d+$/.test(id))) return regions;
  const sorted = regions.toSorted((a, b) => Number(a.id) - Number(b.id));
  const base = Number(sorted[0]?.id);
  return base <= 1 && sorted.every(({ id }, v) => Number(id) === base + v) ? sorted : regions;
}

/**
 * Reads a neighbourhood graph in INLA's format or as GAL. Ids that run from 0 or from 1 give the order of the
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
  const regions = inOrder(readRegions(new Scanner(decode(input))));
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
      `${show(a.id)} lists ${show(b.id)}, which does not list it; correct that, or pass { symmetrize: true }.`,
    );
  }
  return new Graph(
    undirected(regions.length, from, to),
    regions.map(({ id }) => id),
  );
}
