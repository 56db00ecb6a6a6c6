// A model keeps the squares that it was built from. Rounding their sum J once can destroy a null space for good, but
// from the terms a residual keeps its digits, and J can be added up again in a wider ring.
import {
  addTerm,
  addWide,
  addWideDot,
  addWideProduct,
  addWideTransposed,
  type Adjacency,
  averageWithTranspose,
  copyWide,
  diagonalMatrix,
  forEachEntry,
  identityMatrix,
  product,
  productError,
  scaleRows,
  search,
  type SparseMatrix,
  type Wide,
  widen,
  wideZeros,
} from '../../algebra/index.js';

/** The energy ½·(D·x − y)ᵀ·diag(factors)·S·(D·x − y). */
export interface Term {
  /** D; the identity if absent. */
  readonly rows?: SparseMatrix;
  /** S, which is symmetric and joins only rows of equal factors; the identity if absent. */
  readonly structure?: SparseMatrix;
  readonly factors: Float64Array;
  /** y; zero if absent. */
  readonly values?: Wide;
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
export function widePrecision(terms: readonly Term[], { start, neighbors }: Adjacency, size: number): Wide {
  const sums = wideZeros(neighbors.length);
  for (const { rows = identityMatrix(size), factors, structure = identityMatrix(factors.length) } of terms) {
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
export function misfitOf({ rows, factors, values }: Term, x?: Wide): Wide {
  const misfit = values ? copyWide(values) : wideZeros(factors.length);
  return x ? (rows ? addWideProduct(misfit, -1, rows, x) : addWide(misfit, -1, x)) : misfit;
}

/** diag(factors)·S·misfit */
function weighted({ structure, factors }: Term, misfit: Wide): Wide {
  const { length } = factors;
  return addWide(
    wideZeros(length),
    factors,
    structure ? addWideProduct(wideZeros(length), 1, structure, misfit) : misfit,
  );
}

/** Adds to `sum` the pull of the terms on x, which is minus the gradient of their energy. */
export function addPull(sum: Wide, terms: readonly Term[], x?: Wide): Wide {
  for (const term of terms) {
    if (!x && !term.values) continue;
    const pull = weighted(term, misfitOf(term, x));
    if (term.rows) addWideTransposed(sum, term.rows, pull);
    else addWide(sum, 1, pull);
  }
  return sum;
}

/** Their energy at x, as a vector of one entry. */
export function energyOf(terms: readonly Term[], x: Wide): Wide {
  const sum = wideZeros(1);
  for (const term of terms) {
    const misfit = misfitOf(term, x);
    // S·x cancels along its null space. Each half of x alone leaves room for all digits of the sums.
    const pull = term.structure
      ? addWide(weighted(term, widen(misfit.hi)), 1, weighted(term, widen(misfit.lo)))
      : weighted(term, misfit);
    addWideDot(sum, 0.5, misfit, pull);
  }
  return sum;
}

/** The terms with their least energy at `centre`, or at zero. They have the same J. */
export function centred(terms: readonly Term[], centre?: Float64Array): Term[] {
  const opposite = centre && widen(centre.map((value) => -value));
  return terms.map((term) => ({
    ...term,
    values: opposite && misfitOf({ ...term, values: undefined }, opposite),
  }));
}

/** Whether the caller's entries look rounded: some need more than 40 of the 53 bits. */
export function isRounded({ source, structure }: Term): boolean {
  return (
    source === 'caller' && structure!.values.some((value) => 8193 * value - (8193 * value - value) !== value)
  );
}
