// Elimination one sparse row at a time, for real and complex matrices whose fronts would be tiny (Gilbert and Peierls,
// "Sparse Partial Pivoting in Time Proportional to Arithmetic Operations", with rows for their columns). A search through
// the earlier rows of U finds the pattern of each row, so no zero is stored. The diagonal of U is 1.
import { inverseOrder, NONE, sortByKey } from '../graph/adjacency.js';
import type { CompressedRows } from '../sparse/compressed-rows.js';
import type { LuPlan } from './analysis.js';
import { type SparseEntries, sparseEntries } from './one-vector.js';

/** The pivots and the pattern of a factor. Step k eliminates row `rowAt[k]`, and columns keep the caller's numbers. */
export interface RowPattern {
  readonly rowAt: Int32Array;
  /** Diagonal block p has the steps from `blockStart[p]` up to `blockStart[p + 1]`. */
  readonly blockStart: Int32Array;
  readonly stepOfColumn: Int32Array;
  /**
   * The row of step k lies from `start[k]` on: first its entries in earlier blocks, from `lowerStart[k]` those of L in the
   * order of their elimination, at `pivotAt[k]` its pivot, and then those of U.
   */
  readonly start: Int32Array;
  readonly lowerStart: Int32Array;
  readonly pivotAt: Int32Array;
  columns: Int32Array;
  flops: number;
}

export interface RowFactors {
  readonly pattern: RowPattern;
  /** Each part has the entries on that pattern, with the reciprocal in each pivot's place, and then the pivots. */
  readonly parts: readonly Float64Array[];
}

/** The matched entry is the pivot if it is this share of the largest in its row of U, since any other adds fill. */
const THRESHOLD = 0.1;
/** For other values the same pivots are kept down to this share, which KLU accepts even at first. */
const REPLAY_THRESHOLD = 0.001;
/** Other pivots than the planned ones may fill the factor. Past this multiple of the planned work, fronts are quicker. */
const MAX_EXCESS = 8;

/** The arithmetic of an elimination, on one dense row that is zero between steps. */
class RowArithmetic {
  readonly #row: Float64Array;
  readonly #size: number;
  #entries!: SparseEntries;
  parts: Float64Array[] = [];

  constructor(
    private readonly matrix: CompressedRows<unknown>,
    private readonly pattern: RowPattern,
  ) {
    this.#size = matrix.size;
    this.#row = new Float64Array(matrix.values.parts!.length * matrix.size);
    this.fitPattern();
  }

