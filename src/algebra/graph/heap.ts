/** A binary heap of whole numbers by key. An item may be in it several times. */
export class Heap {
  private readonly keys: number[] = [];
  private readonly items: number[] = [];
  size = 0;

  get leastKey(): number {
    return this.size > 0 ? this.keys[0] : Infinity;
  }

  push(key: number, item: number): void {
    const { keys, items } = this;
    let at = this.size++;
    for (let above; at > 0 && keys[(above = (at - 1) >> 1)] > key; at = above) {
      keys[at] = keys[above];
      items[at] = items[above];
    }
    keys[at] = key;
    items[at] = item;
  }

  pop(): number {
    const { keys, items } = this;
    const [least, last] = [items[0], --this.size];
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      if (child + 1 < last && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= keys[last]) break;
      keys[at] = keys[child];
      items[at] = items[child];
    }
    keys[at] = keys[last];
    items[at] = items[last];
    return least;
  }
}
