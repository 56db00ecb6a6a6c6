import type { AbstractMatrix } from 'ml-matrix';
import { checkBytes } from '../../arguments.js';
import { Block } from '../../dense/block.js';
import { divideDefinite } from '../../dense/divide.js';
import { gather } from '../../dense/vector.js';
import { search, type Adjacency } from '../../graph/adjacency.js';
import { membersOf, quotientGraph, type Grouping } from '../../graph/grouping.js';
import { RingMatrix } from '../../matrix/ring-matrix.js';
import { denseRing } from '../../rings/dense.js';
import { realRing } from '../../rings/real.js';
import { noInverse, type Ring } from '../../rings/ring.js';
import type { Scaled } from './scaling.js';

/** A real matrix as a matrix over a ring, with one vertex for each group. */
export interface Layout<T> {
  readonly matrix: RingMatrix<T>;
  /** The part of a vector that belongs to group p. */
  part(vector: Float64Array, p: number): T;
  read(element: T, row: number, column: number): number;
}

// The rings for a matrix that should be positive definite. They divide by Cholesky, at half the cost, and fail
// unless it is. Growth cannot happen, so they need no norm.

function definiteNumbers(): Ring<number> {
  const inv = (a: number) => {
    if (a > 0) return realRing.inv(a);
    throw noInverse(String(a));
  };
  return { ...realRing, norm: undefined, inv };
}

function definiteBlocks(): Ring<AbstractMatrix> {
  const divide: Ring<AbstractMatrix>['divide'] = (a, b, c) => {
    const quotients = divideDefinite(a as Block, (b as Block | null) ?? undefined);
    if (!quotients) throw noInverse('A block that is not positive definite');
    return [quotients[0], b && quotients[1], c && quotients[2]];
  };
  return { ...denseRing, norm: undefined, divide };
}

/** The sweep keeps about four blocks for each that the matrix has on its diagonal, and two for each off it. */
function checkMemory(pattern: Adjacency, { start }: Grouping, maxBytes: number): void {
  let numbers = 0;
  let largest = 0;
  for (let p = 0; p < pattern.size; p++) {
    const rows = start[p + 1] - start[p];
    largest = Math.max(largest, rows);
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++) {
      const q = pattern.neighbors[at];
      numbers += (p === q ? 4 : 2) * rows * (start[q + 1] - start[q]);
    }
  }
  const subject = `The blocks of this partition, the largest of size ${largest},`;
  checkBytes(8 * numbers, maxBytes, subject, 'Use smaller groups or the cholesky engine, or raise maxBytes.');
}

/** Writes each scaled entry into its block. */
function distribute(
  { matrix, rowScale, columnScale }: Scaled,
  { groupOf, placeOf, members, start }: Grouping,
  pattern: Adjacency,
  blocks: Block[],
): void {
  const { start: rowStart, neighbors } = matrix.pattern;
  const targets = new Array<Float64Array>(pattern.size);
  for (let p = 0; p < pattern.size; p++) {
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++)
      targets[pattern.neighbors[at]] = blocks[at].data;
    for (let k = start[p]; k < start[p + 1]; k++) {
      const i = members[k];
      for (let at = rowStart[i], end = rowStart[i + 1]; at < end; at++) {
        const j = neighbors[at];
        const q = groupOf[j];
        targets[q][(k - start[p]) * (start[q + 1] - start[q]) + placeOf[j]] =
          matrix.values[at] * rowScale[i] * columnScale[j];
      }
    }
  }
}

export function blockLayout(
  scaled: Scaled,
  grouping: Grouping,
  definite: boolean,
  maxBytes: number,
): Layout<AbstractMatrix> {
  const pattern = quotientGraph(scaled.matrix.pattern, grouping);
  checkMemory(pattern, grouping, maxBytes);
  const sizeOf = (p: number) => grouping.start[p + 1] - grouping.start[p];
  const blocks: Block[] = [];
  for (let p = 0; p < pattern.size; p++)
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++)
      blocks.push(new Block(sizeOf(p), sizeOf(pattern.neighbors[at])));
  distribute(scaled, grouping, pattern, blocks);
  return {
    matrix: new RingMatrix(definite ? definiteBlocks() : denseRing, pattern, blocks),
    part: (vector, p) => new Block(sizeOf(p), 1, gather(vector, membersOf(grouping, p))),
    read: (block, row, column) => block.get(row, column),
  };
}

/** Where every group is one variable, numbers stand in for 1×1 blocks. */
export function scalarLayout(
  { matrix, rowScale, columnScale }: Scaled,
  grouping: Grouping,
  definite: boolean,
): Layout<number> {
  const { members } = grouping;
  const { start, neighbors } = matrix.pattern;
  const isInOrder = members.every((i, p) => i === p && search(neighbors, i, start[i], start[i + 1]) >= 0);
  const pattern = isInOrder ? matrix.pattern : quotientGraph(matrix.pattern, grouping);
  const values = new Float64Array(pattern.neighbors.length);
  for (let p = 0; p < pattern.size; p++) {
    const i = members[p];
    for (let at = pattern.start[p]; at < pattern.start[p + 1]; at++) {
      const j = members[pattern.neighbors[at]];
      values[at] = (isInOrder ? matrix.values[at] : matrix.get(i, j)) * rowScale[i] * columnScale[j];
    }
  }
  return {
    matrix: new RingMatrix(definite ? definiteNumbers() : realRing, pattern, values),
    part: (vector, p) => vector[members[p]],
    read: (value) => value,
  };
}
