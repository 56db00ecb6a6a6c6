// The algebra of compressed rows, whose shapes are known to fit. Each operation finds the pattern of its result, and leaves
// the values to the vector that holds them.
import { checkSize } from '../../core/arguments.js';
import { startsOf } from '../../core/lists.js';
import {
  type Adjacency,
  composed,
  diagonalSlots,
  identityOrder,
  isSamePattern,
  lowerBound,
  NONE,
  owners,
  reversed,
  sortByKey,
  sortRange,
} from '../graph/adjacency.js';
import { type Complex, complexRing } from '../rings/complex.js';
import { resolve, type ResolvedRing } from '../rings/resolved.js';
import { checkEntryCount, CompressedRows } from './compressed-rows.js';
import { doubles, vectorOfParts, zeroVector } from './typed-vector.js';
import { Vector } from './vector.js';

/** The slot in `a` of each entry of `b`, if it has them all. A few entries take time only for their own rows. */
export function slotsWithin(a: Adjacency, b: Adjacency): Int32Array | undefined {
  const slots = new Int32Array(b.neighbors.length);
  for (let i = 0, q = 0; q < slots.length; i++) {
    for (let p = a.start[i]; q < b.start[i + 1]; slots[q++] = p) {
      while (p < a.start[i + 1] && a.neighbors[p] < b.neighbors[q]) p++;
      if (p === a.start[i + 1] || a.neighbors[p] !== b.neighbors[q]) return undefined;
    }
  }
  return slots;
}

/** The union of two patterns, and the slot in it of each entry of each. */
export function unionOf(
  a: Adjacency,
  b: Adjacency,
): [union: Adjacency, aSlots: Int32Array, bSlots: Int32Array] {
  const [aSlots, bSlots] = [new Int32Array(a.neighbors.length), new Int32Array(b.neighbors.length)];
  const [start, neighbors] = [new Int32Array(a.size + 1), new Int32Array(aSlots.length + bSlots.length)];
  let end = 0;
  for (let i = 0, p = 0, q = 0; i < a.size; start[++i] = end) {
    for (const aEnd = a.start[i + 1], bEnd = b.start[i + 1]; p < aEnd || q < bEnd; end++) {
      const left = p < aEnd ? a.neighbors[p] : 2 ** 30;
      const right = q < bEnd ? b.neighbors[q] : 2 ** 30;
      neighbors[end] = left < right ? left : right;
      if (left <= right) aSlots[p++] = end;
      if (right <= left) bSlots[q++] = end;
    }
  }
  return [{ size: a.size, start, neighbors: neighbors.subarray(0, end) }, aSlots, bSlots];
}

/** A + factor·B. If A has a slot for each entry of B, the sum shares its pattern. */
export function addRows<T>(a: CompressedRows<T>, b: CompressedRows<T>, factor = 1): CompressedRows<T> {
  if (isSamePattern(a.pattern, b.pattern)) return a.withValues(a.values.slice().add(b.values, factor));
  const slots = b.values.length < a.values.length ? slotsWithin(a.pattern, b.pattern) : undefined;
  if (slots) return a.withValues(a.values.slice().add(b.values, factor, slots));
  const [pattern, aSlots, bSlots] = unionOf(a.pattern, b.pattern);
  const values = a.values.zeros(pattern.neighbors.length).add(a.values, 1, aSlots);
  return new CompressedRows(pattern, values.add(b.values, factor, bSlots), a.columns);
}

/** A square matrix with a slot for each diagonal entry, as the engines take it. `zeroAt` gives those that it lacks. */
export function withDiagonal<T>(
  a: CompressedRows<T>,
  zeroAt: (i: number) => T = () => a.ring.zero(1, 1),
): CompressedRows<T> {
  const slots = diagonalSlots(a.pattern);
  if (!slots.includes(NONE)) return a;
  const lacking = identityOrder(a.size).filter((i) => slots[i] === NONE);
  const zeros = zeroVector(a.ring, checkEntryCount(a.ring, lacking.length, 'use a smaller matrix'));
  if (!zeros.parts) lacking.forEach((i, k) => zeros.set(k, zeroAt(i)));
  return addRows(a, CompressedRows.of(a.size, a.size, lacking, lacking, zeros));
}

