// Solves with the fronts. For x·J = b everything is mirrored: rows and columns change places, and so do all factors.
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
    const [size, width] = factor.blocks.ring.shapeOf(b);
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

  /** On the way up, with A = L·U, x[A] = L⁻¹·b[A] and b[border] −= C·U⁻¹·x[A]. */
  #forward(s: number): void {
    const { b, x, isLeft } = this;
    const { blocks, tree, analysis } = this.factor;
    const front = tree.fronts[s];
    if (!front) {
      const row = analysis.fronts.order[analysis.fronts.firstColumn[s]];
      const column = analysis.columnOfRow[row];
      return this.#addMultiple(x, isLeft ? row : column, 1, tree.reciprocals[row], b, isLeft ? column : row);
    }
    const { rows, columns, triangles } = front;
    if (isLeft) {
      blocks.divideAt(x, rows, triangles, true, b, columns, true);
      blocks.addProductAt(b, front.borderColumns, -1, front.upper, x, rows, true);
    } else {
      blocks.divideAt(x, columns, triangles, false, b, rows, false);
      blocks.addProductAt(b, front.borderRows, -1, front.lower, x, columns, false);
    }
  }

  /** On the way down, x[A] = U⁻¹·(x[A] − L⁻¹·B·x[border]). */
  backward(s: number): void {
    const { x, isLeft } = this;
    const { blocks, tree } = this.factor;
    const front = tree.fronts[s];
    if (!front) return;
    const own = isLeft ? front.rows : front.columns;
    if (isLeft) blocks.addProductAt(x, own, -1, front.lower, x, front.borderRows, true);
    else blocks.addProductAt(x, own, -1, front.upper, x, front.borderColumns, false);
    blocks.divideAt(x, own, front.triangles, !isLeft, x, own, isLeft);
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
          factor.coupling.values.get(at) as T,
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
        this.isLeft ? matrix.ring.mulAdd(null, known, a, sign) : matrix.ring.mulAdd(null, a, known, sign),
      );
    }
  }
}
