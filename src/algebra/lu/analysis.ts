import { checkBytes } from '../../core/arguments.js';
import type { ProgressCallback } from '../../core/progress.js';
import {
  type Adjacency,
  inverseOrder,
  isSamePattern,
  owners,
  sortByKey,
  undirected,
} from '../graph/adjacency.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import { buildFronts, type Fronts } from '../ordering/fronts.js';
import type { Ordering } from '../ordering/ordering.js';
import { type Plan, planElimination } from '../ordering/plan.js';

/** The fronts for one pattern and one matching. Vertex v of their graph is row v with its matched column. */
export interface LuAnalysis {
  readonly pattern: Adjacency;
  readonly columnOfRow: Int32Array;
  readonly plan: Plan;
  readonly fronts: Fronts;
  /** The slots of the matrix, front by front. An entry joins the first front that eliminates its row or its column. */
  readonly entries: { readonly start: Int32Array; readonly order: Int32Array };
  readonly rowOfSlot: Int32Array;
}

export interface AnalysisOptions {
  readonly ordering: Ordering;
  readonly maxBytes: number;
  readonly bytesPerEntry: number;
  readonly onProgress?: ProgressCallback;
}

export function checkFactorBytes(entries: number, { bytesPerEntry, maxBytes }: AnalysisOptions): void {
  checkBytes(
    bytesPerEntry * entries,
    maxBytes,
    `A factor and fronts of ${entries} entries`,
    (say) => `Raise ${say.option('maxBytes')}${say.inCode(', or use another ordering')}.`,
  );
}

/** The nanoseconds for the objects of one front. They matter only beside the kernels' arithmetic. */
const FRONT_OVERHEAD = 5000;

/** The pattern holds J's own diagonal, so that the diagonal of the inverse lies inside the fronts. */
export function analyzeLu<T>(
  matrix: RingMatrix<T>,
  columnOfRow: Int32Array,
  options: AnalysisOptions,
): LuAnalysis {
  const { size, pattern } = matrix;
  const vertexOfColumn = inverseOrder(columnOfRow);
  const rowOfSlot = owners(pattern);
  const isMoved = columnOfRow.some((j, i) => i !== j);
  const graph = isMoved
    ? undirected(
        size,
        rowOfSlot,
        pattern.neighbors.map((j) => vertexOfColumn[j]),
      )
    : matrix.structure;
  const plan = planElimination(
    graph,
    options.ordering,
    options.onProgress,
    typeof matrix.ring.blocks === 'string' ? FRONT_OVERHEAD : 0,
  );
  checkFactorBytes(
    2 * plan.entries + plan.boundarySize.reduce((most, rows) => Math.max(most, rows * rows), 0),
    options,
  );

  const fronts = buildFronts(graph, plan);
  const { place, supernodeOf } = fronts;
  const frontOfSlot = new Int32Array(rowOfSlot.length);
  for (let at = 0; at < frontOfSlot.length; at++)
    frontOfSlot[at] =
      supernodeOf[Math.min(place[rowOfSlot[at]], place[vertexOfColumn[pattern.neighbors[at]]])];
  return { pattern, columnOfRow, plan, fronts, entries: sortByKey(frontOfSlot, fronts.count), rowOfSlot };
}

export function fitsLu(analysis: LuAnalysis, pattern: Adjacency, columnOfRow: Int32Array): boolean {
  return (
    isSamePattern(analysis.pattern, pattern) && columnOfRow.every((j, i) => j === analysis.columnOfRow[i])
  );
}
