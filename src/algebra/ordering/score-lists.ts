import { NONE } from '../graph/adjacency.js';

/** Variables in one doubly linked list for each score from 0 to `size`. The last in is the first out. */
export class ScoreLists {
  /** Side by side for each variable: the next, and the previous or else the complement of its score. */
  private readonly links: Int32Array;
  private readonly first: Int32Array;
  /** No list below this has anything. */
  private smallest = 0;

  constructor(size: number) {
    this.links = new Int32Array(2 * size);
    this.first = new Int32Array(size + 1).fill(NONE);
  }

  insert(v: number, score: number): void {
    const { links, first } = this;
    const after = (links[2 * v] = first[score]);
    if (after !== NONE) links[2 * after + 1] = v;
    links[2 * v + 1] = ~score;
    first[score] = v;
    if (score < this.smallest) this.smallest = score;
  }

  remove(v: number): void {
    const { links } = this;
    const after = links[2 * v];
    const before = links[2 * v + 1];
    if (after !== NONE) links[2 * after + 1] = before;
    if (before >= 0) links[2 * before] = after;
    else this.first[~before] = after;
  }

  takeSmallest(): number {
    while (this.first[this.smallest] === NONE) this.smallest++;
    const v = this.first[this.smallest];
    this.remove(v);
    return v;
  }
}
