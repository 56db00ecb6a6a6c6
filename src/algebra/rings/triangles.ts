// kernels/triangles.ts by the operations of any ring. Every product keeps its order.
import { tabulate } from '../../core/lists.js';
import type { ResolvedRing } from './resolved.js';
import { addRowProducts, type Rows, submatrixOf, type SubtractProduct, subtractProductIn } from './rows.js';

/** A = L·U in one square: U above the diagonal, since its own diagonal is 1, and L below it, with its pivots inverted. */
export interface Triangles<T> {
  readonly rows: Rows<T>;
  /** The rows and columns from here on are a single pivot of L, which is stored as its inverse. */
  readonly lastPivot?: number;
}

/** T⁻¹·X, or X·T⁻¹ if `isOnRight`, for the upper or the lower triangle T. The result may share rows with X. */
export function divideByTriangle<T>(
  ring: ResolvedRing<T>,
  { rows, lastPivot = Infinity }: Triangles<T>,
  x: Rows<T>,
  { isUpper, isOnRight }: { isUpper: boolean; isOnRight: boolean },
  subtractProduct: SubtractProduct<T> = subtractProductIn(ring),
): Rows<T> {
  type Range = readonly [first: number, end: number];
  const part = (own: Range, other: Range) => submatrixOf(rows, ...own, ...other);

  function solve([first, end]: Range, b: Rows<T>): Rows<T> {
    if (end - first === 1 || first >= lastPivot) {
      if (isUpper) return b;
      const inverse = part([first, end], [first, end]);
      return isOnRight
        ? addRowProducts(ring, null, b, inverse, 1)
        : addRowProducts(ring, null, inverse, b, 1);
    }
    const middle = lastPivot < end ? lastPivot : (first + end) >> 1;
    const halves: Range[] = [
      [first, middle],
      [middle, end],
    ];
    const isBackward = isUpper !== isOnRight;
    const [early, late] = isBackward ? halves.toReversed() : halves;
    const sidesOf = ([from, to]: Range) =>
      isOnRight ? submatrixOf(b, 0, b.length, from - first, to - first) : b.slice(from - first, to - first);
    const known = solve(early, sidesOf(early));
    const rest = solve(
      late,
      isOnRight
        ? subtractProduct(sidesOf(late), known, part(early, late))
        : subtractProduct(sidesOf(late), part(late, early), known),
    );
    const [head, tail] = isBackward ? [rest, known] : [known, rest];
    return isOnRight ? head.map((row, i) => row.concat(tail[i])) : head.concat(tail);
  }
  return x.length === 0 || x[0].length === 0 ? x : solve([0, rows.length], x);
}

/** The triangles of the pivots from `first` up to `end`. */
export function trianglesOf<T>(
  { rows, lastPivot = Infinity }: Triangles<T>,
  first: number,
  end: number,
): Triangles<T> {
  return { rows: submatrixOf(rows, first, end, first, end), lastPivot: lastPivot - first };
}

/** A⁻¹ = U⁻¹·L⁻¹. It uses no identity, whose shape a ring of opaque elements could not tell. */
export function invertTriangles<T>(
  ring: ResolvedRing<T>,
  triangles: Triangles<T>,
  subtractProduct: SubtractProduct<T> = subtractProductIn(ring),
): Rows<T> {
  const divide = (factors: Triangles<T>, x: Rows<T>, isUpper: boolean) =>
    divideByTriangle(ring, factors, x, { isUpper, isOnRight: false }, subtractProduct);
  function invertLower(factors: Triangles<T>): Rows<T> {
    const { rows, lastPivot = Infinity } = factors;
    if (rows.length <= 1 || lastPivot <= 0) return rows;
    const [size, middle] = [rows.length, lastPivot < rows.length ? lastPivot : rows.length >> 1];
    const [head, later] = [invertLower(trianglesOf(factors, 0, middle)), trianglesOf(factors, middle, size)];
    const zeros = tabulate(size - middle, middle, () => null);
    const corner = divide(
      later,
      subtractProduct(zeros, submatrixOf(rows, middle, size, 0, middle), head),
      false,
    );
    return [
      ...head.map((row) => row.concat(new Array<null>(size - middle).fill(null))),
      ...invertLower(later).map((row, i) => corner[i].concat(row)),
    ];
  }
  return divide(triangles, invertLower(triangles), true);
}
