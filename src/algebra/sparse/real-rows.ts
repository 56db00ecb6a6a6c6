// Arithmetic on the storage of sparse matrices, whose shapes are known to fit.
import { checkSize } from '../../core/arguments.js';
import { PathSumError } from '../../core/errors.js';
import { addScaled } from '../dense/vector.js';
import { type Adjacency, isSamePattern, sortRange } from '../graph/adjacency.js';

export interface RealRows {
  readonly columns: number;
  readonly pattern: Adjacency;
  readonly values: Float64Array;
}

/** A + factor·B, by merging their rows. */
export function addRows(a: RealRows, b: RealRows, factor = 1): RealRows {
  if (isSamePattern(a.pattern, b.pattern))
    return { columns: a.columns, pattern: a.pattern, values: addScaled(a.values.slice(), factor, b.values) };
  const start = new Int32Array(a.pattern.size + 1);
  const length = a.values.length + b.values.length;
  const [neighbors, values] = [new Int32Array(length), new Float64Array(length)];
  let end = 0;
  for (let i = 0, p = 0, q = 0; i < a.pattern.size; start[++i] = end) {
    // Where B has no entries, as in most rows of an update, those of A are copied at once.
    const first = i;
    while (i + 1 < a.pattern.size && b.pattern.start[i + 1] === q) start[++i] = end + a.pattern.start[i] - p;
    if (i > first) {
      neighbors.set(a.pattern.neighbors.subarray(p, a.pattern.start[i]), end);
      values.set(a.values.subarray(p, (p = a.pattern.start[i])), end);
      end = start[i];
    }
    const aEnd = a.pattern.start[i + 1];
    const bEnd = b.pattern.start[i + 1];
    for (; p < aEnd || q < bEnd; end++) {
      const left = p < aEnd ? a.pattern.neighbors[p] : a.columns;
      const right = q < bEnd ? b.pattern.neighbors[q] : a.columns;
      neighbors[end] = Math.min(left, right);
      values[end] = (left <= right ? a.values[p++] : 0) + (right <= left ? factor * b.values[q++] : 0);
    }
  }
  return {
    columns: a.columns,
    pattern: { size: a.pattern.size, start, neighbors: neighbors.subarray(0, end) },
    values: values.subarray(0, end),
  };
}

/** 1.5 GiB of values and indices. */
const MAX_PRODUCT_ENTRIES = 2 ** 27;

function checkEntryCount(count: number): number {
  if (count <= MAX_PRODUCT_ENTRIES) return count;
  throw new PathSumError(
    'LIMIT_EXCEEDED',
    `The result would have over ${MAX_PRODUCT_ENTRIES} entries; use rows that involve fewer variables.`,
  );
}

/** A·B by Gustavson's method: one pass to count each row, one to fill it. */
export function multiplyRows(a: RealRows, b: RealRows): RealRows {
  const start = new Int32Array(a.pattern.size + 1);
  const seenIn = new Int32Array(b.columns).fill(-1);
  const sums = new Float64Array(b.columns);
  const found = new Int32Array(b.columns);
  const gatherRow = (i: number, mark: number): number => {
    let count = 0;
    for (let p = a.pattern.start[i]; p < a.pattern.start[i + 1]; p++) {
      for (let k = a.pattern.neighbors[p], q = b.pattern.start[k]; q < b.pattern.start[k + 1]; q++) {
        const j = b.pattern.neighbors[q];
        if (seenIn[j] !== mark) {
          seenIn[j] = mark;
          sums[(found[count++] = j)] = 0;
        }
        sums[j] += a.values[p] * b.values[q];
      }
    }
    return count;
  };

  for (let i = 0; i < a.pattern.size; i++) start[i + 1] = checkEntryCount(start[i] + gatherRow(i, i));
  const [neighbors, values] = [
    new Int32Array(start[a.pattern.size]),
    new Float64Array(start[a.pattern.size]),
  ];
  for (let i = 0; i < a.pattern.size; i++) {
    const count = gatherRow(i, a.pattern.size + i);
    sortRange(found, 0, count);
    for (let k = 0; k < count; k++) values[start[i] + k] = sums[(neighbors[start[i] + k] = found[k])];
  }
  return { columns: b.columns, pattern: { size: a.pattern.size, start, neighbors }, values };
}

/** The rows of `build`, which calls `put` for the entries of each in ascending order. */
function collect(
  size: number,
  columns: number,
  count: number,
  build: (i: number, put: (j: number, value: number) => void) => void,
): RealRows {
  const start = new Int32Array(checkSize(size, 'The number of rows') + 1);
  const [neighbors, values] = [new Int32Array(checkEntryCount(count)), new Float64Array(count)];
  let end = 0;
  const put = (j: number, value: number) => {
    neighbors[end] = j;
    values[end++] = value;
  };
  for (let i = 0; i < size; start[++i] = end) build(i, put);
  return {
    columns: checkSize(columns, 'The number of columns'),
    pattern: { size, start, neighbors },
    values,
  };
}

/** A ⊗ B: B's indices run fastest. */
export function kroneckerRows(a: RealRows, b: RealRows): RealRows {
  const { size, start, neighbors } = b.pattern;
  return collect(
    a.pattern.size * size,
    a.columns * b.columns,
    a.values.length * b.values.length,
    (row, put) => {
      const [i, k] = [Math.floor(row / size), row % size];
      for (let p = a.pattern.start[i]; p < a.pattern.start[i + 1]; p++)
        for (let q = start[k]; q < start[k + 1]; q++)
          put(a.pattern.neighbors[p] * b.columns + neighbors[q], a.values[p] * b.values[q]);
    },
  );
}

/** One matrix from a grid of them. */
export function joinRows(grid: (RealRows | null)[][], heights: number[], widths: number[]): RealRows {
  const total = (sizes: number[]) => sizes.reduce((sum, size) => sum + size, 0);
  let offset = 0;
  const lefts = widths.map((width) => (offset += width) - width);
  const lines = grid.map((line) => line.flatMap((block, q) => (block ? [{ block, left: lefts[q] }] : [])));
  const count = total(lines.flat().map(({ block }) => block.values.length));
  let [p, top] = [0, 0];
  return collect(total(heights), offset, count, (row, put) => {
    while (row - top >= heights[p]) top += heights[p++];
    for (const {
      block: { pattern, values },
      left,
    } of lines[p])
      for (let at = pattern.start[row - top]; at < pattern.start[row - top + 1]; at++)
        put(left + pattern.neighbors[at], values[at]);
  });
}
