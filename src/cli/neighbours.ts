// The graph of --graph, from a neighbour list, an adjacency matrix or a list of edges.
import { filterEntries, type Graph, rowOf, squareMatrix } from '../algebra/index.js';
import { unlessRefused } from '../core/errors.js';
import { graphOfRegions, inOrder, parseGraph } from '../io/graph-file.js';
import { parseMatrixMarket } from '../io/matrix-market.js';
import { looksNumeric } from '../io/numerals.js';
import type { Region } from '../io/regions.js';
import { parseError } from '../io/text.js';
import { readEdgeList } from './edges.js';
import { isMatrixMarket, type Labelled, parseMatrix, read, squareIfCounted } from './files.js';
import { baseOf, type Flags, switchOf } from './flags.js';
import { report } from './progress.js';

function reportWeights(weights: ArrayLike<number>): void {
  if (new Set(Array.from(weights)).size > 1)
    report('The weights of the graph are ignored: all neighbours count alike.');
}

function fromAdjacency({ matrix, labels }: Labelled, base: number, symmetrize?: boolean): Graph {
  const names = labels ?? Array.from({ length: matrix.rows }, (_, v) => String(v + base));
  const edges = filterEntries(squareMatrix(matrix), (i, j, value) => i !== j && value !== 0);
  const regions = names.map((id, v) => ({
    id,
    line: v + 1,
    neighbors: Array.from(rowOf(edges, v).indices, (w) => names[w]),
  }));
  reportWeights(edges.values);
  return graphOfRegions(regions, !!symmetrize);
}

function fromEdges(text: string, known: Set<string | null>): Graph {
  const listed = readEdgeList(text, (name) => known.has(name));
  // A first pair that neither the data nor another edge mentions is a header, whatever its words.
  const isMentioned = (id: string) =>
    known.has(id) || looksNumeric(id) || listed.some(({ ends }, k) => k > 0 && ends.includes(id));
  const edges = listed[0]?.ends.some(isMentioned) ? listed : listed.slice(1);
  if (edges.length === 0) throw parseError(1, 'the file has no edges; pass the neighbours of the regions.');
  const regions = new Map<string, Region>();
  for (const { line, ends } of edges) {
    for (const id of ends) if (!regions.has(id)) regions.set(id, { id, line, neighbors: [] });
    regions.get(ends[0])!.neighbors.push(ends[1]);
  }
  reportWeights(edges.map(({ weight }) => weight));
  return graphOfRegions(inOrder([...regions.values()]), true);
}

export function readNeighbours(path: string, flags: Flags, regions: readonly (string | null)[] = []): Graph {
  const symmetrize = switchOf(flags, 'symmetrize');
  return read(path, (text) => {
    if (isMatrixMarket(path, text)) return fromAdjacency({ matrix: parseMatrixMarket(text) }, 1, symmetrize);
    // The neighbour lists begin with a count of regions, alone or after a 0, and have no commas.
    const top = /^[^#\n].*/m.exec(text)?.[0].trim() ?? '';
    if (/\.(graph|adj|gal|gwt)(\.gz)?$/i.test(path) || /^\d+$/.test(top))
      return parseGraph(text, { symmetrize });
    const listed = /[,;]/.test(top)
      ? undefined
      : unlessRefused('PARSE_ERROR', () => parseGraph(text, { symmetrize }));
    const table = unlessRefused('PARSE_ERROR', () => squareIfCounted(parseMatrix(path, text, {})));
    const { matrix } = table ?? {};
    const isAdjacency =
      matrix &&
      matrix.rows === matrix.columns &&
      (matrix.rows > 3 || matrix.diagonal().every((value) => value === 0));
    if (isAdjacency) return fromAdjacency(table!, baseOf(flags), symmetrize);
    return (
      listed ??
      (/^0\s+\d+\s+\D/.test(top) ? parseGraph(text, { symmetrize }) : fromEdges(text, new Set(regions)))
    );
  });
}
