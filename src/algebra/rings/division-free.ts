// Over a commutative ring, a matrix is invertible if its determinant is, even if none of its entries is: [2 13; 13 2]
// modulo 26. Elimination then finds no pivot, and what is left of the matrix is inverted without dividing.
import { PathSumError } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import type { ResolvedRing } from './resolved.js';
import { addRowProducts, type Rows } from './rows.js';

/** The work grows as the fourth power of the size, and takes some ten seconds at this one. */
const MAX_SIZE_WITHOUT_PIVOT = 80;

/** The coefficients of det(t·I + A), from the highest power down, by Berkowitz's recursion on the leading submatrices. */
function characteristicPolynomial<T>(ring: ResolvedRing<T>, a: Rows<T>): Rows<T>[number] {
  if (a.length > MAX_SIZE_WITHOUT_PIVOT)
    throw new PathSumError(
      'LIMIT_EXCEEDED',
      `A part of ${a.length} variables has no invertible entry, and at most ${MAX_SIZE_WITHOUT_PIVOT} can be eliminated without one; use a ring in which more elements are invertible.`,
      { reason: 'singular' },
    );
  let coefficients: (T | null)[] = [ring.one(1)];
  for (let k = 0; k < a.length; k++) {
    const leading = a.slice(0, k + 1).map((row) => row.slice(0, k));
    const factors = [ring.one(1), a[k][k]];
    // The further factors are −R·C, R·A·C, −R·A²·C, …, where R and C border the leading submatrix A.
    for (let column = a.slice(0, k).map((row) => [row[k]]); factors.length < k + 2;) {
      column = addRowProducts(ring, null, leading, column, -1);
      factors.push(column.pop()![0]);
    }
    const toeplitz = tabulate(k + 2, k + 1, (i, j) => factors[i - j] ?? null);
    coefficients = addRowProducts(
      ring,
      null,
      toeplitz,
      coefficients.map((c) => [c]),
      1,
    ).map(([c]) => c);
  }
  return coefficients;
}

export function determinantWithoutDivision<T>(ring: ResolvedRing<T>, a: Rows<T>): T {
  const hasZeroRow = a.some((row) => row.every((x) => x === null || ring.isZero(x)));
  return (hasZeroRow ? null : characteristicPolynomial(ring, a)[a.length]) ?? ring.zero(1, 1);
}

/** The adjugate det A · A⁻¹, by the theorem of Cayley and Hamilton. */
export function adjugateOf<T>(ring: ResolvedRing<T>, a: Rows<T>): Rows<T> {
  const scalarMatrix = (c: T | null) => tabulate(a.length, a.length, (i, j) => (i === j ? c : null));
  const [first, ...rest] = characteristicPolynomial(ring, a).slice(0, -1);
  return rest.reduce(
    (sum: Rows<T>, c) => addRowProducts(ring, scalarMatrix(c), a, sum, -1),
    scalarMatrix(first),
  );
}
