import { checkBytes } from '../../core/arguments.js';
import { gatherList } from '../../core/lists.js';
import type { Adjacency } from '../graph/adjacency.js';
import { type Grouping, largestGroup, quotientGraph } from '../graph/grouping.js';
import { scaledMatrix, type Scales } from '../numerics/scaling.js';
import type { Blocks } from '../rings/blocks.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { pickRows } from '../sparse/operations.js';
import { vectorOf, zeroVector } from '../sparse/typed-vector.js';
import { ListVector, Vector } from '../sparse/vector.js';

/** A scaled matrix as one over its blocks B, with a vertex for each group. */
export interface Layout<T, B = unknown> {
  readonly matrix: CompressedRows<B>;
  /** A vector's part for each group, as a column or as a row. */
  split(vector: Vector<T>, isRow: boolean): (B | null)[];
  /** The vector that has these parts, which are used up. */
  join(parts: (B | null)[], isRow: boolean): Vector<T>;
  /** target[at] = element[row, column] */
  copyTo(target: Vector<T>, at: number, element: B, row: number, column: number): void;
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
  matrix: CompressedRows<T>,
  scales: Scales,
  grouping: Grouping,
  blocks: Blocks<T, B>,
  maxBytes?: number,
): Layout<T, B> {
  const { ring, values } = matrix;
  const { start, members, groupOf, placeOf } = grouping;
  const { start: rowStart, neighbors } = matrix.pattern;
  const pattern = quotientGraph(matrix.pattern, grouping);
  checkMemory(pattern, grouping, blocks.bytesPerEntry, maxBytes);
  const isRange = new Uint8Array(grouping.count).fill(1);
  for (let k = 1; k < members.length; k++)
    if (placeOf[members[k]] > 0 && members[k] !== members[k - 1] + 1) isRange[groupOf[members[k]]] = 0;
  const run = { at: 0, count: 0, column: 0, rowScale: 1, columnScale: scales.columnScale };
  const elements: B[] = [];
  const slotOf = new Int32Array(pattern.size);
  for (let p = 0; p < pattern.size; p++) {
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++) {
      const q = pattern.neighbors[at];
      slotOf[q] = at;
      elements.push(blocks.zeros(start[p + 1] - start[p], start[q + 1] - start[q]));
    }
    for (let k = start[p]; k < start[p + 1]; k++) {
      run.rowScale = scales.rowScale[members[k]];
      for (let at = rowStart[members[k]], end = rowStart[members[k] + 1]; at < end;) {
        const j = neighbors[at];
        const q = groupOf[j];
        const width = start[q + 1] - start[q];
        // A whole row of a block of consecutive variables is copied at once.
        const count =
          isRange[q] && placeOf[j] === 0 && at + width <= end && neighbors[at + width - 1] === j + width - 1
            ? width
            : 1;
        run.at = at;
        run.count = count;
        run.column = j;
        blocks.placeRow(elements[slotOf[q]], k - start[p], placeOf[j], values, run);
        at += count;
      }
    }
  }
  return {
    matrix: new CompressedRows(pattern, new ListVector(blocks.ring, elements)),
    split(vector, isRow) {
      const parts = new Array<B>(grouping.count);
      for (let p = 0; p < parts.length; p++) {
        const size = start[p + 1] - start[p];
        parts[p] = isRow ? blocks.zeros(1, size) : blocks.zeros(size, 1);
        for (let k = 0; k < size; k++)
          blocks.addFrom(parts[p], isRow ? 0 : k, isRow ? k : 0, vector, members[start[p] + k]);
      }
      return parts;
    },
    join(parts, isRow) {
      const vector = zeroVector(ring, grouping.size);
      for (let i = 0; i < vector.length; i++) {
        const part = parts[groupOf[i]];
        if (part !== null) blocks.copyTo(vector, i, part, isRow ? 0 : placeOf[i], isRow ? placeOf[i] : 0);
      }
      return vector;
    },
    copyTo: (...operands) => blocks.copyTo(...operands),
  };
}

/** Where every group is one variable, the entries stand in for 1×1 blocks. */
export function scalarLayout<T>(
  matrix: CompressedRows<T>,
  scales: Scales,
  grouping: Grouping,
  ring: ResolvedRing<T>,
): Layout<T, T> {
  const { members, groupOf } = grouping;
  const isInOrder = members.every((i, p) => i === p);
  const scaled = scaledMatrix(matrix, scales);
  const { pattern, values, structure } = isInOrder ? scaled : pickRows(scaled, members, members);
  const entries = new ListVector(ring, values.toArray());
  return {
    matrix: new CompressedRows(pattern, entries, pattern.size, structure === pattern ? 'pattern' : undefined),
    split: (vector) => (isInOrder ? vector : vector.pick(members)).toArray(),
    join: (parts) => vectorOf(matrix.ring, isInOrder ? parts : gatherList(parts, groupOf)),
    copyTo: (target, at, value) => target.set(at, value),
  };
}
