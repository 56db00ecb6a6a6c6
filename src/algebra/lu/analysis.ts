// All that lu decides from the pattern and the matching. Vertex v of the graph is row v with its matched column.
//
// The strong components of that graph give the block triangular form (Duff and Reid). Only the diagonal blocks are
// factorized, and each becomes one tree of fronts. The entries between them take part in solves alone.
import { checkBytes } from '../../core/arguments.js';
import type { ExecutionOptions } from '../../core/execution.js';
import {
  type Adjacency,
  bothWays,
  composed,
  compress,
  concatenate,
  filterPattern,
  inverseOrder,
  isSamePattern,
  NONE,
  owners,
  sortByKey,
} from '../graph/adjacency.js';
import { strongComponents } from '../graph/strong-components.js';
import { buildFronts, type Fronts } from '../ordering/fronts.js';
import type { Ordering } from '../ordering/ordering.js';
import { type Plan, planElimination, planPartialElimination } from '../ordering/plan.js';
import { blocksOf } from '../rings/blocks-of.js';
import type { Blocks } from '../rings/blocks.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { Side } from '../sparse/side.js';

export interface EliminationOptions extends ExecutionOptions {
  ordering?: Ordering;
  /** How the rows are cut, for a matrix of blocks. */
  blocks?: Side;
  /** It is given up when the factor and the next front would have more entries than this. */
  maxEntries?: number;
  /** Whether to give up at a pivot, because another method would be quicker from there on. */
  givesUpAt?(pivot: unknown): boolean;
}

/** What a caller needs beyond solves and determinants. */
export interface Demands {
  /** Entries of the inverse that must lie inside the fronts. */
  readonly wanted?: Adjacency;
  /** This many rows and columns at the end are not eliminated, which leaves their Schur complement. */
  readonly kept?: number;
}

/** Some of the entries of a pattern, and the slots that they have in it. */
export interface Part {
  readonly pattern: Adjacency;
  readonly slots: Int32Array;
}

/** The block triangular form and the order. The rows of the fronts take memory, so they are listed only by `complete`. */
export interface LuPlan {
  readonly pattern: Adjacency;
  readonly columnOfRow: Int32Array;
  readonly vertexOfColumn: Int32Array;
  /** Undefined unless some entry lies between two diagonal blocks. */
  readonly coupled?: {
    readonly blockOf: Int32Array;
    readonly inside: Part;
    readonly between: Part;
  };
  readonly plan: Plan;
  complete(this: void): LuAnalysis;
}

export interface LuAnalysis extends LuPlan {
  /** The diagonal block of each vertex. A row has entries only in its own block and in earlier ones. */
  readonly blockOf: Int32Array;
  /**
   * Where wanted or kept entries have joined them, the strong components of the matrix itself. It stays block triangular as
   * it is eliminated, so entries between these may grow without harm, and no pivot is compared with them.
   */
  readonly componentOf?: Int32Array;
  readonly fronts: Fronts;
  /** The fronts that are eliminated. With kept variables there is one more, which holds those. */
  readonly count: number;
  /** The first and the last front of each block in turn. Without coupling, all fronts count as one block. */
  readonly ranges: Int32Array;
  /** The slots of the matrix, front by front, and then those between blocks. */
  readonly entries: { readonly start: Int32Array; readonly order: Int32Array };
  readonly rowOfSlot: Int32Array;
}

export function checkFactorBytes<T>(
  entries: number,
  { bytesPerEntry }: Blocks<T>,
  { maxBytes }: ExecutionOptions,
): void {
  checkBytes(
    bytesPerEntry * entries,
    maxBytes,
    `A factor and fronts of ${entries} entries`,
    (say) => `Raise ${say.option('maxBytes')}${say.inCode(', or use another ordering')}.`,
  );
}

/** The entries of the factor and of its largest front, if no pivot is delayed. */
export function plannedEntries({ entries, boundarySize }: Plan): number {
  return 2 * entries + boundarySize.reduce((most, rows) => Math.max(most, rows * rows), 0);
}

/** The entries inside the diagonal blocks and those between them. An opaque diagonal entry gives a size, so it is in both. */
function splitAtBlocks(
  { size, start, neighbors }: Adjacency,
  blockOf: Int32Array,
  vertexOfColumn: Int32Array,
  isOpaque = false,
) {
  const blockOfColumn = composed(blockOf, vertexOfColumn);
  const [insideStart, betweenStart] = [new Int32Array(size + 1), new Int32Array(size + 1)];
  const [insideSlots, betweenSlots] = [new Int32Array(neighbors.length), new Int32Array(neighbors.length)];
  for (let i = 0, inside = 0, between = 0; i < size; i++) {
    for (let at = start[i], end = start[i + 1], block = blockOf[i]; at < end; at++) {
      const isInside = blockOfColumn[neighbors[at]] === block;
      if (isInside || (isOpaque && neighbors[at] === i)) insideSlots[inside++] = at;
      if (!isInside) betweenSlots[between++] = at;
    }
    insideStart[i + 1] = inside;
    betweenStart[i + 1] = between;
  }
  function part(starts: Int32Array, room: Int32Array): Part {
    const slots = room.subarray(0, starts[size]);
    return { pattern: { size, start: starts, neighbors: composed(neighbors, slots) }, slots };
  }
  return { blockOf, inside: part(insideStart, insideSlots), between: part(betweenStart, betweenSlots) };
}

