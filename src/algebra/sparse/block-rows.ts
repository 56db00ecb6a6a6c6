// The algebra of matrices over a ring, which may be rectangular and may have rectangular blocks.
import { checkBytes, checkSize } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { gatherList, startsOf, tabulate } from '../../core/lists.js';
import { owners, reversed } from '../graph/adjacency.js';
import { type Grouping, membersOf, quotientGraph } from '../graph/grouping.js';
import { BYTES, bytesOfRow, checkHeap } from '../kernels/object-heap.js';
import { checkFit } from '../rings/checks.js';
import { bytesOfZero, resolve, type ResolvedRing } from '../rings/resolved.js';
import type { Ring } from '../rings/ring.js';
import type { ScalarView } from '../rings/scalars.js';
import { flattenBlocks } from './flattening.js';
import { BYTES_PER_ENTRY, checkFill, type Entry, RingRows } from './ring-rows.js';

/** For a ring with shapes: a block from each row and from each column, which stands for its height or its width. */
export interface Samples<T> {
  readonly rows: readonly T[];
  readonly columns: readonly T[];
  /** Whether some row or column has no block to tell its size. */
  readonly isGuessed?: boolean;
}

/** A matrix with its shape. If it has as many rows as columns, its diagonal is stored. No other zeros are. */
export interface ShapedRows<T> {
  readonly storage: RingRows<T>;
  readonly columns: number;
  readonly samples?: Samples<T>;
}

/** The zero at (i, j). */
export function zeroAt<T>(ring: ResolvedRing<T>, samples: Samples<T> | undefined, i: number, j: number): T {
  return samples ? ring.zeroLike(samples.rows[i], samples.columns[j]) : ring.zero(1, 1);
}

/** Samples from the entries, on whose heights and widths each row and column must agree. */
function findSamples<T>(
  ring: ResolvedRing<T>,
  rows: number,
  columns: number,
  entries: readonly Entry<T>[],
): Samples<T> {
  const found = [new Array<T | undefined>(rows), new Array<T | undefined>(columns)];
  for (const entry of entries) {
    const shape = ring.shapeOf(entry[2]);
    for (const side of [0, 1] as const) {
      const size = ring.shapeOf((found[side][entry[side]] ??= entry[2]))[side];
      if (size > 0 && size === shape[side]) continue;
      const need =
        shape[side] > 0
          ? `the blocks of ${side ? 'column' : 'row'} ${entry[side]} have ${size} ${side ? 'columns' : 'rows'}`
          : 'no block may be empty';
      throw invalidInput(
        `Entry (${entry[0]}, ${entry[1]}) is ${shape.join('×')}, but ${need}; pass blocks that fit.`,
      );
    }
  }
  let isGuessed = false;
  // In a square matrix, an empty row is as high as its column is wide, and the other way round.
  const [ofRows, ofColumns] = found.map((own, side) =>
    Array.from(own, (sample, v) => {
      const other = rows === columns ? found[1 - side][v] : undefined;
      isGuessed ||= sample === undefined;
      const size = other === undefined ? 1 : ring.shapeOf(other)[1 - side];
      return (
        sample ?? (other !== undefined && ring.level ? ring.transpose(other, false) : ring.zero(size, size))
      );
    }),
  );
  return { rows: ofRows, columns: ofColumns, isGuessed };
}

/** A matrix of a few blocks, such as an update, whose empty rows and columns take their sizes from another matrix. */
export function conformed<T>(
  matrix: ShapedRows<T>,
  { storage: { size }, columns, samples }: ShapedRows<T>,
): ShapedRows<T> {
  const { ring } = matrix.storage;
  if (!matrix.samples?.isGuessed || !samples || matrix.storage.size !== size || matrix.columns !== columns)
    return matrix;
  const entries = [...matrix.storage.entries()].filter(([, , value]) => !ring.isZero(value));
  const [rows, sides] = [[...samples.rows], [...samples.columns]];
  for (const [i, j, value] of entries) rows[i] = sides[j] = value;
  return shapedRows(ring, size, columns, entries, { ...samples, rows, columns: sides });
}

