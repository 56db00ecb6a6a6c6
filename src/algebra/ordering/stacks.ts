import { NONE } from '../graph/adjacency.js';
import type { FrontRange } from './batches.js';

/**
 * The places of square fronts in memory. A front is opened when its first child is done, so each child is added to it at once
 * and no update waits. Then fronts at even depths come and go as a stack, and so do those at odd depths, from the other end.
 * An inversion visits the fronts backwards, which gives each the same neighbours in time, so it uses the same places.
 */
export class Stacks {
  readonly frontStart: Float64Array;
  /** The heights of both ends of the main stack, and the peak of their sum. */
  readonly #main = new Float64Array(3);
  /** The end that each front lies at. */
  readonly #side: Uint8Array;

  constructor(
    private readonly parent: Int32Array,
    private readonly areaOf: (s: number) => number,
  ) {
    this.frontStart = new Float64Array(parent.length).fill(NONE);
    const side = (this.#side = new Uint8Array(parent.length));
    for (let s = parent.length - 1; s >= 0; s--) side[s] = parent[s] === NONE ? 0 : 1 - side[parent[s]];
  }

  /** The numbers that the main stack holds at its peak. */
  get mainSize(): number {
    return this.#main[2];
  }

  #open(s: number, stack: Float64Array): void {
    if (this.frontStart[s] !== NONE) return;
    this.frontStart[s] = stack[this.#side[s]];
    stack[this.#side[s]] += this.areaOf(s);
    stack[2] = Math.max(stack[2], stack[0] + stack[1]);
  }

  /** Gives the fronts of the next range their distances from their ends. Returns the size of a subtree's own stack, or else 0. */
  place({ first, end, isSubtree }: FrontRange): number {
    const [{ parent }, stack] = [this, isSubtree ? new Float64Array(3) : this.#main];
    for (let s = first; s < end; s++) {
      this.#open(s, stack);
      if (parent[s] !== NONE) this.#open(parent[s], parent[s] < end ? stack : this.#main);
      stack[this.#side[s]] = this.frontStart[s];
    }
    return isSubtree ? stack[2] : 0;
  }

  /** Once all are placed, turns distances from the far end into offsets. */
  finish({ first, end }: FrontRange, stackSize: number): void {
    for (let s = first; s < end; s++)
      if (this.#side[s])
        this.frontStart[s] = (stackSize || this.mainSize) - this.frontStart[s] - this.areaOf(s);
  }
}
