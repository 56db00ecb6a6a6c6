// How well a vector solves a system, in a ring that rounds.
import { addScaled, maxNorm, scaleEach } from '../dense/vector.js';
import type { Adjacency } from '../graph/adjacency.js';
import type { ResolvedRing } from '../rings/resolved.js';
import type { RingRows, Vector } from '../sparse/ring-rows.js';

export function sizesOf<T>(ring: ResolvedRing<T>, x: Vector<T>): Float64Array {
  const sizes = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) sizes[i] = ring.sizeOf(x[i]);
  return sizes;
}

export function hasOverflowed<T>(ring: ResolvedRing<T>, x: Vector<T>): boolean {
  return !(maxNorm(sizesOf(ring, x)) < Infinity);
}

/** |A|·|x| or |x|·|A|, from the magnitudes of both. */
export function absoluteProduct(
  { size, start, neighbors }: Adjacency,
  a: Float64Array,
  x: Float64Array,
  isLeft = false,
): Float64Array {
  const y = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (let at = start[i], end = start[i + 1]; at < end; at++) {
      if (isLeft) y[neighbors[at]] += x[i] * a[at];
      else y[i] += a[at] * x[neighbors[at]];
    }
  }
  return y;
}

/** The size of a − b. */
export function distance<T>(ring: ResolvedRing<T>, a: T | null, b: T | null): number {
  return ring.sizeOf(ring.addOrNull(a, b === null ? null : ring.neg(b)));
}

export interface Residual<T> {
  /** b − J·x, or b − x·J. */
  readonly residual: (T | null)[];
  /** The summed sizes of the terms of each entry: |b| + |J|·|x|. */
  readonly terms: Float64Array;
}

export function residualOf<T>(matrix: RingRows<T>, b: Vector<T>, x: Vector<T>, isLeft = false): Residual<T> {
  const { ring } = matrix;
  const residual = matrix.multiply(x, isLeft);
  for (let i = 0; i < residual.length; i++) {
    const value = residual[i];
    residual[i] = ring.addOrNull(b[i], value === null ? null : ring.neg(value));
  }
  const terms = absoluteProduct(matrix.pattern, matrix.magnitudes, sizesOf(ring, x), isLeft);
  return { residual, terms: addScaled(terms, 1, sizesOf(ring, b)) };
}

/** The largest of some errors beside the largest of their terms, after both are scaled. They are used up. */
export function normwiseError(errors: Float64Array, terms: Float64Array, scale: Float64Array): number {
  const largest = maxNorm(scaleEach(errors, scale));
  return largest && largest / maxNorm(scaleEach(terms, scale));
}

/** {@link normwiseError} of a residual in the parts of the elements that `norm` leaves out, such as derivatives. */
export function errorOfOtherParts<T>(
  { ring, pattern, values, magnitudes }: RingRows<T>,
  x: Vector<T>,
  residual: Vector<T>,
  scale: Float64Array,
  isLeft = false,
): number {
  if (!ring.partNorms || values.length === 0) return 0;
  const [ofMatrix, ofSolution, ofResidual] = [values, x, residual].map((list) =>
    Array.from(list, (a) => (a === null ? [] : ring.partNorms!(a))),
  );
  let worst = 0;
  for (let part = 1; part < ofMatrix[0].length; part++) {
    const sizes = (norms: number[][]) => Float64Array.from(norms, (parts) => parts[part] ?? 0);
    // By the product rule, the terms of a derivative are |J′|·|x| + |J|·|x′|.
    const terms = addScaled(
      absoluteProduct(pattern, sizes(ofMatrix), sizesOf(ring, x), isLeft),
      1,
      absoluteProduct(pattern, magnitudes, sizes(ofSolution), isLeft),
    );
    worst = Math.max(worst, normwiseError(sizes(ofResidual), terms, scale));
  }
  return worst;
}
