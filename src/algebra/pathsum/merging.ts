// In a forest, a group whose pivot is singular or tiny can join the group above it: the block graph stays a
// forest, and pivoting inside the larger block gets round the trouble.
import { checkBytes } from '../../core/arguments.js';
import { isRefusal, type OrRefusal, unlessRefused } from '../../core/errors.js';
import { composed, identityOrder, neighborsOf } from '../graph/adjacency.js';
import { componentTree } from '../graph/biconnected.js';
import { groupByLabel, type Grouping } from '../graph/grouping.js';
import { type Blocks, wholeSquare } from '../rings/blocks.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { singularPivot } from './arithmetic.js';

/**
 * On the default partition, what a pivot block adds to its neighbour may be this large, in a matrix whose entries are
 * about 1. The error grows as its square, so that costs up to four digits.
 */
export const STRICT_GROWTH = 100;

/** Groups that have become one, with the highest in the tree first. */
interface Merger {
  readonly groups: number[];
  size: number;
  /** The largest size at which a part of it failed as a pivot. */
  failedAt: number;
}

/** One upward sweep that merges as it goes. `entries` is the ring of the entries of the blocks. */
export function mergeBadPivots<T, B>(
  matrix: CompressedRows<B>,
  entries: ResolvedRing<T>,
  blocks: Blocks<T, B>,
  grouping: Grouping,
  maxBytes: number | undefined,
  /** A pivot whose inverse has a larger norm is bad too. */
  maxInverse: number,
): OrRefusal<Grouping> {
  const { ring } = blocks;
  const sizeOf = (p: number) => grouping.start[p + 1] - grouping.start[p];
  const loops: B[] = Array.from({ length: matrix.size }, (_, p) => matrix.at(p, p)!);
  const mergers = loops.map((_, p): Merger => ({ groups: [p], size: sizeOf(p), failedAt: 0 }));
  const total = (groups: number[]) => groups.reduce((sum, p) => sum + sizeOf(p), 0);

  function join(rows: number[], columns: number[], joined = blocks.zeros(total(rows), total(columns))): B {
    let [top, left] = [0, 0];
    const leftOf = new Map(columns.map((q) => [q, (left += sizeOf(q)) - sizeOf(q)]));
    for (const p of rows) {
      for (const q of neighborsOf(matrix.pattern, p).length < columns.length
        ? neighborsOf(matrix.pattern, p)
        : columns) {
        const block = leftOf.has(q) ? (p === q ? loops[p] : matrix.at(p, q)) : null;
        if (block !== null) blocks.place(joined, block, top, leftOf.get(q)!);
      }
      top += sizeOf(p);
    }
    return joined;
  }

  let thrown: unknown;
  /** These rows reach no other columns, so if they depend on each other, no merging can help. */
  function hasDependentRows({ groups, size }: Merger, top: number): boolean {
    const width = size + sizeOf(top);
    const { count, pivots, cause } = blocks.eliminate(width, wholeSquare(width), (front) =>
      join(groups, [...groups, top], front),
    );
    thrown = cause;
    // An exact entry that is not zero and has no inverse, such as 2 modulo 6, proves nothing.
    if (count < size) return !!entries.norm || cause === undefined;
    if (!entries.norm) return false;
    const noise = (4 + size) * entries.epsilon;
    return identityOrder(size).some((k) => entries.norm!(blocks.get(pivots, 0, k)!) <= noise);
  }

  /** Eliminates a merger into `top` if that is safe. */
  function eliminate(merger: Merger, top: number): OrRefusal<boolean> {
    const { groups, size } = merger;
    const subject = `Merging ${size} variables into one nonsingular block`;
    checkBytes(
      5 * blocks.bytesPerEntry * size * size,
      maxBytes,
      subject,
      (say) => `Use ${say.generalInverse}, which needs no wide blocks, or raise ${say.option('maxBytes')}.`,
    );
    const quotients = unlessRefused('NOT_INVERTIBLE', () =>
      ring.divide(join(groups, groups), join(groups, [top]), null),
    );
    if (quotients) {
      const update = ring.mulAdd(null, join([top], groups), quotients[1]!, -1);
      if (ring.norm && !(ring.norm(update) <= STRICT_GROWTH && ring.norm(quotients[0]) <= maxInverse))
        return false;
      loops[top] = ring.add(loops[top], update);
      return true;
    }
    if (!entries.shape && hasDependentRows(merger, top))
      return singularPivot(groups[0], 'its rows are dependent', thrown);
    return false;
  }

  const components = componentTree(matrix.structure);
  const mergedInto = identityOrder(matrix.size);
  for (let c = 0; c < components.count; c++) {
    const [merger, top] = [mergers[components.members[c]], components.cutVertex[c]];
    // A large merger is tried again only when it has grown by a quarter, which keeps the total work cubic.
    if (merger.failedAt < 64 || merger.size > 1.25 * merger.failedAt) {
      const isDone = eliminate(merger, top);
      if (isRefusal(isDone)) return isDone;
      if (isDone) continue;
      merger.failedAt = merger.size;
    }
    const above = mergers[top];
    for (const p of merger.groups) above.groups.push(p);
    above.size += merger.size;
    above.failedAt = Math.max(above.failedAt, merger.failedAt);
    mergedInto[components.members[c]] = top;
  }
  for (let c = components.count - 1; c >= 0; c--)
    mergedInto[components.members[c]] = mergedInto[mergedInto[components.members[c]]];
  return groupByLabel(composed(mergedInto, grouping.groupOf));
}
