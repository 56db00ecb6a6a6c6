// The cheapest perfect matching of rows to columns, by shortest augmenting paths (Duff and Koster, "On Algorithms for
// Permuting Large Entries to the Diagonal of a Sparse Matrix").
import FlatQueue from 'flatqueue';
import { type Adjacency, composed, denseLimit, NONE, search } from './adjacency.js';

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
  /** The columns that a search has reached, and those whose distance is final, in the order that they are searched from. */
  private readonly touched: Int32Array;
  private readonly settled: Int32Array;
  private readonly heap = new FlatQueue<number>();

  constructor(
    private readonly pattern: Adjacency,
    private readonly costs: Float64Array,
  ) {
    const { size } = pattern;
    const room = new Int32Array(4 * size).fill(NONE, 0, size);
    [this.rowOfColumn, this.reachedFrom, this.touched, this.settled] = [0, 1, 2, 3].map((k) =>
      room.subarray(k * size, (k + 1) * size),
    );
    this.columnOfRow = new Int32Array(size).fill(NONE);
    this.rowDual = new Float64Array(size);
    this.columnDual = new Float64Array(size).fill(Infinity);
    this.distance = new Float64Array(size).fill(Infinity);
  }

  /**
   * The duals begin as the least cost in each row, and the least remainder in each column. A row's least cost leaves out
   * the dense columns, and dense rows come last, with the duals of the columns subtracted. Otherwise all rows could be
   * cheapest in the same few columns, and each search would read a dense row.
   */
  reduceCosts(): void {
    const { rowDual, columnDual, costs } = this;
    const { size, start, neighbors } = this.pattern;
    const [limit, columnLengths] = [denseLimit(size), new Int32Array(size)];
    for (let at = 0; at < neighbors.length; at++) columnLengths[neighbors[at]]++;
    for (const isDensePass of [false, true])
      for (let i = 0; i < size; i++) {
        const end = start[i + 1];
        const isDense = end - start[i] > limit;
        if (isDense !== isDensePass) continue;
        let least = Infinity;
        for (let at = start[i]; at < end; at++) {
          const j = neighbors[at];
          const dual = isDense ? columnDual[j] : 0;
          if (columnLengths[j] <= limit && dual < Infinity && costs[at] - dual < least)
            least = costs[at] - dual;
        }
        if (least === Infinity)
          for (let at = start[i]; at < end; at++) if (costs[at] < least) least = costs[at];
        rowDual[i] = least;
        for (let at = start[i]; at < end; at++)
          if (costs[at] - least < columnDual[neighbors[at]]) columnDual[neighbors[at]] = costs[at] - least;
      }
  }

  /** Entries that cost nothing beyond the duals are matched at once, the diagonal first. */
  matchGreedily(): void {
    const { columnOfRow, rowOfColumn, rowDual, columnDual, costs } = this;
    const { size, start, neighbors } = this.pattern;
    for (let i = 0; i < size; i++) {
      const at = search(neighbors, i, start[i], start[i + 1]);
      if (at >= 0 && costs[at] - rowDual[i] - columnDual[i] <= 0) columnOfRow[i] = rowOfColumn[i] = i;
    }
    for (let i = 0; i < size; i++)
      for (let at = start[i], end = start[i + 1]; at < end && columnOfRow[i] === NONE; at++) {
        const j = neighbors[at];
        if (rowOfColumn[j] === NONE && costs[at] - rowDual[i] - columnDual[j] <= 0)
          columnOfRow[(rowOfColumn[j] = i)] = j;
      }
  }

  /** Dijkstra's search from a free row to the nearest free column. */
  augment(root: number): HallViolator | undefined {
    const { columnOfRow, rowOfColumn, rowDual, columnDual, distance, reachedFrom, touched, settled } = this;
    const { heap, costs, pattern } = this;
    const { start, neighbors } = pattern;
    let shortest = Infinity;
    let target = NONE;
    let touchedCount = 0;
    let settledCount = 0;
    let searched = 0;
    heap.clear();
    for (let i = root, base = 0; ;) {
      for (let at = start[i], end = start[i + 1], dual = rowDual[i]; at < end; at++) {
        const j = neighbors[at];
        const reduced = costs[at] - dual - columnDual[j];
        const length = reduced <= 0 ? base : base + reduced;
        if (!(length < distance[j] && length < shortest)) continue;
        if (distance[j] === Infinity) touched[touchedCount++] = j;
        distance[j] = length;
        reachedFrom[j] = i;
        if (rowOfColumn[j] === NONE) {
          shortest = length;
          target = j;
        }
        // Columns as near as the last settled one skip the heap, and are taken breadth first.
        else if (length === base) settled[settledCount++] = j;
        else heap.push(j, length);
      }
      if (!(base < shortest)) break;
      while (searched === settledCount && heap.length > 0 && heap.values[0] < shortest) {
        const key = heap.values[0];
        const j = heap.pop()!;
        if (distance[j] === key) settled[settledCount++] = j;
      }
      if (searched === settledCount) break;
      base = distance[settled[searched]];
      i = rowOfColumn[settled[searched++]];
    }
    if (target === NONE)
      return new HallViolator(
        [root, ...composed(rowOfColumn, settled.subarray(0, searched))].sort((a, b) => a - b),
      );

    rowDual[root] += shortest;
    for (let k = 0; k < searched; k++) {
      const j = settled[k];
      rowDual[rowOfColumn[j]] += shortest - distance[j];
      columnDual[j] -= shortest - distance[j];
    }
    for (let j = target; j !== NONE;) {
      const i = (rowOfColumn[j] = reachedFrom[j]);
      const freed = columnOfRow[i];
      columnOfRow[i] = j;
      j = freed;
    }
    for (let k = 0; k < touchedCount; k++) distance[touched[k]] = Infinity;
    return undefined;
  }
}

/** `costs` has one for each slot of the pattern, and Infinity where the entry is zero. */
export function cheapestMatching(pattern: Adjacency, costs: Float64Array): Matching | HallViolator {
  const matcher = new Matcher(pattern, costs);
  matcher.reduceCosts();
  matcher.matchGreedily();
  for (let i = 0; i < pattern.size; i++) {
    const violator = matcher.columnOfRow[i] === NONE && matcher.augment(i);
    if (violator) return violator;
  }
  return matcher;
}
