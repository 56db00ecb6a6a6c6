// The cheapest perfect matching of rows to columns, by shortest augmenting paths (Duff and Koster, "On Algorithms for
// Permuting Large Entries to the Diagonal of a Sparse Matrix").
import { type Adjacency, NONE } from './adjacency.js';
import { Heap } from './heap.js';

/** With these prices, no entry costs less than its row and column together, and a matched one costs just that. */
export interface Matching {
  readonly columnOfRow: Int32Array;
  readonly rowPrice: Float64Array;
  readonly columnPrice: Float64Array;
}

/** Rows that have fewer columns between them than they are. */
export class Shortage {
  constructor(readonly rows: number[]) {}
}

class Matcher implements Matching {
  readonly columnOfRow: Int32Array;
  readonly rowPrice: Float64Array;
  readonly columnPrice: Float64Array;
  private readonly rowOfColumn: Int32Array;
  /** Infinite for every column, between two searches. */
  private readonly distance: Float64Array;
  private readonly reachedFrom: Int32Array;
  private readonly heap = new Heap();

  constructor(
    private readonly pattern: Adjacency,
    private readonly costs: Float64Array,
  ) {
    const { size, start, neighbors } = pattern;
    [this.columnOfRow, this.rowOfColumn, this.reachedFrom] = [0, 1, 2].map(() =>
      new Int32Array(size).fill(NONE),
    );
    const [rowPrice, columnPrice, distance] = [0, 1, 2].map(() => new Float64Array(size).fill(Infinity));
    for (let i = 0; i < size; i++) {
      for (let at = start[i]; at < start[i + 1]; at++) rowPrice[i] = Math.min(rowPrice[i], costs[at]);
      for (let at = start[i]; at < start[i + 1]; at++)
        if (costs[at] - rowPrice[i] < columnPrice[neighbors[at]])
          columnPrice[neighbors[at]] = costs[at] - rowPrice[i];
    }
    [this.rowPrice, this.columnPrice, this.distance] = [rowPrice, columnPrice, distance];
    // Entries that cost nothing beyond the prices are matched at once, the diagonal first.
    for (const isDiagonal of [true, false])
      for (let i = 0; i < size; i++)
        for (let at = start[i]; at < start[i + 1] && this.columnOfRow[i] === NONE; at++) {
          const j = neighbors[at];
          if (
            (i === j) === isDiagonal &&
            this.rowOfColumn[j] === NONE &&
            costs[at] - rowPrice[i] - columnPrice[j] <= 0
          )
            this.columnOfRow[(this.rowOfColumn[j] = i)] = j;
        }
  }

  /** Dijkstra's search from a free row to the nearest free column. */
  augment(root: number): Shortage | undefined {
    const { columnOfRow, rowOfColumn, rowPrice, columnPrice, distance, reachedFrom, heap, costs } = this;
    const { start, neighbors } = this.pattern;
    const [touched, settled]: number[][] = [[], []];
    // Columns as near as the last settled one skip the heap, and are taken breadth first.
    const ties: number[] = [];
    let [shortest, target] = [Infinity, NONE];
    heap.size = 0;
    for (let i = root, base = 0, nextTie = 0; ;) {
      for (let at = start[i]; at < start[i + 1]; at++) {
        const j = neighbors[at];
        const length = base + Math.max(0, costs[at] - rowPrice[i] - columnPrice[j]);
        if (!(length < distance[j] && length < shortest)) continue;
        if (distance[j] === Infinity) touched.push(j);
        distance[j] = length;
        reachedFrom[j] = i;
        if (rowOfColumn[j] === NONE) [shortest, target] = [length, j];
        else if (length === base) ties.push(j);
        else heap.push(length, j);
      }
      let next = nextTie < ties.length && base < shortest ? ties[nextTie++] : NONE;
      while (next === NONE && heap.leastKey < shortest) {
        const key = heap.leastKey;
        if (distance[(next = heap.pop())] < key) next = NONE;
      }
      if (next === NONE) break;
      settled.push(next);
      [i, base] = [rowOfColumn[next], distance[next]];
    }
    if (target === NONE)
      return new Shortage([root, ...settled.map((j) => rowOfColumn[j])].sort((a, b) => a - b));

    rowPrice[root] += shortest;
    for (const j of settled) {
      rowPrice[rowOfColumn[j]] += shortest - distance[j];
      columnPrice[j] -= shortest - distance[j];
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
export function cheapestMatching(pattern: Adjacency, costs: Float64Array): Matching | Shortage {
  const matcher = new Matcher(pattern, costs);
  for (let i = 0; i < pattern.size; i++) {
    const shortage = matcher.columnOfRow[i] === NONE && matcher.augment(i);
    if (shortage) return shortage;
  }
  return matcher;
}