/** The strong components of the matrix among the vertices that are eliminated, if there are several. */
function componentsOf(directed: Adjacency, eliminated: number): Int32Array | undefined {
  const componentOf = strongComponents(
    eliminated < directed.size
      ? filterPattern(directed, (v, w) => v < eliminated && w < eliminated).pattern
      : directed,
  );
  return componentOf.subarray(0, eliminated).some((c) => c !== componentOf[0]) ? componentOf : undefined;
}

/** The graph of the diagonal blocks, made undirected, and the entries between them. */
function graphOfBlocks<T>(
  matrix: CompressedRows<T>,
  vertexOfColumn: Int32Array,
  { wanted, kept = 0 }: Demands,
) {
  const { ring, size, pattern } = matrix;
  const isMoved = vertexOfColumn.some((v, j) => v !== j);
  if (!isMoved && !wanted && matrix.hasSymmetricPattern) return { graph: pattern };
  const directedOf = ({ start, neighbors }: Adjacency) => ({
    size,
    start,
    neighbors: isMoved ? composed(vertexOfColumn, neighbors) : neighbors,
  });
  let directed = directedOf(pattern);
  const componentOf = (wanted || kept) && ring.norm ? componentsOf(directed, size - kept) : undefined;
  if (wanted) {
    // Σ[i, j] lies inside the fronts, or is zero by the order of the blocks, wherever J[j, i] is in the pattern.
    const to = composed(vertexOfColumn, owners(wanted));
    directed = compress(
      size,
      size,
      concatenate(owners(directed), wanted.neighbors),
      concatenate(directed.neighbors, to),
    );
  }
  const blockOf = kept ? undefined : strongComponents(directed);
  if (!blockOf?.some(Boolean)) return { graph: bothWays(directed), componentOf };
  const coupled = splitAtBlocks(pattern, blockOf, vertexOfColumn, !!ring.shape);
  const inside =
    wanted || ring.shape
      ? filterPattern(directed, (v, w) => blockOf[v] === blockOf[w]).pattern
      : directedOf(coupled.inside.pattern);
  return {
    graph: bothWays(inside),
    coupled: inside.neighbors.length < directed.neighbors.length ? coupled : undefined,
    componentOf,
  };
}

/** The root of the tree of each vertex. */
function rootsOfVertices({ count, parent, supernodeOf, place }: Fronts): Int32Array {
  const rootOf = new Int32Array(count);
  for (let s = count - 1; s >= 0; s--) rootOf[s] = parent[s] === NONE ? s : rootOf[parent[s]];
  return composed(composed(rootOf, supernodeOf), place);
}

function rangesOfBlocks({ count, parent, order, firstColumn }: Fronts, blockOf: Int32Array): Int32Array {
  const ranges = new Int32Array(2 * parent.reduce((roots, p) => roots + Number(p === NONE), 0));
  for (let s = 0, first = 0; s < count; s++) {
    if (parent[s] !== NONE) continue;
    const at = 2 * blockOf[order[firstColumn[s]]];
    ranges[at] = first;
    ranges[at + 1] = s;
    first = s + 1;
  }
  return ranges;
}

/** A part of a matrix. */
export function partOf<T>(matrix: CompressedRows<T>, { pattern, slots }: Part): CompressedRows<T> {
  return new CompressedRows(pattern, matrix.values.pick(slots));
}

export function planLu<T>(
  matrix: CompressedRows<T>,
  columnOfRow: Int32Array,
  options: EliminationOptions,
  demands: Demands = {},
  blocks: Blocks<unknown> = blocksOf(matrix.ring),
): LuPlan {
  const { pattern } = matrix;
  const vertexOfColumn = inverseOrder(columnOfRow);
  const { graph, coupled, componentOf } = graphOfBlocks(matrix, vertexOfColumn, demands);
  const plan = demands.kept
    ? planPartialElimination(graph, demands.kept, blocks.frontOverhead)
    : planElimination(graph, options.ordering ?? 'auto', {
        onProgress: options.onProgress,
        overhead: blocks.frontOverhead,
        blocks: options.blocks,
      });

  const blockOf = coupled?.blockOf;
  let analysis: LuAnalysis | undefined;
  const complete = () => (analysis ??= listFronts());

  function listFronts(): LuAnalysis {
    checkFactorBytes(plannedEntries(plan), blocks, options);
    const fronts = buildFronts(graph, plan);
    const { place, supernodeOf } = fronts;
    const count = fronts.count - (demands.kept ? 1 : 0);
    const rowOfSlot = owners(pattern);
    // An entry joins the first front that eliminates its row or its column.
    const frontOfSlot = new Int32Array(rowOfSlot.length);
    for (let at = 0; at < frontOfSlot.length; at++) {
      const v = rowOfSlot[at];
      const w = vertexOfColumn[pattern.neighbors[at]];
      frontOfSlot[at] =
        blockOf && blockOf[v] !== blockOf[w] ? count : supernodeOf[Math.min(place[v], place[w])];
    }
    return {
      pattern,
      columnOfRow,
      vertexOfColumn,
      plan,
      fronts,
      count,
      rowOfSlot,
      componentOf,
      blockOf: blockOf ?? rootsOfVertices(fronts),
      coupled,
      complete,
      ranges: blockOf ? rangesOfBlocks(fronts, blockOf) : Int32Array.of(0, count - 1),
      entries: sortByKey(frontOfSlot, count + 1),
    };
  }
  return { pattern, columnOfRow, vertexOfColumn, coupled, plan, complete };
}

export function fitsLu(analysis: LuPlan, pattern: Adjacency, columnOfRow: Int32Array): boolean {
  return (
    isSamePattern(analysis.pattern, pattern) && columnOfRow.every((j, i) => j === analysis.columnOfRow[i])
  );
}