/** The pattern of A·B, by Gustavson's method. `check` is given lower bounds on its entries, and at last their number. */
export function productPattern(
  a: Adjacency,
  b: Adjacency,
  columns: number,
  check: (count: number) => void,
): Adjacency {
  let least = 0;
  for (let i = 0; i < a.size; i++) {
    let longest = 0;
    for (let p = a.start[i]; p < a.start[i + 1]; p++)
      longest = Math.max(longest, b.start[a.neighbors[p] + 1] - b.start[a.neighbors[p]]);
    least += longest;
  }
  check(least);
  const [start, seenIn] = [new Int32Array(a.size + 1), new Int32Array(columns).fill(NONE)];
  let neighbors = new Int32Array(2 * least + columns);
  for (let i = 0, end = 0; i < a.size; start[++i] = end) {
    if (end + columns > neighbors.length) {
      check(end);
      const larger = new Int32Array(2 * neighbors.length);
      larger.set(neighbors);
      neighbors = larger;
    }
    for (let p = a.start[i]; p < a.start[i + 1]; p++) {
      for (let k = a.neighbors[p], q = b.start[k], stop = b.start[k + 1]; q < stop; q++) {
        const j = b.neighbors[q];
        if (seenIn[j] === i) continue;
        seenIn[j] = i;
        neighbors[end++] = j;
      }
    }
    sortRange(neighbors, start[i], end);
  }
  check(start[a.size]);
  return { size: a.size, start, neighbors: neighbors.slice(0, start[a.size]) };
}

export function multiplyRows<T>(a: CompressedRows<T>, b: CompressedRows<T>): CompressedRows<T> {
  const check = (count: number) => checkEntryCount(a.ring, count, 'use sparser factors');
  const pattern = productPattern(a.pattern, b.pattern, b.columns, check);
  const values = a.values.zeros(pattern.neighbors.length);
  return new CompressedRows(
    pattern,
    values.addMatrixProduct(a, b, 1, pattern, new Int32Array(b.columns)),
    b.columns,
  );
}

/** A ⊗ B: B's indices run fastest, and each entry is an entry of A times one of B, in that order. */
export function kroneckerRows<T>(a: CompressedRows<T>, b: CompressedRows<T>): CompressedRows<T> {
  const size = checkSize(a.size * b.size, 'The number of rows');
  const columns = checkSize(a.columns * b.columns, 'The number of columns');
  const count = checkEntryCount(a.ring, a.values.length * b.values.length, 'use sparser factors');
  const [neighbors, left, right] = [0, 1, 2].map(() => new Int32Array(count));
  const start = new Int32Array(size + 1);
  for (let row = 0, end = 0; row < size; start[++row] = end) {
    const [i, k] = [Math.floor(row / b.size), row % b.size];
    for (let p = a.pattern.start[i]; p < a.pattern.start[i + 1]; p++) {
      for (let q = b.pattern.start[k]; q < b.pattern.start[k + 1]; q++, end++) {
        neighbors[end] = a.pattern.neighbors[p] * b.columns + b.pattern.neighbors[q];
        left[end] = p;
        right[end] = q;
      }
    }
  }
  const values = a.values.zeros(count).addEachProduct(a.values.pick(left), b.values.pick(right), 1);
  return new CompressedRows({ size, start, neighbors }, values, columns);
}

/** One matrix from a grid of them, whose rows and columns have these sizes. Null is zero. */
export function joinRows<T>(
  ring: ResolvedRing<T>,
  grid: readonly (readonly (CompressedRows<T> | null)[])[],
  heights: readonly number[],
  widths: readonly number[],
): CompressedRows<T> {
  const total = (sizes: readonly number[]) => sizes.reduce((sum, size) => sum + size, 0);
  const size = checkSize(total(heights), 'The number of rows');
  const columns = checkSize(total(widths), 'The number of columns');
  const count = total(grid.flat().map((block) => block?.values.length ?? 0));
  const values = zeroVector(ring, checkEntryCount(ring, count, 'join fewer or sparser matrices'));
  const [start, neighbors, lefts] = [new Int32Array(size + 1), new Int32Array(count), startsOf(widths)];
  let [row, end] = [0, 0];
  grid.forEach((line, p) => {
    const parts = line.flatMap((block, q) =>
      block ? [{ block, left: lefts[q], slots: new Int32Array(block.values.length) }] : [],
    );
    for (let i = 0; i < heights[p]; i++, start[++row] = end) {
      for (const { block, left, slots } of parts) {
        const { pattern } = block;
        for (let at = pattern.start[i]; at < pattern.start[i + 1]; slots[at++] = end++)
          neighbors[end] = left + pattern.neighbors[at];
      }
    }
    for (const { block, slots } of parts) values.add(block.values, 1, slots);
  });
  return new CompressedRows({ size, start, neighbors }, values, columns);
}

