import type { Sum } from './arithmetic.js';
import type { Sweep } from './sweep.js';

/** Entries of the inverse, by the equations at the head of sweep.ts: climb the tree of components until the ends meet. */
export class Entries<T> {
  private readonly depth: Int32Array;
  private readonly known = new Map<number, Sum<T>>();

  constructor(
    private readonly sweep: Sweep<T>,
    private readonly diagonal: readonly T[],
    /** How many entries are remembered. */
    private readonly capacity: number,
  ) {
    const { members, start, count } = sweep.components;
    this.depth = new Int32Array(diagonal.length);
    for (let k = start[count] - 1; k >= 0; k--)
      this.depth[members[k]] = this.depth[this.sweep.above[members[k]]] + 1;
  }

  private remember(i: number, j: number, value: Sum<T>): Sum<T> {
    if (this.known.size >= this.capacity) this.known.clear();
    this.known.set(i * this.diagonal.length + j, value);
    return value;
  }

  /** Σ[i, j] if it takes no climbing. */
  private near(i: number, j: number): Sum<T> | undefined {
    if (i === j) return this.diagonal[i];
    const known = this.known.get(i * this.diagonal.length + j);
    const { components, arithmetic, upper, lower } = this.sweep;
    if (known !== undefined || components.componentOf[i] !== components.componentOf[j]) return known;
    if (components.componentOf[i] < 0) return null;
    const throughCut = arithmetic.times(upper[i], this.diagonal[this.sweep.above[i]]);
    return this.remember(i, j, arithmetic.plus(this.sweep.local(i, j), throughCut, lower[j]));
  }

  get(i: number, j: number): Sum<T> {
    const { arithmetic, upper, lower } = this.sweep;
    const climbed: number[] = [];
    let value: Sum<T> | undefined;
    while ((value = this.near(i, j)) === undefined) {
      climbed.push(i, j);
      if (this.depth[i] >= this.depth[j]) i = this.sweep.above[i];
      else j = this.sweep.above[j];
    }
    for (let k = climbed.length - 2; k >= 0; k -= 2) {
      [i, j] = [climbed[k], climbed[k + 1]];
      value =
        this.depth[i] >= this.depth[j]
          ? arithmetic.minus(null, upper[i], value)
          : arithmetic.minus(null, value, lower[j]);
      this.remember(i, j, value);
    }
    return value;
  }
}