/** Refuses to build a matrix from more entries than the heap holds. */
export function checkEntryRoom(count: number, bytesOfElement = 0): void {
  checkHeap(count, BYTES_PER_ENTRY + bytesOfElement, 'entries of the matrix', 'use a smaller or sparser one');
}

/** The same for what the size alone asks for: a stored diagonal, and a sample for each row and column of blocks. */
function checkSizeRoom<T>(
  ring: ResolvedRing<T>,
  rows: number,
  columns: number,
  entries: number,
  hasSamples: boolean,
): void {
  const diagonal = rows === columns ? rows : 0;
  const samples = ring.shape ? rows + columns : 0;
  const zeros = Math.max(0, diagonal - entries) + (hasSamples ? 0 : Math.max(0, samples - 2 * entries));
  const bytes = diagonal * BYTES_PER_ENTRY + samples * BYTES.slot + (zeros && zeros * bytesOfZero(ring));
  const lines = rows + columns;
  checkHeap(lines, bytes / (lines || 1), 'rows and columns of the matrix', 'use a smaller one');
}

/** The sum of some entries, which are used up. Without `samples`, the shapes of blocks are taken from the entries. */
export function shapedRows<T>(
  anyRing: Ring<T>,
  rows: number,
  columns: number,
  entries: Entry<T>[],
  given?: Samples<T>,
): ShapedRows<T> {
  const ring = resolve(anyRing);
  checkSizeRoom(ring, rows, columns, entries.length, given !== undefined);
  const samples = ring.shape && (given ?? findSamples(ring, rows, columns, entries));
  const hasDiagonal = new Uint8Array(rows === columns ? rows : 0);
  for (const [i, j] of entries) if (i === j) hasDiagonal[i] = 1;
  hasDiagonal.forEach((has, v) => has || entries.push([v, v, zeroAt(ring, samples, v, v)]));
  const sums = RingRows.of(
    ring,
    rows,
    columns,
    entries.map((entry) => entry[0]),
    entries.map((entry) => entry[1]),
    entries.map((entry) => entry[2]),
  );
  const storage = sums.filter((i, j, at) => (i === j && rows === columns) || !ring.isZero(sums.values[at]));
  return { storage, columns, samples };
}

function mapSamples<T, U>(samples: Samples<T> | undefined, map: (a: T) => U): Samples<U> | undefined {
  return (
    samples && {
      ...samples,
      rows: samples.rows.map((a) => map(a)),
      columns: samples.columns.map((a) => map(a)),
    }
  );
}

export function turnRows<T>(
  { storage, columns, samples }: ShapedRows<T>,
  isConjugate: boolean,
): ShapedRows<T> {
  const turn = (a: T) => storage.ring.transpose(a, isConjugate);
  const { source, ...pattern } = reversed(storage.pattern, columns);
  return {
    storage: new RingRows(
      storage.ring,
      pattern,
      Array.from(source, (at) => turn(storage.values[at])),
    ),
    columns: storage.size,
    samples: mapSamples(samples && { ...samples, rows: samples.columns, columns: samples.rows }, turn),
  };
}

export function pickRows<T>(
  { storage, samples }: ShapedRows<T>,
  rows: Int32Array,
  columns: Int32Array,
): ShapedRows<T> {
  const placesOf = new Map<number, number[]>();
  columns.forEach((j, b) => placesOf.get(j)?.push(b) ?? placesOf.set(j, [b]));
  const { start, neighbors } = storage.pattern;
  // Repeated indices multiply the entries, so those are counted first.
  let count = 0;
  for (const i of rows)
    for (let at = start[i]; at < start[i + 1]; at++) count += placesOf.get(neighbors[at])?.length ?? 0;
  checkEntryRoom(count);
  const entries: Entry<T>[] = [];
  rows.forEach((i, a) => {
    for (let at = start[i]; at < start[i + 1]; at++)
      for (const b of placesOf.get(neighbors[at]) ?? []) entries.push([a, b, storage.values[at]]);
  });
  const picked = samples && {
    rows: gatherList(samples.rows, rows),
    columns: gatherList(samples.columns, columns),
  };
  return shapedRows(storage.ring, rows.length, columns.length, entries, picked);
}