  /** Makes room for as many entries as the pattern has room for. The pivots stay at the end. */
  fitPattern(): void {
    const { columns } = this.pattern;
    this.parts = this.matrix.values.parts!.map((_, k) => {
      const [part, old] = [new Float64Array(columns.length + this.#size), this.parts[k]];
      if (!old) return part;
      part.set(old.subarray(0, Math.min(columns.length, old.length - this.#size)));
      part.set(old.subarray(old.length - this.#size), columns.length);
      return part;
    });
    this.#entries = sparseEntries(columns, this.parts, this.#size);
  }

  /** Within a factor of √2, which is enough to choose pivots by. */
  sizeAt(j: number): number {
    const row = this.#row;
    return row.length > this.#size ? Math.abs(row[j]) + Math.abs(row[j + this.#size]) : Math.abs(row[j]);
  }

  /** Loads the row of step k, and subtracts the earlier rows of U from it. */
  reduce(k: number): void {
    const { rowAt, stepOfColumn, start, lowerStart, pivotAt, columns } = this.pattern;
    const { pattern, values } = this.matrix;
    const row = this.#row;
    const i = rowAt[k];
    for (let part = 0, gap = 0; gap < row.length; part++, gap += this.#size)
      for (
        let at = pattern.start[i], end = pattern.start[i + 1], numbers = values.parts![part];
        at < end;
        at++
      )
        row[gap + pattern.neighbors[at]] = numbers[at];
    for (let at = lowerStart[k], end = pivotAt[k]; at < end; at++) {
      const step = stepOfColumn[columns[at]];
      this.#entries.subtractMultiple(row, row, columns[at], pivotAt[step] + 1, start[step + 1]);
    }
  }

  /** The place of the largest entry from the pivot's on. */
  findLargest(k: number): number {
    const { start, pivotAt, columns } = this.pattern;
    let best = pivotAt[k];
    for (let at = best + 1, end = start[k + 1], largest = this.sizeAt(columns[best]); at < end; at++) {
      const size = this.sizeAt(columns[at]);
      if (size > largest) {
        largest = size;
        best = at;
      }
    }
    return best;
  }

  /** Stores the row of step k, with its part of U divided by the pivot. */
  store(k: number): void {
    const { start, pivotAt, columns } = this.pattern;
    const row = this.#row;
    const pivot = pivotAt[k];
    const end = start[k + 1];
    for (let part = 0, gap = 0; gap < row.length; part++, gap += this.#size) {
      const numbers = this.parts[part];
      for (let at = start[k]; at < end; at++) {
        numbers[at] = row[gap + columns[at]];
        row[gap + columns[at]] = 0;
      }
      numbers[columns.length + k] = numbers[pivot];
    }
    if (this.parts.length > 1) return divideComplex(this.parts[0], this.parts[1], pivot, end);
    const numbers = this.parts[0];
    const reciprocal = (numbers[pivot] = 1 / numbers[pivot]);
    for (let at = pivot + 1; at < end; at++) numbers[at] *= reciprocal;
  }
}

/** Replaces a pivot by its reciprocal, and multiplies the numbers after it by that. */
function divideComplex(re: Float64Array, im: Float64Array, pivot: number, end: number): void {
  // It is scaled first, so that the squares neither overflow nor underflow.
  const size = Math.abs(re[pivot]) + Math.abs(im[pivot]);
  const factor = 1 / ((re[pivot] / size) ** 2 + (im[pivot] / size) ** 2) / size;
  const a = (re[pivot] = (re[pivot] / size) * factor);
  const b = (im[pivot] = (-im[pivot] / size) * factor);
  for (let at = pivot + 1; at < end; at++) {
    const x = re[at];
    re[at] = x * a - im[at] * b;
    im[at] = x * b + im[at] * a;
  }
}

/** The search for the pattern of each row. */
class RowSearch {
  /** The last step whose row had an entry in each column. */
  private readonly seenAt: Int32Array;
  /** For each step, where the search through its row of U may end; or NONE before that row is pruned. */
  private readonly prunedEnd: Int32Array;
  /** The columns on the path of the search, and how far each one's row has been read. */
  private readonly path: Int32Array;
  private readonly next: Int32Array;
  /** The columns of U from the front, and those of L from the back. */
  private readonly found: Int32Array;

  constructor(private readonly pattern: RowPattern) {
    const { length } = pattern.rowAt;
    const room = new Int32Array(5 * length).fill(NONE, 0, 2 * length);
    [this.seenAt, this.prunedEnd, this.path, this.next, this.found] = [0, 1, 2, 3, 4].map((k) =>
      room.subarray(k * length, (k + 1) * length),
    );
  }

  /** Lists the columns of step k from those of its row of the matrix. Its diagonal block began at step `blockStart`. */
  list(k: number, blockStart: number, own: Int32Array, first: number, last: number): void {
    const { stepOfColumn, start, lowerStart, pivotAt, columns } = this.pattern;
    const { seenAt, prunedEnd, path, next, found } = this;
    let end = start[k];
    let upper = 0;
    let lower = found.length;
    for (let slot = first; slot < last; slot++) {
      const root = own[slot];
      if (seenAt[root] === k) continue;
      seenAt[root] = k;
      if (stepOfColumn[root] === NONE) found[upper++] = root;
      else if (stepOfColumn[root] < blockStart) columns[end++] = root;
      else {
        path[0] = root;
        next[0] = pivotAt[stepOfColumn[root]] + 1;
        for (let depth = 0; depth >= 0;) {
          const step = stepOfColumn[path[depth]];
          const stop = prunedEnd[step] === NONE ? start[step + 1] : prunedEnd[step];
          let at = next[depth];
          for (; at < stop; at++) {
            const j = columns[at];
            if (seenAt[j] === k) continue;
            seenAt[j] = k;
            if (stepOfColumn[j] !== NONE) break;
            found[upper++] = j;
          }
          if (at < stop) {
            next[depth++] = at + 1;
            path[depth] = columns[at];
            next[depth] = pivotAt[stepOfColumn[columns[at]]] + 1;
          } else found[--lower] = path[depth--];
        }
      }
    }
    lowerStart[k] = end;
    for (; lower < found.length; lower++) columns[end++] = found[lower];
    pivotAt[k] = end;
    for (let at = 0; at < upper; at++) columns[end++] = found[at];
    start[k + 1] = end;
  }

  /**
   * An earlier row that step k used, and that has an entry in its pivot's column, leads the search to step k. Its entries
   * in columns without a pivot are all in that row too, so they need not be read again (Eisenstat and Liu).
   */
  prune(k: number, parts: readonly Float64Array[]): void {
    const { stepOfColumn, start, lowerStart, pivotAt, columns } = this.pattern;
    const pivot = columns[pivotAt[k]];
    for (let entry = lowerStart[k]; entry < pivotAt[k]; entry++) {
      const step = stepOfColumn[columns[entry]];
      let end = start[step + 1];
      this.pattern.flops += 2 * (end - pivotAt[step]) - 1;
      if (this.prunedEnd[step] !== NONE) continue;
      let at = pivotAt[step] + 1;
      while (at < end && columns[at] !== pivot) at++;
      if (at === end) continue;
      for (at = pivotAt[step] + 1; at < end;)
        if (stepOfColumn[columns[at]] !== NONE) at++;
        else {
          swap(columns, at, --end);
          for (const part of parts) swap(part, at, end);
        }
      this.prunedEnd[step] = end;
    }
  }
}

function swap(list: Int32Array | Float64Array, a: number, b: number): void {
  const held = list[a];
  list[a] = list[b];
  list[b] = held;
}

function resized(list: Int32Array, length: number): Int32Array {
  const other = new Int32Array(length);
  other.set(list.subarray(0, length));
  return other;
}

/** The factor of a scaled matrix. Undefined if a row has no pivot, or if it fills far more than planned. */
export function eliminateByRows(matrix: CompressedRows<unknown>, planned: LuPlan): RowFactors | undefined {
  const { size, start: slotStart, neighbors } = matrix.pattern;
  const { plan, coupled } = planned;
  const blocks = coupled
    ? sortByKey(coupled.blockOf, 1 + coupled.blockOf.reduce((most, p) => Math.max(most, p)), plan.order)
    : { order: plan.order, start: Int32Array.of(0, size) };
  const pattern: RowPattern = {
    rowAt: blocks.order,
    blockStart: blocks.start,
    stepOfColumn: new Int32Array(size).fill(NONE),
    start: new Int32Array(size + 1),
    lowerStart: new Int32Array(size),
    pivotAt: new Int32Array(size),
    columns: new Int32Array(2 * plan.entries + neighbors.length),
    flops: 0,
  };
  const { rowAt, blockStart, stepOfColumn, start, pivotAt } = pattern;
  const [arithmetic, search] = [new RowArithmetic(matrix, pattern), new RowSearch(pattern)];
  // A row that takes the column of a later one leaves its own to that row.
  const [columnOfRow, rowOfColumn] = [planned.columnOfRow.slice(), inverseOrder(planned.columnOfRow)];
  const maxFlops = MAX_EXCESS * (2 * plan.flops + neighbors.length);
  for (let k = 0, block = 0; k < size; k++) {
    if (k === blockStart[block + 1]) block++;
    if (start[k] + size > pattern.columns.length) {
      pattern.columns = resized(pattern.columns, 2 * start[k] + size);
      arithmetic.fitPattern();
    }
    const [i, { columns }] = [rowAt[k], pattern];
    search.list(k, blockStart[block], neighbors, slotStart[i], slotStart[i + 1]);
    if (pivotAt[k] === start[k + 1]) return undefined;
    arithmetic.reduce(k);
    let pivot = arithmetic.findLargest(k);
    const largest = arithmetic.sizeAt(columns[pivot]);
    if (!(largest > 0 && largest < Infinity) || pattern.flops > maxFlops) return undefined;
    if (arithmetic.sizeAt(columnOfRow[i]) >= THRESHOLD * largest)
      pivot = columns.indexOf(columnOfRow[i], pivotAt[k]);
    const other = rowOfColumn[columns[pivot]];
    rowOfColumn[(columnOfRow[other] = columnOfRow[i])] = other;
    stepOfColumn[columns[pivot]] = k;
    swap(columns, pivot, pivotAt[k]);
    arithmetic.store(k);
    search.prune(k, arithmetic.parts);
  }
  pattern.columns = pattern.columns.slice(0, start[size]);
  arithmetic.fitPattern();
  return { pattern, parts: arithmetic.parts };
}

/** The factor of other values with the same pivots, in one pass of arithmetic. Undefined if a pivot has become too small. */
export function replayByRows(matrix: CompressedRows<unknown>, pattern: RowPattern): RowFactors | undefined {
  const [arithmetic, { columns, pivotAt }] = [new RowArithmetic(matrix, pattern), pattern];
  for (let k = 0; k < matrix.size; k++) {
    arithmetic.reduce(k);
    const pivot = arithmetic.sizeAt(columns[pivotAt[k]]);
    if (!(pivot > REPLAY_THRESHOLD * arithmetic.sizeAt(columns[arithmetic.findLargest(k)]))) return undefined;
    arithmetic.store(k);
  }
  return { pattern, parts: arithmetic.parts };
}
