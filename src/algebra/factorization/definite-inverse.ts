import { DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import { FailedPivot } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';
import type { Analyses } from '../cholesky/analysis.js';
import { SparseCholesky } from '../cholesky/factor.js';
import type { Block, Packed } from '../dense/block.js';
import { packedPick, packedPlace, rescaleInPlace } from '../dense/packed-algebra.js';
import { type Adjacency, diagonalPattern, identityOrder, isSamePattern } from '../graph/adjacency.js';
import { DOUBLE_DOUBLE, REAL } from '../kernels/numbers.js';
import { planLu } from '../lu/analysis.js';
import { eliminateLu } from '../lu/driver.js';
import { SparseLu } from '../lu/factor.js';
import type { LuParts } from '../lu/factorize.js';
import { correlate } from '../lu/sample.js';
import { Substitution } from '../lu/substitute.js';
import { add, mapEntries, overReals, withoutZeros } from '../matrix/algebra.js';
import {
  asDoubleDoubles,
  blockOfEntries,
  type DoubleDoubles,
  entriesOfBlock,
} from '../matrix/double-double.js';
import type { Partition } from '../matrix/partition.js';
import { SparseMatrix, sparseOf } from '../matrix/sparse.js';
import { treePartition } from '../matrix/tree-partition.js';
import { inverseOn } from '../numerics/factor.js';
import { scaleByDiagonal } from '../numerics/scaling.js';
import { sumOnDiagonal, sumPositive } from '../pathsum/driver.js';
import type { InverseOptions } from '../pathsum/factor.js';
import { DIAGONAL_PIVOTS } from '../rings/blocks.js';
import { type DoubleDouble, doubleDoubleRing } from '../rings/double-double.js';
import { resolve } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { doubles, realVector, vectorOfParts } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';

/**
 * The inverse of a positive definite matrix as a statistical model needs it: on real or double-double blocks, with samples,
 * and with no judgement of its own, since the model measures errors against its unrounded terms. An engine has only the
 * members that it is used for.
 */
export interface Inverse {
  readonly format: number;
  /** Its relative error, where that does not come from the condition; infinite where only measuring tells. */
  readonly error?: number;
  /** Whether it works by substitution with triangular factors, and not with inverted blocks. */
  readonly isTriangular?: boolean;
  /** `b` is used up. */
  solve(b: Packed): Packed;
  diagonal?(): DoubleDoubles;
  /** Of the matrix. */
  logDeterminant?(): number;
  /** Columns whose covariance is the inverse, from white noise, which is used up. */
  correlate?(noise: Block): Packed;
  /** The entries on a symmetric pattern, unless that costs more than this many solves. */
  entriesOn?(pattern: SparseMatrix, solves: number): DoubleDoubles | undefined;
}

/** A way to invert, in doubles and in double-double. Both matrices have the pattern of `rounded`. */
export interface Engine {
  real(matrix: SparseMatrix): Inverse | FailedPivot;
  doubleDouble(rounded: SparseMatrix, values: DoubleDoubles): Inverse | FailedPivot;
}

export function overDoubleDoubles(
  { pattern }: { pattern: Adjacency },
  { hi, lo }: DoubleDoubles,
): CompressedRows<DoubleDouble> {
  return new CompressedRows(
    pattern,
    vectorOfParts(resolve(doubleDoubleRing), [hi, lo]),
    pattern.size,
    'pattern',
  );
}

function doubleDoublesOf({ parts }: Vector<DoubleDouble>): DoubleDoubles {
  return { hi: parts![0], lo: parts![1] };
}

/** Applies `solve` to each column of a block, in place. */
export function byColumns(b: Packed, solve: (column: DoubleDoubles) => DoubleDoubles): Packed {
  const rows = identityOrder(b.rows);
  for (let k = 0; k < b.columns; k++)
    packedPlace(b, blockOfEntries(b.format, solve(entriesOfBlock(packedPick(b, rows, [k])))), 0, k);
  return b;
}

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

function byCholesky(
  matrix: SparseMatrix,
  analyses: Analyses,
  options: ExecutionOptions,
): Inverse | FailedPivot {
  const factorOf = (given: SparseMatrix) =>
    SparseCholesky.of(given.storage, analyses.of(given.pattern, options.onProgress), options);
  const factor = factorOf(matrix);
  if (factor instanceof FailedPivot) return factor;
  return {
    format: REAL,
    isTriangular: true,
    solve: (b) => factor.solveInPlace(b.part(0)),
    diagonal: () => asDoubleDoubles(factor.diagonal().slice()),
    logDeterminant: () => factor.determinant().signedLog().log,
    correlate: (noise) => factor.correlate(noise),
    entriesOn(pattern, solves) {
      const wider = padded(matrix, pattern, solves, analyses);
      const holding = wider === matrix ? factor : wider && factorOf(wider);
      if (!(holding instanceof SparseCholesky)) return undefined;
      const entries = sparseOf(matrix.columns, wider!.pattern, holding.inverseOnPattern());
      return asDoubleDoubles(
        entries.entryCount === pattern.entryCount
          ? entries.values.slice()
          : mapEntries(pattern, (i, j) => entries.get(i, j)).values,
      );
    },
  };
}

/** lu in double-double, with its pivots on the diagonal and in Cholesky's order. */
function byLu(
  rounded: SparseMatrix,
  values: DoubleDoubles,
  analyses: Analyses,
  execution: ExecutionOptions,
): Inverse | FailedPivot {
  const matrix = overDoubleDoubles(rounded, values);
  const options = { ...execution, ordering: analyses.of(rounded.pattern).permutation() };
  const analysis = planLu(matrix, identityOrder(matrix.size), options).complete();
  const scales = scaleByDiagonal(rounded.diagonal());
  const parts = eliminateLu(matrix, scales, analysis, options, DIAGONAL_PIVOTS) as LuParts<
    DoubleDouble,
    Packed
  >;
  const { fronts, reciprocals, failure } = parts.tree;
  if (failure) return failure;
  const negative = reciprocals.findIndex((value) => value?.hi < 0);
  if (negative >= 0) return new FailedPivot(negative);
  for (const { pivots, rows } of fronts.filter((front) => front !== undefined))
    for (let k = 0; k < pivots.columns; k++) if (!(pivots.get(0, k) > 0)) return new FailedPivot(rows[k]);

  const factor = new SparseLu(parts);
  return {
    format: DOUBLE_DOUBLE,
    error: Infinity,
    isTriangular: true,
    solve: (b) =>
      rescaleInPlace(new Substitution(parts, rescaleInPlace(b, scales.rowScale)).run(), scales.columnScale),
    diagonal: () => doubleDoublesOf(factor.entriesOn(diagonalPattern(matrix.size)).values),
    logDeterminant: () => factor.determinant().signedLog().log,
    correlate: (noise) => correlate(parts, noise),
    entriesOn(pattern, solves) {
      const wider = padded(rounded, pattern, solves, analyses);
      if (wider === rounded) return doubleDoublesOf(factor.entriesOn(pattern.pattern).values);
      const magnitude = (part: Float64Array) =>
        add(sparseOf(rounded.columns, rounded.pattern, part), pattern, 0).values;
      const holding =
        wider && byLu(wider, { hi: magnitude(values.hi), lo: magnitude(values.lo) }, analyses, execution);
      return holding instanceof FailedPivot ? undefined : holding?.entriesOn!(pattern, Infinity);
    },
  };
}

/** Elimination: Cholesky's in doubles, and lu's in double-double. */
export function eliminationEngine(analyses: Analyses, options: ExecutionOptions = {}): Engine {
  return {
    real: (matrix) => byCholesky(matrix, analyses, options),
    doubleDouble: (rounded, values) => byLu(rounded, values, analyses, options),
  };
}

/** The block path-sum, on the caller's groups or on those of `treePartition`. */
export function pathSumEngine(partition: Partition | undefined, options: InverseOptions): Engine {
  const groupsOf = (matrix: SparseMatrix) => (partition ?? treePartition(withoutZeros(matrix))).grouping;
  return {
    real(matrix) {
      const factor = sumPositive(overReals(withoutZeros(matrix)), groupsOf(matrix), options);
      if (factor instanceof FailedPivot) return factor;
      return {
        format: REAL,
        // Around a cycle the sum multiplies explicit inverses, whose errors no condition number bounds.
        error: factor.sum.sweep().cyclic.size > 0 ? Infinity : undefined,
        solve: (b) => byColumns(b, ({ hi }) => asDoubleDoubles(doubles(factor.solve([realVector(hi)])[0]))),
        diagonal: () => asDoubleDoubles(doubles(inverseOn(factor, diagonalPattern(matrix.rows)))),
      };
    },
    doubleDouble(rounded, values) {
      const [hi, lo] = [values.hi, values.lo].map((part) => part.filter((_, at) => rounded.values[at] !== 0));
      const matrix = overDoubleDoubles(withoutZeros(rounded), { hi, lo });
      const factor = sumOnDiagonal(matrix, rounded.diagonal(), groupsOf(rounded), {
        ...options,
        maxGrowth: Infinity,
      });
      if (factor instanceof FailedPivot) return factor;
      return {
        format: DOUBLE_DOUBLE,
        error: Infinity,
        solve: (b) =>
          byColumns(b, (x) => doubleDoublesOf(factor.solve([vectorOfParts(matrix.ring, [x.hi, x.lo])])[0])),
        diagonal: () => doubleDoublesOf(inverseOn(factor, diagonalPattern(matrix.size))),
      };
    },
  };
}
