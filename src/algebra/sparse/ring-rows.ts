// Arithmetic on the storage of matrices over a ring. Each result is a list of entries.
import { PathSumError } from '../../core/errors.js';
import { type Adjacency, neighborsOf, NONE } from '../graph/adjacency.js';
import { Heap } from '../graph/heap.js';
import { epsilonOf, mulAdd } from '../rings/defaults.js';
import { tryInverse } from '../rings/elimination.js';
import type { Ring } from '../rings/ring.js';

export interface RingRows<T> {
  readonly ring: Ring<T>;
  readonly pattern: Adjacency;
  readonly values: ArrayLike<T>;
}

type Entry<T> = [row: number, column: number, value: T];

export function* entriesOf<T>({ pattern, values }: RingRows<T>): Generator<Entry<T>> {
  for (let i = 0; i < pattern.size; i++)
    for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++)
      yield [i, pattern.neighbors[at], values[at]];
}

/** Each entry is an object of its own, and more than this would fill the heap of a JavaScript engine. */
const MAX_ENTRIES = 2 ** 24 - 1;

function checkFill(count: number, remedy: string): void {
  if (count > MAX_ENTRIES)
    throw new PathSumError('LIMIT_EXCEEDED', `The result would have over ${MAX_ENTRIES} entries; ${remedy}.`);
}

/** A·B, row by row. */
export function* productEntries<T>(a: RingRows<T>, b: RingRows<T>): Generator<Entry<T>> {
  const { size, start, neighbors } = b.pattern;
  let least = 0;
  for (let i = 0; i < size; i++)
    least += neighborsOf(a.pattern, i).reduce((most, k) => Math.max(most, start[k + 1] - start[k]), 0);
  checkFill(least, 'use sparser factors');
  for (let i = 0, count = 0; i < size; i++) {
    const sums = new Map<number, T>();
    for (let p = a.pattern.start[i]; p < a.pattern.start[i + 1]; p++)
      for (let k = a.pattern.neighbors[p], q = start[k]; q < start[k + 1]; q++)
        sums.set(neighbors[q], mulAdd(a.ring, sums.get(neighbors[q]) ?? null, a.values[p], b.values[q], 1));
    checkFill((count += sums.size), 'use sparser factors');
    for (const [j, sum] of sums) yield [i, j, sum];
  }
}

/** An entry during elimination, with the summed sizes of its terms, to tell a pivot from rounding. */
interface Tracked<T> {
  value: T;
  terms: number;
}

/** A pivot must be this share of the best in its row, which bounds the growth of each step. */
const THRESHOLD = 0.1;

/** Gaussian elimination of the vertices that are not kept, shortest row first. */
class SparseElimination<T> {
  readonly rows: Map<number, Tracked<T>>[];
  private readonly rowsOfColumn: Set<number>[];
  /** For each column, the reciprocal of its largest entry, so that no unit picks the pivots. */
  private readonly weights: Float64Array;
  private readonly ring: Ring<T>;
  private entries: number;

  constructor(
    matrix: RingRows<T>,
    private readonly placeOf: Int32Array,
  ) {
    this.ring = matrix.ring;
    this.entries = matrix.values.length;
    this.rows = Array.from(placeOf, () => new Map<number, Tracked<T>>());
    this.rowsOfColumn = Array.from(placeOf, () => new Set<number>());
    this.weights = new Float64Array(placeOf.length).fill(Number.MAX_VALUE);
    for (const [i, j, value] of entriesOf(matrix)) {
      const terms = this.sizeOf(value);
      this.rows[i].set(j, { value, terms });
      this.rowsOfColumn[j].add(i);
      if (placeOf[i] === NONE) this.weights[j] = Math.min(this.weights[j], 1 / terms);
    }
  }

  private sizeOf(a: T): number {
    return this.ring.norm?.(a) ?? 1;
  }

