// The inverse of any regular matrix over any ring, which may have singular or tiny pivots.
import { hasCode, refusal, showList, unlessRefused, type Wording } from '../../core/errors.js';
import { neighborsOf } from '../graph/adjacency.js';
import { type Grouping, membersOf } from '../graph/grouping.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import { balance } from '../numerics/scaling.js';
import { singular } from '../numerics/singularity.js';
import { blocksOf } from '../rings/blocks-of.js';
import { checkRegular } from './float/regularity.js';
import { GroupInverse, type InverseOptions } from './group-inverse.js';
import { blockLayout } from './layout.js';
import { mergeBadPivots, STRICT_GROWTH } from './merging.js';

/** The inverse on the caller's own groups, which are named if one fails. */
export function invertOnGroups<T>(
  matrix: RingMatrix<T>,
  grouping: Grouping,
  options: InverseOptions,
): GroupInverse<T> {
  const scales = balance(matrix);
  let inverse: GroupInverse<T>;
  try {
    inverse = new GroupInverse(matrix, scales, grouping, options);
  } catch (cause) {
    if (!hasCode(cause, 'NOT_INVERTIBLE')) throw cause;
    const [p] = cause.indices;
    const members = Array.from(membersOf(grouping, p));
    const groups = new Set(
      members.flatMap((i) => Array.from(neighborsOf(matrix.structure, i), (j) => grouping.groupOf[j])),
    );
    groups.delete(p);
    const phrase = (say: Wording) => {
      const list = (indices: number[]) => showList(indices.map((i) => say.index(i)));
      const remedy = groups.size
        ? `Unless the matrix itself is singular, merge it with a neighbouring group (${list([...groups])}) or leave the partition out.`
        : 'It has no neighbours, so the matrix itself is singular; remove a variable.';
      return `The pivot block of group ${say.index(p)} (indices ${list(members)}) is singular or too small. ${remedy}`;
    };
    throw refusal('NOT_INVERTIBLE', phrase, { cause, indices: [p] });
  }
  return checkRegular(inverse, scales.isDominant);
}

/** The inverse on a forest of groups, which merge where a pivot is bad. */
export function invertMerging<T>(
  matrix: RingMatrix<T>,
  grouping: Grouping,
  options: InverseOptions,
): GroupInverse<T> {
  const scales = balance(matrix);
  const attempt = (maxGrowth: number) =>
    new GroupInverse(matrix, scales, grouping, { ...options, maxGrowth });
  let inverse = unlessRefused('NOT_INVERTIBLE', () => attempt(STRICT_GROWTH));
  try {
    if (!inverse) {
      const blocks = blocksOf(matrix.ring);
      const layout = blockLayout(matrix, scales, grouping, blocks, options.maxBytes);
      grouping = mergeBadPivots(layout.matrix, matrix.ring, blocks, grouping, options.maxBytes);
      inverse = attempt(Infinity);
    }
  } catch (cause) {
    throw hasCode(cause, 'NOT_INVERTIBLE')
      ? singular(membersOf(grouping, cause.indices[0])[0], cause)
      : cause;
  }
  return checkRegular(inverse, scales.isDominant);
}
