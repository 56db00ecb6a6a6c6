import {
  checkIndex,
  checkIndices,
  checkIterable,
  checkList,
  checkOptions,
  checkSize,
} from '../../core/arguments.js';
import { invalidInput, show } from '../../core/errors.js';
import { Memo } from '../../core/memo.js';
import { BYTES, checkHeap, checkTable } from '../kernels/object-heap.js';
import { type Adjacency, neighborsOf, search, undirected } from './adjacency.js';
import { listOf } from './grouping.js';
import { componentsOf, countEdges, isForest } from './traversal.js';

/** Quoted so that Graphviz shows it as it is: no escapes, no entities. */
function quoted(label: string): string {
  const escaped = label.replace(/[\\"]/g, '\\$&').replace(/&/g, '&amp;');
  return `"${escaped.replace(/\r\n?|\n/g, '\\n').replace(/\p{Cc}/gu, ' ')}"`;
}

/**
 * An undirected graph on the vertices 0 … size − 1, without loops.
 *
 * @example
 * ```js
 * import { Graph } from 'pathsum';
 *
 * Graph.fromEdges(4, [[0, 1], [1, 2]]).components(); // → [[0, 1, 2], [3]]
 * ```
 * @category Graphs
 */
export class Graph {
  /** The number of vertices. */
  readonly size: number;
  /** The number of edges. */
  readonly edgeCount: number;
  /** @internal */
  readonly adjacency: Adjacency;
  /** @internal */
  readonly memo: Memo<Graph> = new Memo<Graph>(this);
  #labels?: readonly string[];

  /** @internal */
  constructor(adjacency: Adjacency, labels?: readonly string[]) {
    this.size = adjacency.size;
    this.edgeCount = countEdges(adjacency);
    this.adjacency = adjacency;
    this.#labels = labels && Object.freeze(labels);
  }

  /** A graph from pairs of vertices, in either direction. Repeats count once. */
  static fromEdges(
    size: number,
    edges: Iterable<ArrayLike<number>>,
    options: {
      /** A name for each vertex. */
      labels?: ArrayLike<string>;
    } = {},
  ): Graph {
    checkSize(size, 'size');
    const { labels } = checkOptions(options, ['labels']);
    if (labels && checkList(labels, 'labels').length !== size)
      throw invalidInput(`There are ${labels.length} labels; pass ${size}.`);
    const from: number[] = [];
    const to: number[] = [];
    for (const edge of checkIterable(edges, 'edges')) {
      const name = `edges[${from.length}]`;
      if (edge?.length !== 2) throw invalidInput(`${name} is ${show(edge)}; pass a pair of vertices.`);
      from.push(checkIndex(edge[0], size, `${name}[0]`));
      to.push(checkIndex(edge[1], size, `${name}[1]`));
      if (edge[0] === edge[1]) throw invalidInput(`${name} joins ${edge[0]} to itself; leave it out.`);
    }
    return new Graph(undirected(size, from, to), labels && Array.from(labels, String));
  }

  /** The name of each vertex: its id in a file, or else its index. */
  get labels(): readonly string[] {
    checkHeap(this.size, BYTES.slot + BYTES.object, 'labels of the graph', 'use the indices');
    return (this.#labels ??= Object.freeze(Array.from({ length: this.size }, (_, v) => String(v))));
  }

  /** The neighbours of a vertex, ascending. */
  neighbors(vertex: number): number[] {
    checkIndex(vertex, this.size, 'The vertex');
    return Array.from(neighborsOf(this.adjacency, vertex)).filter((w) => w !== vertex);
  }

  /** Each edge once, with its smaller vertex first. */
  edges(): [number, number][] {
    const edges: [number, number][] = [];
    for (let v = 0; v < this.size; v++)
      for (const w of neighborsOf(this.adjacency, v)) if (w > v) edges.push([v, w]);
    return edges;
  }

  /** The vertices of each connected component. */
  components(): number[][] {
    const components = componentsOf(this.adjacency);
    checkTable(components.count, this.size / (components.count || 1), 0, 'use a smaller graph');
    return Array.from({ length: components.count }, (_, p) => listOf(components, p));
  }

  /** Whether the graph has no cycle. */
  isForest(): boolean {
    return isForest(this.adjacency);
  }

  /** The graph in Graphviz's DOT language. Labels stay text. */
  toDot(
    options: {
      /** The vertices of a path or cycle to draw in red. */
      highlight?: ArrayLike<number>;
      /** Names to show instead of the graph's own. */
      labels?: ArrayLike<string>;
    } = {},
  ): string {
    const { highlight = [], labels = this.labels } = checkOptions(options, ['highlight', 'labels']);
    if (checkList(labels, 'labels').length !== this.size)
      throw invalidInput(`There are ${labels.length} labels; pass ${this.size}.`);
    const path = checkIndices(highlight, this.size, 'highlight');
    const marked = new Set(Array.from(path, String));
    path.subarray(1).forEach((w, k) => {
      const v = path[k];
      if (v !== w && search(neighborsOf(this.adjacency, v), w) < 0)
        throw invalidInput(`highlight goes from ${v} to ${w}, which is no edge; pass a path of the graph.`);
      marked.add(`${Math.min(v, w)} -- ${Math.max(v, w)}`);
    });
    const line = (item: string, ...attributes: string[]) => {
      if (marked.has(item)) attributes.push('color=red', 'penwidth=2.5');
      return `  ${item}${attributes.length ? ` [${attributes.join(', ')}]` : ''};\n`;
    };
    const vertices = Array.from(labels, (label, v) => line(String(v), `label=${quoted(String(label))}`));
    const edges = this.edges().map(([v, w]) => line(`${v} -- ${w}`));
    return `graph {\n${vertices.join('')}${edges.join('')}}\n`;
  }
}