  /** Of the entries that are large enough and invertible, the one whose column fills least. */
  private choosePivot(i: number): { column: number; inverse: T } | undefined {
    const { ring, weights, rowsOfColumn } = this;
    const noise = ring.norm ? epsilonOf(ring) * (4 + Math.sqrt(weights.length)) : 0;
    const open = [...this.rows[i]].filter(
      ([j, { value, terms }]) => this.placeOf[j] === NONE && this.sizeOf(value) > noise * terms,
    );
    const merit = ([j, { value }]: (typeof open)[number]) =>
      ring.norm ? this.sizeOf(value) * weights[j] : 1;
    const least = THRESHOLD * open.reduce((most, entry) => Math.max(most, merit(entry)), 0);
    const cost = (entry: (typeof open)[number]) =>
      merit(entry) < least ? weights.length + 1 : entry[0] === i ? 0 : rowsOfColumn[entry[0]].size;
    for (const [column, { value }] of open.sort((a, b) => cost(a) - cost(b))) {
      const inverse = tryInverse(ring, value);
      if (inverse !== undefined) return { column, inverse };
    }
    return undefined;
  }

  /** Eliminates row i with a column of its choice, and returns the rows that changed. */
  eliminate(i: number): Iterable<number> | undefined {
    const { ring, rows, rowsOfColumn } = this;
    const pivot = this.choosePivot(i);
    if (!pivot) return undefined;
    for (const j of rows[i].keys()) rowsOfColumn[j].delete(i);
    rows[i].delete(pivot.column);
    const out = Array.from(rows[i], ([j, { value }]) => ({
      j,
      value: mulAdd(ring, null, pivot.inverse, value, 1),
    }));
    const sizes = out.map(({ value }) => this.sizeOf(value));
    const changed = rowsOfColumn[pivot.column];
    checkFill(changed.size * out.length, 'keep fewer vertices');
    for (const k of changed) {
      const factor = rows[k].get(pivot.column)!.value;
      const size = this.sizeOf(factor);
      this.entries -= rows[k].size;
      rows[k].delete(pivot.column);
      out.forEach(({ j, value }, at) => {
        const entry = rows[k].get(j);
        if (entry) {
          entry.value = mulAdd(ring, entry.value, factor, value, -1);
          entry.terms += size * sizes[at];
        } else {
          rows[k].set(j, { value: mulAdd(ring, null, factor, value, -1), terms: size * sizes[at] });
          rowsOfColumn[j].add(k);
        }
      });
      checkFill((this.entries += rows[k].size), 'keep fewer vertices');
    }
    this.entries -= rows[i].size + 1;
    rows[i].clear();
    return changed;
  }
}

export function schurEntries<T>(matrix: RingRows<T>, keep: Int32Array): Entry<T>[] {
  const placeOf = new Int32Array(matrix.pattern.size).fill(NONE);
  keep.forEach((v, k) => (placeOf[v] = k));
  const elimination = new SparseElimination(matrix, placeOf);
  const { rows } = elimination;
  const isOpen = Uint8Array.from(placeOf, (place) => Number(place === NONE));
  const heap = new Heap();
  const offer = (i: number) => isOpen[i] && heap.push(rows[i].size, i);
  rows.forEach((_, i) => offer(i));
  // A row without a pivot is offered again when another changes it.
  while (heap.size > 0) {
    const [length, i] = [heap.leastKey, heap.pop()];
    const changed = isOpen[i] && length === rows[i].size && elimination.eliminate(i);
    if (!changed) continue;
    isOpen[i] = 0;
    for (const k of changed) offer(k);
  }
  const stuck = isOpen.indexOf(1);
  if (stuck < 0)
    return Array.from(keep).flatMap((i) =>
      Array.from(rows[i], ([j, { value }]): Entry<T> => [placeOf[i], placeOf[j], value]),
    );
  const message = `Vertex ${stuck} has no invertible pivot among those that are not kept: they are singular, or so is each single block. Keep it too, or use larger blocks.`;
  throw new PathSumError('NOT_INVERTIBLE', message, { indices: [stuck], reason: 'singular' });
}
