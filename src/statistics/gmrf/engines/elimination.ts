// Elimination as the engine of a model: Cholesky's in doubles, and lu's on the diagonal in double-double.
import {
  add,
  type Analyses,
  analyzeLu,
  blockOfEntries,
  DOUBLE_DOUBLE,
  type DoubleDouble,
  doubleDoubleBlocks,
  Factor,
  Factors,
  factorsOf,
  filled,
  identityOrder,
  isSamePattern,
  leadingEntry,
  mapEntries,
  ON_DIAGONAL,
  owners,
  pack,
  type Packed,
  packedPick,
  packedPlace,
  packedProduct,
  packedZeros,
  REAL,
  rescaleInPlace,
  scaleByDiagonal,
  SparseMatrix,
  Substitution,
  type Wide,
  widen,
} from '../../../algebra/index.js';
import { DEFAULT_MAX_BYTES } from '../../../core/arguments.js';
import { FailedPivot } from '../../../core/errors.js';
import { type Engine, type Inverse, overDoubleDoubles, wideOf, type WorkOptions } from './engine.js';

/** The matrix with stored zeros on `pattern`, if inverting on that is cheaper than the solves. */
function padded(
  matrix: SparseMatrix,
  pattern: SparseMatrix,
  solves: number,
  analyses: Analyses,
): SparseMatrix | undefined {
  const { flops, entries } = analyses.of(matrix.pattern).stats;
  // A solve takes four operations an entry, at about a tenth of the speed of the kernels.
  const budget = 40 * solves * entries;
  if (3 * flops + 400 * entries > budget) return undefined;
  const wider = isSamePattern(matrix.pattern, pattern.pattern) ? matrix : add(matrix, pattern, 0);
  if (wider.entryCount === matrix.entryCount) return matrix;
  const { stats } = analyses.of(wider.pattern);
  return 3 * stats.flops < budget && 2 * stats.bytes < DEFAULT_MAX_BYTES ? wider : undefined;
}

function realInverse(matrix: SparseMatrix, analyses: Analyses, options: WorkOptions): Inverse | FailedPivot {
  const factorOf = (given: SparseMatrix) =>
    Factor.of(given, analyses.of(given.pattern, options.onProgress), options);
  const factor = factorOf(matrix);
  if (factor instanceof FailedPivot) return factor;
  return {
    format: REAL,
    isTriangular: true,
    solve: (b) => pack(REAL, factor.solveInPlace(b.part(0))),
    diagonal: () => widen(factor.inverseDiagonal()),
    logDeterminant: () => factor.logDeterminant(),
    colour: (noise) => pack(REAL, factor.colour(noise)),
    entriesOn(pattern, solves) {
      const wider = padded(matrix, pattern, solves, analyses);
      const holding = wider === matrix ? factor : wider && factorOf(wider);
      if (!(holding instanceof Factor)) return undefined;
      const entries = new SparseMatrix(matrix.columns, wider!.pattern, holding.inverseOn(wider!.pattern));
      return widen(
        entries.entryCount === pattern.entryCount
          ? entries.values.slice()
          : mapEntries(pattern, (i, j) => entries.get(i, j)).values,
      );
    },
  };
}

function wideFactors(
  rounded: SparseMatrix,
  values: Wide,
  analyses: Analyses,
  { maxBytes = DEFAULT_MAX_BYTES, onProgress }: WorkOptions,
) {
  const matrix = overDoubleDoubles(rounded, values);
  const ordering = analyses.of(rounded.pattern).permutation();
  const options = {
    ordering,
    maxBytes,
    onProgress,
    bytesPerEntry: doubleDoubleBlocks.bytesPerEntry,
    threshold: ON_DIAGONAL,
    threads: 1,
  };
  const factors = factorsOf(
    matrix,
    scaleByDiagonal(rounded.diagonal()),
    analyzeLu(matrix, identityOrder(matrix.size), options),
    options,
  ) as Factors<DoubleDouble, Packed> | FailedPivot;
  if (factors instanceof FailedPivot) return factors;
  for (const { pivots, rows } of factors.fronts)
    for (let k = 0; k < pivots.columns; k++)
      if (!(leadingEntry(pivots, 0, k) > 0)) return new FailedPivot(rows[k]);
  return factors;
}

/** A lower triangular L with L·Lᵀ = S. A column may be off by a rounding in its length, which costs no digit. */
function wideRoot(s: Packed): Packed {
  const root = packedZeros(DOUBLE_DOUBLE, s.rows, s.rows);
  for (let k = 0, rest = s; k < s.rows; k++) {
    const { into, complement } = doubleDoubleBlocks.eliminate(rest.rows, 1, ON_DIAGONAL, (front) =>
      packedPlace(front, rest, 0, 0),
    );
    const length = blockOfEntries(DOUBLE_DOUBLE, widen(filled(1, Math.sqrt(leadingEntry(rest, 0, 0)))));
    packedPlace(root, length, k, k);
    packedPlace(root, packedProduct(null, into, length, 1), k + 1, k);
    rest = complement;
  }
  return root;
}

function wideInverse(
  rounded: SparseMatrix,
  values: Wide,
  analyses: Analyses,
  options: WorkOptions,
): Inverse | FailedPivot {
  const factors = wideFactors(rounded, values, analyses, options);
  if (factors instanceof FailedPivot) return factors;
  const { fronts, blocks, scales } = factors;
  const substitution = (width: number) => new Substitution(fronts, blocks, rounded.rows, width);
  let roots: Packed[] | undefined;
  return {
    format: DOUBLE_DOUBLE,
    error: Infinity,
    solve(b) {
      const parts = substitution(b.columns).forward(rescaleInPlace(b, scales.rowScale));
      return rescaleInPlace(substitution(b.columns).backward(parts), scales.columnScale);
    },
    diagonal: () => wideOf(factors.diagonal()),
    logDeterminant: () => factors.determinant().signedLog().log,
    colour(noise) {
      // Given its border, the variables of a front have the covariance A⁻¹.
      roots ??= fronts.map(({ inverse }) => wideRoot(inverse));
      const [white, columns] = [pack(DOUBLE_DOUBLE, noise), identityOrder(noise.columns)];
      const parts = fronts.map(({ rows, count }, s) =>
        packedProduct(null, roots![s], packedPick(white, rows.slice(0, count), columns), 1),
      );
      return rescaleInPlace(substitution(noise.columns).backward(parts), scales.columnScale);
    },
    entriesOn(pattern, solves) {
      const wider = padded(rounded, pattern, solves, analyses);
      const spread = (part: Float64Array) =>
        add(new SparseMatrix(rounded.columns, rounded.pattern, part), pattern, 0).values;
      const holding =
        wider === rounded
          ? factors
          : wider && wideFactors(wider, { hi: spread(values.hi), lo: spread(values.lo) }, analyses, options);
      if (!(holding instanceof Factors)) return undefined;
      return wideOf(
        Array.from(owners(pattern.pattern), (i, at) => holding.stored(i, pattern.pattern.neighbors[at])),
      );
    },
  };
}

export function eliminationEngine(analyses: Analyses, options: WorkOptions = {}): Engine {
  return {
    real: (matrix) => realInverse(matrix, analyses, options),
    wide: (rounded, values) => wideInverse(rounded, values, analyses, options),
  };
}
