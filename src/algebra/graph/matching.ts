// The cheapest perfect matching of rows to columns, by shortest augmenting paths (Duff and Koster, "On Algorithms for
// Permuting Large Entries to the Diagonal of a Sparse Matrix").
import FlatQueue from 'flatqueue';
import { type Adjacency, NONE } from './adjacency.js';

/** With these dual variables, no entry costs less than its row and column together, and a matched one costs just that. */
export interface Matching {
  readonly columnOfRow: Int32Array;
  readonly rowDual: Float64Array;
  readonly columnDual: Float64Array;
}

/** Rows whose entries lie in fewer columns than there are rows, which by Hall’s theorem rules out a matching. */
export class HallViolator {
  constructor(readonly rows: number[]) {}
}

class Matcher implements Matching {
  readonly columnOfRow: Int32Array;
  readonly rowDual: Float64Array;
  readonly columnDual: Float64Array;
  private readonly rowOfColumn: Int32Array;
  /** Infinite for every column, between two searches. */
  private readonly distance: Float64Array;
  private readonly reachedFrom: Int32Array;
  private readonly heap = new FlatQueue<number>();

  constructor(
    private readonly pattern: Adjacency,
    private readonly costs: Float64Array,
  ) {
    const { size, start, neighbors } = pattern;
    [this.columnOfRow, this.rowOfColumn, this.reachedFrom] = [0, 1, 2].map(() =>
      new Int32Array(size).fill(NONE),
    );
    const [rowDual, columnDual, distance] = [0, 1, 2].map(() => new Float64Array(size).fill(Infinity));
    for (let i = 0; i < size; i++) {
      for (let at = start[i]; at < start[i + 1]; at++) rowDual[i] = Math.min(rowDual[i], costs[at]);
      for (let at = start[i]; at < start[i + 1]; at++)
        if (costs[at] - rowDual[i] < columnDual[neighbors[at]])
          columnDual[neighbors[at]] = costs[at] - rowDual[i];
    }
    [this.rowDual, this.columnDual, this.distance] = [rowDual, columnDual, distance];
    // Entries that cost nothing beyond the duals are matched at once, the diagonal first.
    for (const isDiagonal of [true, false])
      for (let i = 0; i < size; i++)
        for (let at = start[i]; at < start[i + 1] && this.columnOfRow[i] === NONE; at++) {
          const j = neighbors[at];
          if (
            (i === j) === isDiagonal &&
            this.rowOfColumn[j] === NONE &&
            costs[at] - rowDual[i] - columnDual[j] <= 0
          )
            this.columnOfRow[(this.rowOfColumn[j] = i)] = j;
        }
  }

  /** Dijkstra's search from a free row to the nearest free column. */
  augment(root: number): HallViolator | undefined {
    const { columnOfRow, rowOfColumn, rowDual, columnDual, distance, reachedFrom, heap, costs } = this;
    const { start, neighbors } = this.pattern;
    const [touched, settled]: number[][] = [[], []];
    // Columns as near as the last settled one skip the heap, and are taken breadth first.
    const ties: number[] = [];
    let [shortest, target] = [Infinity, NONE];
    heap.clear();
    for (let i = root, base = 0, nextTie = 0; ;) {
      for (let at = start[i]; at < start[i + 1]; at++) {
        const j = neighbors[at];
        const length = base + Math.max(0, costs[at] - rowDual[i] - columnDual[j]);
        if (!(length < distance[j] && length < shortest)) continue;
        if (distance[j] === Infinity) touched.push(j);
        distance[j] = length;
        reachedFrom[j] = i;
        if (rowOfColumn[j] === NONE) [shortest, target] = [length, j];
        else if (length === base) ties.push(j);
        else heap.push(j, length);
      }
      let next = nextTie < ties.length && base < shortest ? ties[nextTie++] : NONE;
      while (next === NONE && (heap.peekValue() ?? Infinity) < shortest) {
        const key = heap.peekValue()!;
        if (distance[(next = heap.pop()!)] < key) next = NONE;
      }
      if (next === NONE) break;
      settled.push(next);
      [i, base] = [rowOfColumn[next], distance[next]];
    }
    if (target === NONE)
      return new HallViolator([root, ...settled.map((j) => rowOfColumn[j])].sort((a, b) => a - b));

    rowDual[root] += shortest;
    for (const j of settled) {
      rowDual[rowOfColumn[j]] += shortest - distance[j];
      columnDual[j] -= shortest - distance[j];
    }
    for (let j = target; j !== NONE;) {
      const i = (rowOfColumn[j] = reachedFrom[j]);
      [columnOfRow[i], j] = [j, columnOfRow[i]];
    }
    for (const j of touched) distance[j] = Infinity;
    return undefined;
  }
}

/** `costs` has one for each slot of the pattern, and Infinity where the entry is zero. */
export function cheapestMatching(pattern: Adjacency, costs: Float64Array): Matching | HallViolator {
  const matcher = new Matcher(pattern, costs);
  for (let i = 0; i < pattern.size; i++) {
    const violator = matcher.columnOfRow[i] === NONE && matcher.augment(i);
    if (violator) return violator;
  }
  return matcher;
}