/** A ⊗ B: B's indices run fastest, and each entry is an entry of A times one of B, in that order. */
export function kroneckerOf<T>(a: ShapedRows<T>, b: ShapedRows<T>): ShapedRows<T> {
  const { ring } = a.storage;
  const [rows, columns] = [
    checkSize(a.storage.size * b.storage.size, 'The number of rows'),
    checkSize(a.columns * b.columns, 'The number of columns'),
  ];
  const [left, right] = [a, b].map(({ storage }) =>
    [...storage.entries()].filter(([, , value]) => !ring.isZero(value)),
  );
  checkFill(left.length * right.length, 'use sparser factors', BYTES_PER_ENTRY + bytesOfZero(ring));
  checkSizeRoom(ring, rows, columns, left.length * right.length, true);
  const entries = left.flatMap(([i, j, x]) =>
    right.map(([k, l, y]): Entry<T> => [i * b.storage.size + k, j * b.columns + l, ring.mul(x, y)]),
  );
  const samples = a.samples &&
    b.samples && {
      rows: a.samples.rows.flatMap((x) => b.samples!.rows.map(() => x)),
      columns: a.samples.columns.flatMap(() => b.samples!.columns),
    };
  for (const [i, j, value] of samples ? entries : [])
    checkFit(
      String(ring.shapeOf(value)) === String(ring.shapeOf(zeroAt(ring, samples, i, j))),
      'multiply',
      ring.shapeOf(samples!.rows[i]),
      ring.shapeOf(samples!.columns[j]),
    );
  return shapedRows(ring, rows, columns, entries, samples);
}

/** The matrix of the scalars of all blocks, and where each row and each column of blocks begins in it. */
export function flattenRows<T>({ storage, samples }: ShapedRows<T>, view: ScalarView<T>) {
  const rowStart = startsOf(samples!.rows.map((block) => view.toRows(block).length));
  const columnStart = startsOf(samples!.columns.map((block) => view.toRows(block)[0].length));
  const scalars = flattenBlocks(storage, view, rowStart, columnStart);
  checkEntryRoom(scalars.values.length);
  const entries = [...scalars.entries()];
  return {
    flat: shapedRows(view.ring, rowStart.at(-1)!, columnStart.at(-1)!, entries),
    rowStart,
    columnStart,
  };
}

/** The blocks of a square matrix on some groups, as rows of its entries. */
export function groupedEntries<T>(
  matrix: RingRows<T>,
  grouping: Grouping,
  zero: (i: number, j: number) => T,
  /** What each block will take of the heap, besides its rows. */
  bytesPerBlock: number,
): Entry<T[][]>[] {
  const pattern = quotientGraph(matrix.pattern, grouping);
  const sizeOf = (p: number) => grouping.start[p + 1] - grouping.start[p];
  const groups = owners(pattern);
  const area = groups.reduce((sum, p, at) => sum + sizeOf(p) * sizeOf(pattern.neighbors[at]), 0);
  checkBytes(8 * area, 2 ** 31, 'The blocks of this partition', 'Use smaller groups.');
  const bytesOfZeros = (area - matrix.values.length) * bytesOfZero(matrix.ring);
  const bytesOfRows = groups.reduce(
    (sum, p, at) => sum + sizeOf(p) * bytesOfRow(sizeOf(pattern.neighbors[at])),
    0,
  );
  checkHeap(
    groups.length,
    bytesPerBlock + (bytesOfZeros + bytesOfRows) / (groups.length || 1),
    'blocks of this partition',
    'use groups of another size',
  );
  return Array.from(groups, (p, at) => {
    const [rows, columns] = [membersOf(grouping, p), membersOf(grouping, pattern.neighbors[at])];
    return [
      p,
      pattern.neighbors[at],
      tabulate(
        rows.length,
        columns.length,
        (a, b) => matrix.at(rows[a], columns[b]) ?? zero(rows[a], columns[b]),
      ),
    ];
  });
}
