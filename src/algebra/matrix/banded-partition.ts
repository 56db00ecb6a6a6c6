import { checkFlag, checkOptions } from '../../core/arguments.js';
import { bandwidthOf, identityOrder, inverseOrder } from '../graph/adjacency.js';
import { reverseCuthillMcKee } from '../graph/traversal.js';
import { chunks, graphOf, type Partition } from './partition.js';
import type { RingMatrix } from './ring-matrix.js';
import type { MatrixLike } from './sparse.js';

/**
 * Groups as wide as the band of the matrix, which make it block tridiagonal: its block graph is a chain.
 * @category Partitions
 */
export function bandedPartition<T>(
  matrix: MatrixLike | RingMatrix<T>,
  options: {
    /** Narrow the band by reverse Cuthill-McKee first, where that helps. The groups still hold your own indices. */
    reorder?: boolean;
  } = {},
): Partition {
  const graph = graphOf(matrix);
  const width = bandwidthOf(graph);
  if (checkFlag(checkOptions(options, ['reorder']).reorder, 'reorder')) {
    const order = reverseCuthillMcKee(graph);
    const narrowed = bandwidthOf(graph, inverseOrder(order));
    if (narrowed < width) return chunks(order, narrowed);
  }
  return chunks(identityOrder(graph.size), Math.max(1, width));
}