/** The transpose, or with `isConjugate` the adjoint. Each entry is transposed too. */
export function transposeRows<T>(a: CompressedRows<T>, isConjugate = false): CompressedRows<T> {
  const { source, ...pattern } = reversed(a.pattern, a.columns);
  return new CompressedRows(pattern, a.values.pick(source).transposeEach(isConjugate), a.size);
}

/** A search takes about as long as this many entries of a table with one for each index. */
const COST_OF_SEARCH = 64;

/** The places of index j in a list are `order[firstOf(j)]` up to `order[endOf(j)]`. A short list is searched. */
function placesIn(list: Int32Array, size: number) {
  if (COST_OF_SEARCH * list.length > size) {
    const { order, start } = sortByKey(list, size);
    return { order, firstOf: (j: number) => start[j], endOf: (j: number) => start[j + 1] };
  }
  const order = identityOrder(list.length).sort((a, b) => list[a] - list[b]);
  const sorted = composed(list, order);
  const firstOf = (j: number) => lowerBound(sorted, j, 0, sorted.length);
  return { order, firstOf, endOf: (j: number) => firstOf(j + 1) };
}

/** A[rows, columns], in the orders given. Indices may repeat. */
export function pickRows<T>(a: CompressedRows<T>, rows: Int32Array, columns: Int32Array): CompressedRows<T> {
  const { start, neighbors } = a.pattern;
  const { order, firstOf, endOf } = placesIn(columns, a.columns);
  let count = 0;
  for (const i of rows)
    for (let at = start[i]; at < start[i + 1]; at++) count += endOf(neighbors[at]) - firstOf(neighbors[at]);
  checkEntryCount(a.ring, count, 'pick fewer rows and columns');
  const [starts, picked, slots] = [
    new Int32Array(rows.length + 1),
    new Int32Array(count),
    new Int32Array(count),
  ];
  const slotOf = new Int32Array(columns.length);
  for (let k = 0, end = 0; k < rows.length; starts[++k] = end) {
    for (let at = start[rows[k]]; at < start[rows[k] + 1]; at++)
      for (let p = firstOf(neighbors[at]), stop = endOf(neighbors[at]); p < stop; p++)
        slotOf[(picked[end++] = order[p])] = at;
    sortRange(picked, starts[k], end);
    for (let at = starts[k]; at < end; at++) slots[at] = slotOf[picked[at]];
  }
  return new CompressedRows(
    { size: rows.length, start: starts, neighbors: picked },
    a.values.pick(slots),
    columns.length,
  );
}

/** The matrix of another size in which row i of A is row `rowOf[i]`, and column j is `columnOf[j]`. */
export function moveRows<T>(
  a: CompressedRows<T>,
  rowOf: Int32Array,
  rows: number,
  columnOf: Int32Array,
  columns: number,
): CompressedRows<T> {
  return CompressedRows.of(
    rows,
    columns,
    composed(rowOf, owners(a.pattern)),
    composed(columnOf, a.pattern.neighbors),
    a.values,
  );
}

/** re + i·im, on the union of their patterns. */
export function complexRows(re: CompressedRows<number>, im: CompressedRows<number>): CompressedRows<Complex> {
  const [pattern, ...slots] = unionOf(re.pattern, im.pattern);
  const parts = [re, im].map(({ values }, k) => {
    // Entries are placed and not added, so that each keeps the sign of a zero.
    const [part, numbers] = [new Float64Array(pattern.neighbors.length), doubles(values)];
    for (let at = 0; at < numbers.length; at++) part[slots[k][at]] = numbers[at];
    return part;
  });
  return new CompressedRows(pattern, vectorOfParts(resolve(complexRing), parts), re.columns);
}

/** Each column, as a dense vector. */
export function columnsOf<T>(a: CompressedRows<T>): Vector<T>[] {
  checkEntryCount(a.ring, a.size * a.columns, 'pass fewer columns at a time');
  const { start, neighbors, source } = reversed(a.pattern, a.columns);
  return Array.from({ length: a.columns }, (_, j) => {
    const entries = a.values.pick(source.subarray(start[j], start[j + 1]));
    return a.values.zeros(a.size).add(entries, 1, neighbors.subarray(start[j], start[j + 1]));
  });
}
