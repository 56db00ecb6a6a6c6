// A model keeps the squares that it was built from. Rounding their sum J once can destroy a null space for good, but
// from the terms a residual keeps its digits, and J can be added up again in double-double.
import {
  addAccurateProduct,
  addTerm,
  type Adjacency,
  asDoubleDoubles,
  averageWithTranspose,
  diagonalMatrix,
  type DoubleDoubles,
  forEachEntry,
  product,
  productError,
  search,
  SparseMatrix,
} from '../../algebra/index.js';
import {
  addAccurateDot,
  addAccurately,
  addAccurateTransposed,
  copyDoubleDoubles,
  doubleDoubleZeros,
} from '../arithmetic/double-double.js';
import { scaleRows } from '../arithmetic/sparse.js';

/** The energy ½·(D·x − y)ᵀ·diag(factors)·S·(D·x − y). */
export interface Term {
  /** D; the identity if absent. */
  readonly rows?: SparseMatrix;
  /** S, which is symmetric and joins only rows of equal factors; the identity if absent. */
  readonly structure?: SparseMatrix;
  readonly factors: Float64Array;
  /** y; zero if absent. */
  readonly values?: DoubleDoubles;
  /** Where S is from, if not from the library's own whole numbers: the caller, or the inverse of a noise covariance. */
  readonly source?: 'caller' | 'noise';
}

/** The term's share of J, rounded. */
export function precisionOf({ rows, structure, factors }: Term): SparseMatrix {
  const weights = structure ? scaleRows(structure, factors, true) : diagonalMatrix(factors);
  return rows
    ? averageWithTranspose(
        product(rows.transpose(), structure ? product(weights, rows) : scaleRows(rows, factors)),
      )
    : weights;
}

/** J in double-double, on a pattern that holds it. */
export function precisionInDoubleDoubles(
  terms: readonly Term[],
  { start, neighbors }: Adjacency,
  size: number,
): DoubleDoubles {
  const sums = doubleDoubleZeros(neighbors.length);
  for (const {
    rows = SparseMatrix.identity(size),
    factors,
    structure = SparseMatrix.identity(factors.length),
  } of terms) {
    const { start: first, neighbors: columns } = rows.pattern;
    forEachEntry(structure, (p, q, entry) => {
      const weight = factors[p] * entry;
      const weightError = productError(factors[p], entry, weight);
      for (let a = first[p]; a < first[p + 1]; a++) {
        const hi = rows.values[a] * weight;
        const lo = productError(rows.values[a], weight, hi) + rows.values[a] * weightError;
        for (let b = first[q], i = columns[a]; b < first[q + 1]; b++)
          addTerm(sums, search(neighbors, columns[b], start[i], start[i + 1]), rows.values[b], hi, lo);
      }
    });
  }
  return sums;
}

/** y − D·x, where an absent x is zero. */
export function termResidual({ rows, factors, values }: Term, x?: DoubleDoubles): DoubleDoubles {
  const residual = values ? copyDoubleDoubles(values) : doubleDoubleZeros(factors.length);
  return x ? (rows ? addAccurateProduct(residual, -1, rows, x) : addAccurately(residual, -1, x)) : residual;
}

/** diag(factors)·S·residual */
function weighted({ structure, factors }: Term, residual: DoubleDoubles): DoubleDoubles {
  const { length } = factors;
  return addAccurately(
    doubleDoubleZeros(length),
    factors,
    structure ? addAccurateProduct(doubleDoubleZeros(length), 1, structure, residual) : residual,
  );
}

/** Subtracts from `sum` the gradient of the terms' energy at x. */
export function subtractGradient(
  sum: DoubleDoubles,
  terms: readonly Term[],
  x?: DoubleDoubles,
): DoubleDoubles {
  for (const term of terms) {
    if (!x && !term.values) continue;
    const descent = weighted(term, termResidual(term, x));
    if (term.rows) addAccurateTransposed(sum, term.rows, descent);
    else addAccurately(sum, 1, descent);
  }
  return sum;
}

/** Their energy at x, as a vector of one entry. */
export function energyOf(
  terms: readonly Term[],
  x: DoubleDoubles,
  /** Stands for x on the left of each product. */ left = x,
): DoubleDoubles {
  const sum = doubleDoubleZeros(1);
  for (const term of terms) {
    const residual = termResidual(term, x);
    // S·x cancels where x is near the null space of S. Multiplying the high and the low part of x separately keeps all
    // digits of those sums.
    const descent = term.structure
      ? addAccurately(
          weighted(term, asDoubleDoubles(residual.hi)),
          1,
          weighted(term, asDoubleDoubles(residual.lo)),
        )
      : weighted(term, residual);
    addAccurateDot(sum, 0.5, left === x ? residual : termResidual(term, left), descent);
  }
  return sum;
}

/** The terms with their least energy at `centre`, or at zero. They have the same J. */
export function centred(terms: readonly Term[], centre?: Float64Array): Term[] {
  const opposite = centre && asDoubleDoubles(centre.map((value) => -value));
  return terms.map((term) => ({
    ...term,
    values: opposite && termResidual({ ...term, values: undefined }, opposite),
  }));
}

/** Whether the caller's entries look rounded: some need more than 40 of the 53 bits. */
export function isRounded({ source, structure }: Term): boolean {
  return (
    source === 'caller' && structure!.values.some((value) => 8193 * value - (8193 * value - value) !== value)
  );
}
