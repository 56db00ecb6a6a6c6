// Solves with the fronts. For X·J = C everything is mirrored: rows and columns change places, and so do all factors.
import { identityOrder } from '../graph/adjacency.js';
import type { Blocks } from '../rings/blocks.js';
import { mulAdd } from '../rings/defaults.js';
import type { Front } from './factorize.js';

/** The vectors of a solve as one block: its columns, or if `isLeft` its rows. */
export class Substitution<T, B> {
  private readonly all: Int32Array;

  constructor(
    private readonly fronts: readonly Front<B>[],
    private readonly blocks: Blocks<T, B>,
    private readonly size: number,
    private readonly width: number,
    private readonly isLeft = false,
  ) {
    this.all = identityOrder(width);
  }

  zeros(): B {
    return this.isLeft ? this.blocks.zeros(this.width, this.size) : this.blocks.zeros(this.size, this.width);
  }

  private pick(x: B, indices: number[]): B {
    return this.isLeft ? this.blocks.pick(x, this.all, indices) : this.blocks.pick(x, indices, this.all);
  }

  private scatter(x: B, part: B, indices: number[]): void {
    if (this.isLeft) this.blocks.scatter(x, part, this.all, indices);
    else this.blocks.scatter(x, part, indices, this.all);
  }

  private apply(sum: B | null, factor: B, x: B, sign: 1 | -1): B {
    return this.isLeft
      ? mulAdd(this.blocks.ring, sum, x, factor, sign)
      : mulAdd(this.blocks.ring, sum, factor, x, sign);
  }

  /** On the way up, b[border] −= C·A⁻¹·b[A]. Returns each front's A⁻¹·b[A]; `b` is used up. */
  forward(b: B): (B | null)[] {
    return this.fronts.map((front) => {
      const { count } = front;
      if (count === 0) return null;
      const indices = this.isLeft ? front.columns : front.rows;
      const own = this.pick(b, indices.slice(0, count));
      if (count < indices.length)
        this.scatter(
          b,
          this.apply(null, this.isLeft ? front.out : front.into, own, -1),
          indices.slice(count),
        );
      return this.apply(null, front.inverse, own, 1);
    });
  }

  /** On the way down, x[A] = parts[A] − A⁻¹·B·x[border]. */
  backward(parts: readonly (B | null)[]): B {
    const x = this.zeros();
    for (let s = parts.length - 1; s >= 0; s--) {
      const [front, part] = [this.fronts[s], parts[s]];
      if (part === null) continue;
      const indices = this.isLeft ? front.rows : front.columns;
      const border = indices.slice(front.count);
      const own =
        border.length > 0
          ? this.apply(part, this.isLeft ? front.into : front.out, this.pick(x, border), -1)
          : part;
      this.scatter(x, own, indices.slice(0, front.count));
    }
    return x;
  }
}
