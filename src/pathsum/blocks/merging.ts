// In a forest, a group whose pivot is singular or tiny can join the group above it: the block graph stays a
// forest, and pivoting inside the larger block gets round the trouble.
import type { AbstractMatrix } from 'ml-matrix';
import { checkBytes } from '../../arguments.js';
import { Block } from '../../dense/block.js';
import { divide, hasDependentColumns } from '../../dense/divide.js';
import { product, sum } from '../../dense/product.js';
import { maxNorm } from '../../dense/vector.js';
import { identityOrder } from '../../graph/adjacency.js';
import { cellTree } from '../../graph/cells.js';
import { groupByLabel, type Grouping } from '../../graph/grouping.js';
import type { RingMatrix } from '../../matrix/ring-matrix.js';
import { joinBlocks } from '../../rings/dense.js';
import { singularPivot } from '../arithmetic.js';

/** The growth that the default partition accepts, in a matrix whose entries are about 1. */
export const STRICT_GROWTH = 100;

/** Groups that have become one, with the highest in the tree first. */
interface Cluster {
  readonly groups: number[];
  size: number;
  /** The largest size at which a part of it failed as a pivot. */
  failedAt: number;
}

/** One upward sweep that merges as it goes. */
export function mergeBadPivots(
  matrix: RingMatrix<AbstractMatrix>,
  grouping: Grouping,
  maxBytes: number,
): Grouping {
  const loops = Array.from({ length: matrix.size }, (_, p) => matrix.loop(p) as Block);
  const clusters = loops.map((loop, p): Cluster => ({ groups: [p], size: loop.rows, failedAt: 0 }));
  const blockAt = (p: number, q: number) =>
    p === q ? loops[p] : (matrix.at(p, q) ?? new Block(loops[p].rows, loops[q].rows));
  const join = (rows: number[], columns: number[]) =>
    joinBlocks(rows.map((p) => columns.map((q) => blockAt(p, q))));

  /** Eliminates a cluster into `top` if that is safe. */
  function eliminate({ groups, size }: Cluster, top: number): boolean {
    checkBytes(
      40 * size * size,
      maxBytes,
      `Merging ${size} variables into one regular block`,
      'The matrix may be singular; if not, raise maxBytes.',
    );
    const toTop = join([top], groups);
    const quotients = divide(join(groups, groups), join(groups, [top]), toTop);
    if (quotients) {
      const update = product(toTop, quotients[1]);
      if (maxNorm(update.data) > STRICT_GROWTH) return false;
      loops[top] = sum(loops[top], update, -1);
      return true;
    }
    // No other rows reach these columns, so no merging could make them independent.
    if (hasDependentColumns(join([...groups, top], groups)))
      throw singularPivot(groups[0], 'its columns are dependent');
    return false;
  }

  const cells = cellTree(matrix.structure);
  const mergedInto = identityOrder(matrix.size);
  for (let c = 0; c < cells.count; c++) {
    const [cluster, top] = [clusters[cells.members[c]], cells.top[c]];
    // A large cluster is tried again only when it has grown by a quarter, which keeps the total work cubic.
    if (cluster.failedAt < 64 || cluster.size > 1.25 * cluster.failedAt) {
      if (eliminate(cluster, top)) continue;
      cluster.failedAt = cluster.size;
    }
    const above = clusters[top];
    for (const p of cluster.groups) above.groups.push(p);
    above.size += cluster.size;
    above.failedAt = Math.max(above.failedAt, cluster.failedAt);
    mergedInto[cells.members[c]] = top;
  }
  for (let c = cells.count - 1; c >= 0; c--)
    mergedInto[cells.members[c]] = mergedInto[mergedInto[cells.members[c]]];
  return groupByLabel(grouping.groupOf.map((p) => mergedInto[p]));
}
