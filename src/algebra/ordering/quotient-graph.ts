import { type Adjacency, NONE } from '../graph/adjacency.js';

/**
 * The lists of the minimum degree ordering, all in one pool. A variable lists its elements and then its variables;
 * an element lists its variables. Together they never outgrow the original graph.
 */
export class QuotientGraph {
  readonly pool: Int32Array;
  readonly start: Int32Array;
  readonly length: Int32Array;
  readonly elementCount: Int32Array;
  private free = 0;

  /** Vertices of no stage are left out. */
  constructor({ size, start, neighbors }: Adjacency, stageOf: Int32Array) {
    this.pool = new Int32Array(Math.ceil(1.25 * neighbors.length) + 2 * size);
    this.start = new Int32Array(size);
    this.length = new Int32Array(size);
    this.elementCount = new Int32Array(size);
    let end = 0;
    for (let v = 0; v < size; v++) {
      if (stageOf[v] === NONE) continue;
      const first = end;
      for (let at = start[v]; at < start[v + 1]; at++)
        if (neighbors[at] !== v && stageOf[neighbors[at]] !== NONE) this.pool[end++] = neighbors[at];
      this.setList(v, first, end);
    }
  }

  setList(v: number, first: number, end: number): void {
    this.start[v] = first;
    this.length[v] = end - first;
    if (end > this.free) this.free = end;
  }

  /** Where a new list of up to `count` items may begin. Other lists may move. */
  reserve(count: number): number {
    if (this.free + count > this.pool.length) this.compact();
    return this.free;
  }

  private compact(): void {
    const { pool, start, length } = this;
    // Each live list lends its first slot to the name of its owner, complemented so that a scan can tell it.
    const displaced = new Int32Array(start.length);
    for (let v = 0; v < start.length; v++) {
      if (length[v] === 0) continue;
      displaced[v] = pool[start[v]];
      pool[start[v]] = ~v;
    }
    let end = 0;
    for (let at = 0; at < this.free;) {
      const v = ~pool[at++];
      if (v < 0) continue;
      start[v] = end;
      pool[end++] = displaced[v];
      for (let k = 1; k < length[v]; k++) pool[end++] = pool[at++];
    }
    this.free = end;
  }
}
