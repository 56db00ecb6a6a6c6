import { checkBytes } from '../../core/arguments.js';
import type { Adjacency } from '../graph/adjacency.js';
import { type Grouping, largestGroup, quotientGraph } from '../graph/grouping.js';
import { rescale, type Scales } from '../numerics/scaling.js';
import type { Blocks } from '../rings/blocks.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { RingRows } from '../sparse/ring-rows.js';

/** A scaled matrix as one over its blocks B, with a vertex for each group. */
export interface Layout<T, B = unknown> {
  readonly matrix: RingRows<B>;
  /** A vector's part for each group, as a column or as a row. The vector is used up. */
  split(vector: (T | null)[], isRow: boolean): (B | null)[];
  /** The vector that has these parts, which are used up. */
  join(parts: (B | null)[], isRow: boolean): (T | null)[];
  read(element: B, row: number, column: number): T | null;
}

/** The sweep keeps about four blocks for each that the matrix has on its diagonal, and two for each off it. */
export function storedScalars(pattern: Adjacency, { start }: Grouping): number {
  let numbers = 0;
  for (let p = 0; p < pattern.size; p++) {
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++) {
      const q = pattern.neighbors[at];
      numbers += (p === q ? 4 : 2) * (start[p + 1] - start[p]) * (start[q + 1] - start[q]);
    }
  }
  return numbers;
}

function checkMemory(pattern: Adjacency, grouping: Grouping, bytesPerEntry: number, maxBytes?: number): void {
  const subject = `The blocks of this partition, the largest of size ${largestGroup(grouping)},`;
  checkBytes(
    bytesPerEntry * storedScalars(pattern, grouping),
    maxBytes,
    subject,
    (say) =>
      `Use smaller groups; or ${say.generalInverse} or cholesky, which need no wide blocks; or raise ${say.option('maxBytes')}.`,
  );
}

export function blockLayout<T, B>(
  matrix: RingRows<T>,
  scales: Scales,
  grouping: Grouping,
  blocks: Blocks<T, B>,
  maxBytes?: number,
): Layout<T, B> {
  const { ring, values } = matrix;
  const { start, members, groupOf, placeOf } = grouping;
  const { rowScale, columnScale } = scales;
  const { start: rowStart, neighbors } = matrix.pattern;
  const pattern = quotientGraph(matrix.pattern, grouping);
  checkMemory(pattern, grouping, blocks.bytesPerEntry, maxBytes);
  const elements: B[] = [];
  const slotOf = new Int32Array(pattern.size);
  for (let p = 0; p < pattern.size; p++) {
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++) {
      const q = pattern.neighbors[at];
      slotOf[q] = at;
      elements.push(blocks.zeros(start[p + 1] - start[p], start[q + 1] - start[q]));
    }
    for (let k = start[p]; k < start[p + 1]; k++) {
      for (let i = members[k], at = rowStart[i], end = rowStart[i + 1]; at < end; at++) {
        const j = neighbors[at];
        blocks.addEntry(
          elements[slotOf[groupOf[j]]],
          k - start[p],
          placeOf[j],
          rescale(ring, values[at], rowScale[i], columnScale[j]),
        );
      }
    }
  }
  return {
    matrix: new RingRows(blocks.ring, pattern, elements),
    split(vector, isRow) {
      const parts = new Array<B>(grouping.count);
      for (let p = 0; p < parts.length; p++) {
        const size = start[p + 1] - start[p];
        parts[p] = isRow ? blocks.zeros(1, size) : blocks.zeros(size, 1);
        for (let k = 0; k < size; k++) {
          const value = vector[members[start[p] + k]];
          if (value !== null) blocks.addEntry(parts[p], isRow ? 0 : k, isRow ? k : 0, value);
        }
      }
      return parts;
    },
    join(parts, isRow) {
      const vector = new Array<T | null>(grouping.size);
      for (let i = 0; i < vector.length; i++) {
        const part = parts[groupOf[i]];
        vector[i] = part === null ? null : blocks.get(part, isRow ? 0 : placeOf[i], isRow ? placeOf[i] : 0);
      }
      return vector;
    },
    read: (element, row, column) => blocks.get(element, row, column),
  };
}

/** Where every group is one variable, the entries stand in for 1×1 blocks. */
export function scalarLayout<T>(
  matrix: RingRows<T>,
  { rowScale, columnScale }: Scales,
  grouping: Grouping,
  ring: ResolvedRing<T>,
): Layout<T, T> {
  const { members, groupOf } = grouping;
  const isInOrder = members.every((i, p) => i === p);
  const pattern = isInOrder ? matrix.pattern : quotientGraph(matrix.pattern, grouping);
  const values = new Array<T>(pattern.neighbors.length);
  for (let p = 0; p < pattern.size; p++) {
    const i = members[p];
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++) {
      const j = members[pattern.neighbors[at]];
      values[at] = rescale(
        matrix.ring,
        isInOrder ? matrix.values[at] : matrix.at(i, j)!,
        rowScale[i],
        columnScale[j],
      );
    }
  }
  return {
    matrix: new RingRows(ring, pattern, values, matrix.structure === matrix.pattern),
    split: (vector) => (isInOrder ? vector : vector.map((_, p) => vector[members[p]])),
    join: (parts) => (isInOrder ? parts : parts.map((_, i) => parts[groupOf[i]])),
    read: (value) => value,
  };
}
