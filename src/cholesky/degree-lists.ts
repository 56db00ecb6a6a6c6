const NONE = -1;

/** Variables in one doubly linked list for each degree. The last in is the first out. */
export class DegreeLists {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** No list below this has anything. */
  private smallest = 0;

  constructor(size: number) {
    this.first = new Int32Array(size + 1).fill(NONE);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
  }

  insert(v: number, degree: number): void {
    const after = (this.next[v] = this.first[degree]);
    if (after !== NONE) this.previous[after] = v;
    this.previous[v] = NONE;
    this.first[degree] = v;
    if (degree < this.smallest) this.smallest = degree;
  }

  remove(v: number, degree: number): void {
    const before = this.previous[v];
    const after = this.next[v];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.first[degree] = after;
  }

  takeSmallest(): number {
    while (this.first[this.smallest] === NONE) this.smallest++;
    const v = this.first[this.smallest];
    this.remove(v, this.smallest);
    return v;
  }
}
