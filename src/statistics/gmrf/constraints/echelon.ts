// Decides ranks independently of units. Each number carries the size of the terms that it was summed from, and counts
// as zero only if it is negligible beside those.
import FlatQueue from 'flatqueue';
import { gather, NONE, rowOf, SparseMatrix, sparseOf } from '../../../algebra/index.js';

/** A sum this small beside its terms is their rounding: that of some thousand operations. */
export const NEGLIGIBLE = 1e-12;

export interface TrackedRow {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  /** The size of the terms behind each value. */
  readonly sizes: Float64Array;
}

export function exactRow(matrix: SparseMatrix, i: number): TrackedRow {
  const { indices, values } = rowOf(matrix, i);
  return { indices, values, sizes: values.map(Math.abs) };
}

/** The row with one more entry. */
export function extended(
  { indices, values, sizes }: TrackedRow,
  index: number,
  value: number,
  size: number,
): TrackedRow {
  const grow = <List extends Int32Array | Float64Array>(
    longer: List,
    list: ArrayLike<number>,
    last: number,
  ) => {
    longer.set(list);
    longer[list.length] = last;
    return longer;
  };
  const length = indices.length + 1;
  return {
    indices: grow(new Int32Array(length), indices, index),
    values: grow(new Float64Array(length), values, value),
    sizes: grow(new Float64Array(length), sizes, size),
  };
}

function isReduced({ indices, values, sizes }: TrackedRow, rowOfPivot: Int32Array): boolean {
  for (let at = 0; at < indices.length; at++)
    if (rowOfPivot[indices[at]] !== NONE || !(Math.abs(values[at]) > NEGLIGIBLE * sizes[at])) return false;
  return true;
}

/** Independent rows, by sparse elimination. Each has a pivot, which is zero in all later ones. */
export class Echelon {
  private constructor(
    /**
     * How much an entry of each column counts in the choice of pivots. Further columns are augmented: they are
     * updated, but never hold a pivot.
     */
    private readonly weights: Float64Array,
    readonly rows: TrackedRow[],
    /** The place of each row's pivot among its entries. */
    private readonly places: number[],
    private readonly rowOfPivot: Int32Array,
    /** Zero between calls. */
    private readonly scratch: { readonly values: Float64Array; readonly sizes: Float64Array },
  ) {}

  static empty(weights: Float64Array, augmented = 0): Echelon {
    const width = weights.length + augmented;
    return new Echelon(weights, [], [], new Int32Array(width).fill(NONE), {
      values: new Float64Array(width),
      sizes: new Float64Array(width),
    });
  }

  copy(): Echelon {
    return new Echelon(this.weights, [...this.rows], [...this.places], this.rowOfPivot.slice(), this.scratch);
  }

  get pivots(): number[] {
    return this.rows.map(({ indices }, k) => indices[this.places[k]]);
  }

  /**
   * Adds a row that is independent of the others. For a dependent row, returns what is left in the augmented columns.
   */
  add(given: TrackedRow): TrackedRow | undefined {
    const row = this.#reduced(given);
    let [place, best] = [NONE, -1];
    for (let at = 0; at < row.indices.length && row.indices[at] < this.weights.length; at++) {
      // A large entry keeps the multipliers small, and one that has not cancelled keeps them accurate.
      const merit =
        Math.abs(row.values[at]) * this.weights[row.indices[at]] * (Math.abs(row.values[at]) / row.sizes[at]);
      if (merit > best) [place, best] = [at, merit];
    }
    if (place === NONE) return row;
    this.rowOfPivot[row.indices[place]] = this.rows.push(row) - 1;
    this.places.push(place);
    return undefined;
  }

  spans(row: TrackedRow): boolean {
    return !(this.#reduced(row).indices[0] < this.weights.length);
  }

  #reduced(row: TrackedRow): TrackedRow {
    const { values, sizes } = this.scratch;
    if (isReduced(row, this.rowOfPivot)) return row;
    const touched: number[] = [];
    const due = new FlatQueue<number>();
    const put = (j: number, value: number, size: number) => {
      if (size === 0) return;
      if (sizes[j] === 0) {
        touched.push(j);
        if (this.rowOfPivot[j] !== NONE) due.push(this.rowOfPivot[j], this.rowOfPivot[j]);
      }
      values[j] += value;
      if (size > sizes[j]) sizes[j] = size;
    };
    for (let at = 0; at < row.indices.length; at++) put(row.indices[at], row.values[at], row.sizes[at]);
    while (due.length > 0) {
      const k = due.pop()!;
      const [other, place] = [this.rows[k], this.places[k]];
      const [pivot, j] = [other.values[place], other.indices[place]];
      if (Math.abs(values[j]) > NEGLIGIBLE * sizes[j]) {
        const factor = values[j] / pivot;
        const factorSize = Math.max(sizes[j], Math.abs(factor) * other.sizes[place]) / Math.abs(pivot);
        const { indices, values: entries, sizes: entrySizes } = other;
        for (let at = 0; at < indices.length; at++) {
          const column = indices[at];
          const own = Math.abs(factor) * entrySizes[at];
          const inherited = factorSize * Math.abs(entries[at]);
          const size = own > inherited ? own : inherited;
          if (sizes[column] === 0) put(column, 0, size);
          else if (size > sizes[column]) sizes[column] = size;
          values[column] -= factor * entries[at];
        }
      }
      values[j] = 0;
    }
    const indices = Int32Array.from(
      touched.filter((j) => j >= this.weights.length || Math.abs(values[j]) > NEGLIGIBLE * sizes[j]),
    ).sort();
    const rest = { indices, values: gather(values, indices), sizes: gather(sizes, indices) };
    for (const j of touched) values[j] = sizes[j] = 0;
    return rest;
  }
}

/** Rows as a matrix, whose column 0 is their column `first`. Entries past its width are left out. */
export function matrixOfRows(
  rows: readonly TrackedRow[],
  columns: number,
  part: 'values' | 'sizes' = 'values',
  first = 0,
): SparseMatrix {
  const count = rows.reduce((sum, { indices }) => sum + indices.length, 0);
  const [start, neighbors, values] = [
    new Int32Array(rows.length + 1),
    new Int32Array(count),
    new Float64Array(count),
  ];
  let end = 0;
  rows.forEach(({ indices, [part]: entries }, i) => {
    for (let at = 0; at < indices.length && indices[at] < first + columns; at++) {
      neighbors[end] = indices[at] - first;
      values[end++] = entries[at];
    }
    start[i + 1] = end;
  });
  return sparseOf(
    columns,
    { size: rows.length, start, neighbors: neighbors.subarray(0, end) },
    values.subarray(0, end),
  );
}

/** The echelon form of all rows of a matrix. */
export function echelonOf(
  matrix: SparseMatrix,
  weights: Float64Array = new Float64Array(matrix.columns).fill(1),
): Echelon {
  const echelon = Echelon.empty(weights);
  for (let i = 0; i < matrix.rows; i++) echelon.add(exactRow(matrix, i));
  return echelon;
}
