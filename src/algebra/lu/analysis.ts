// All that lu decides from the pattern and the matching. Vertex v of the graph is row v with its matched column.
//
// The strong components of that graph give the block triangular form (Duff and Reid). Only the diagonal blocks are
// factorized, and each becomes one tree of fronts. The entries between them take part in solves alone.
import { checkBytes } from '../../core/arguments.js';
import type { ExecutionOptions } from '../../core/execution.js';
import {
  type Adjacency,
  composed,
  compress,
  concatenate,
  filterPattern,
  inverseOrder,
  isSamePattern,
  NONE,
  owners,
  sortByKey,
  undirected,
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

export interface LuAnalysis {
  readonly pattern: Adjacency;
  readonly columnOfRow: Int32Array;
  readonly vertexOfColumn: Int32Array;
  /** The diagonal block of each vertex. A row has entries only in its own block and in earlier ones. */
  readonly blockOf: Int32Array;
  /**
   * Where wanted or kept entries have joined them, the strong components of the matrix itself. It stays block triangular as
   * it is eliminated, so entries between these may grow without harm, and no pivot is compared with them.
   */
  readonly componentOf?: Int32Array;
  /** Whether any entry lies between two blocks. */
  readonly isCoupled: boolean;
  readonly plan: Plan;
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

/** The graph of the diagonal blocks, made undirected, and the block of each vertex. */
function graphOfBlocks<T>(matrix: CompressedRows<T>, vertexOfColumn: Int32Array, { wanted, kept }: Demands) {
  const { size, pattern } = matrix;
  const isMoved = vertexOfColumn.some((v, j) => v !== j);
  if (!isMoved && !wanted && matrix.structure === pattern) return { graph: pattern };
  let directed: Adjacency = {
    size,
    start: pattern.start,
    neighbors: composed(vertexOfColumn, pattern.neighbors),
  };
  const eliminated = size - (kept ?? 0);
  const componentOf =
    (wanted || kept) && matrix.ring.norm
      ? strongComponents(
          kept ? filterPattern(directed, (v, w) => v < eliminated && w < eliminated).pattern : directed,
        )
      : undefined;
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
  const inside = blockOf?.some(Boolean)
    ? filterPattern(directed, (v, w) => blockOf[v] === blockOf[w]).pattern
    : directed;
  const isCoupled = inside.neighbors.length < directed.neighbors.length;
  return {
    graph: undirected(size, owners(inside), inside.neighbors),
    blockOf: isCoupled ? blockOf : undefined,
    componentOf: componentOf?.subarray(0, eliminated).some((c) => c !== componentOf[0])
      ? componentOf
      : undefined,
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

/** The plan is made at once. The rows of the fronts, which take memory, are listed only by `complete`. */
export function planLu<T>(
  matrix: CompressedRows<T>,
  columnOfRow: Int32Array,
  options: EliminationOptions,
  demands: Demands = {},
  blocks: Blocks<unknown> = blocksOf(matrix.ring),
) {
  const { pattern } = matrix;
  const vertexOfColumn = inverseOrder(columnOfRow);
  const { graph, blockOf, componentOf } = graphOfBlocks(matrix, vertexOfColumn, demands);
  const plan = demands.kept
    ? planPartialElimination(graph, demands.kept, blocks.frontOverhead)
    : planElimination(graph, options.ordering ?? 'auto', {
        onProgress: options.onProgress,
        overhead: blocks.frontOverhead,
        blocks: options.blocks,
      });

  function complete(): LuAnalysis {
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
      isCoupled: blockOf !== undefined,
      ranges: blockOf ? rangesOfBlocks(fronts, blockOf) : Int32Array.of(0, count - 1),
      entries: sortByKey(frontOfSlot, count + 1),
    };
  }
  return { plan, complete };
}

export function fitsLu(analysis: LuAnalysis, pattern: Adjacency, columnOfRow: Int32Array): boolean {
  return (
    isSamePattern(analysis.pattern, pattern) && columnOfRow.every((j, i) => j === analysis.columnOfRow[i])
  );
}
