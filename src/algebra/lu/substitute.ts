// Solves with the fronts. For x·J = b everything is mirrored: rows and columns change places, and so do all factors.
import { mulAdd, shapeOf } from '../rings/defaults.js';
import type { LuParts } from './factorize.js';

/** One solve in the scaled units. Each column of `b` is a vector, and `b` is used up. */
export class Substitution<T, B> {
  readonly x: B;
  readonly #width: number;

  constructor(
    private readonly factor: LuParts<T, B>,
    private readonly b: B,
    private readonly isLeft = false,
  ) {
    const [size, width] = shapeOf(factor.blocks.ring, b);
    this.x = factor.blocks.zeros(size, (this.#width = width));
  }

  /** Block after block, each as soon as the unknowns that it depends on are found. */
  run(): B {
    const { ranges } = this.factor.analysis;
    const { isLeft } = this;
    for (let k = 0; k < ranges.length; k += 2) {
      const at = isLeft ? ranges.length - 2 - k : k;
      const first = ranges[at];
      const last = ranges[at + 1];
      if (!isLeft) this.#subtractCoupling(first, last);
      for (let s = first; s <= last; s++) this.#forward(s);
      for (let s = last; s >= first; s--) this.backward(s);
      if (isLeft) this.#subtractCoupling(first, last);
    }
    return this.x;
  }

  /** On the way up, b[border] −= C·A⁻¹·b[A], and x[A] = A⁻¹·b[A]. */
  #forward(s: number): void {
    const { b, x, isLeft } = this;
    const { blocks, tree, analysis } = this.factor;
    const front = tree.fronts[s];
    if (!front) {
      const row = analysis.fronts.order[analysis.fronts.firstColumn[s]];
      const column = analysis.columnOfRow[row];
      return this.#addMultiple(x, isLeft ? row : column, 1, tree.reciprocals[row], b, isLeft ? column : row);
    }
    const own = isLeft ? front.columns : front.rows;
    blocks.addProductAt(
      b,
      isLeft ? front.borderColumns : front.borderRows,
      -1,
      isLeft ? front.upper : front.lower,
      b,
      own,
      isLeft,
    );
    blocks.addProductAt(x, isLeft ? front.rows : front.columns, 1, front.inverse, b, own, isLeft);
  }

  /** On the way down, x[A] −= A⁻¹·B·x[border]. */
  backward(s: number): void {
    const { x, factor } = this;
    const front = factor.tree.fronts[s];
    if (!front) return;
    if (this.isLeft) factor.blocks.addProductAt(x, front.rows, -1, front.lower, x, front.borderRows, true);
    else factor.blocks.addProductAt(x, front.columns, -1, front.upper, x, front.borderColumns, false);
  }

  /** Takes the entries between blocks, in the rows of some fronts, to the right-hand side. */
  #subtractCoupling(first: number, last: number): void {
    const { b, x, factor, isLeft } = this;
    if (!factor.coupling) return;
    const { order, firstColumn } = factor.analysis.fronts;
    const { start, neighbors } = factor.coupling.pattern;
    for (let k = firstColumn[first]; k < firstColumn[last + 1]; k++)
      for (let i = order[k], at = start[i]; at < start[i + 1]; at++)
        this.#addMultiple(
          b,
          isLeft ? neighbors[at] : i,
          -1,
          factor.coupling.values[at],
          x,
          isLeft ? i : neighbors[at],
        );
  }

  /** y[to] += sign·a·x[from] for one entry a, which is on the right in a solve from the left. */
  #addMultiple(y: B, to: number, sign: 1 | -1, a: T, x: B, from: number): void {
    const { blocks, matrix } = this.factor;
    for (let k = 0; k < this.#width; k++) {
      const known = blocks.get(x, from, k);
      if (known === null) continue;
      blocks.addEntry(
        y,
        to,
        k,
        this.isLeft ? mulAdd(matrix.ring, null, known, a, sign) : mulAdd(matrix.ring, null, a, known, sign),
      );
    }
  }
}
