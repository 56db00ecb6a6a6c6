// How well a vector solves a system, in a ring that rounds.
import { addScaled, maxNorm, scaleEach } from '../dense/vector.js';
import { NONE } from '../graph/adjacency.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { absoluteProduct, Vector } from '../sparse/vector.js';

export function hasOverflowed<T>(x: Vector<T>): boolean {
  return x.findOverflow() !== NONE;
}

/** The size of a − b. */
export function distance<T>(ring: ResolvedRing<T>, a: T | null, b: T | null): number {
  return ring.sizeOf(ring.addOrNull(a, b === null ? null : ring.neg(b)));
}

export interface Residual<T> {
  /** b − J·x, or b − x·J. */
  readonly residual: Vector<T>;
  /** The summed sizes of the terms of each entry: |b| + |J|·|x|. */
  readonly terms: Float64Array;
}

export function residualOf<T>(
  matrix: CompressedRows<T>,
  b: Vector<T>,
  x: Vector<T>,
  isLeft = false,
): Residual<T> {
  const residual = b.slice();
  return { residual, terms: residual.subtractProduct(matrix, x, isLeft) };
}

/** The largest of some errors beside the largest of their terms, after both are scaled. They are used up. */
export function normwiseError(errors: Float64Array, terms: Float64Array, scale: Float64Array): number {
  const largest = maxNorm(scaleEach(errors, scale));
  return largest && largest / maxNorm(scaleEach(terms, scale));
}

/** {@link normwiseError} of a residual in the parts of the elements that `norm` leaves out, such as derivatives. */
export function errorOfOtherParts<T>(
  matrix: CompressedRows<T>,
  x: Vector<T>,
  residual: Vector<T>,
  scale: Float64Array,
  isLeft = false,
): number {
  const { ring, pattern, values } = matrix;
  if (!ring.partNorms || values.length === 0) return 0;
  const [ofMatrix, ofSolution, ofResidual] = [values, x, residual].map((list) =>
    list.toArray().map((a) => (a === null ? [] : ring.partNorms!(a))),
  );
  let worst = 0;
  for (let part = 1; part < ofMatrix[0].length; part++) {
    const sizes = (norms: number[][]) => Float64Array.from(norms, (parts) => parts[part] ?? 0);
    // By the product rule, the terms of a derivative are |J′|·|x| + |J|·|x′|.
    const terms = addScaled(
      absoluteProduct(pattern, sizes(ofMatrix), x.sizes(), isLeft),
      1,
      absoluteProduct(pattern, matrix.magnitudes, sizes(ofSolution), isLeft),
    );
    worst = Math.max(worst, normwiseError(sizes(ofResidual), terms, scale));
  }
  return worst;
}
