// From a matrix to a factor that can be trusted: balance, analyse, eliminate, judge, and if need be eliminate again.
import { FailedPivot, PathSumError } from '../../core/errors.js';
import { concatenated, filled, nearestPowerOfTwo } from '../dense/vector.js';
import { type Adjacency, filterPattern } from '../graph/adjacency.js';
import { backendFor } from '../kernels/backend.js';
import { BY_ROWS } from '../kernels/pivoting.js';
import { type Balance, balance } from '../numerics/balance.js';
import { rescale, type Scales } from '../numerics/scaling.js';
import { isInverseOnPattern, judge, singular, type Verdict } from '../numerics/singularity.js';
import { blocksOf } from '../rings/blocks-of.js';
import { DIAGONAL_PIVOTS, type PivotRule } from '../rings/blocks.js';
import { RingRows } from '../sparse/ring-rows.js';
import { type EliminationOptions, fitsLu, type LuAnalysis, planLu } from './analysis.js';
import { SparseLu } from './factor.js';
import { factorizeLu, type LuParts } from './factorize.js';

/**
 * A pivot must be `threshold` of the rest of its row, and the backward error of a solve at most `roundings` times ε. The
 * first attempt keeps the fill low. The second is nearly partial pivoting, and may lose up to half of the digits.
 */
const ATTEMPTS = [
  { threshold: 0.1, roundings: 1e5 },
  { threshold: 0.9, roundings: 1e8 },
];

/** A column with more entries than this, and than four times the mean, is dense: a multiplier, or a ground. */
const DENSE_COLUMN = 32;

/**
 * The entries of a dense column add up during elimination, until every pivot is small beside them and is delayed. So such
 * a column is scaled down by its length, which keeps its sums about 1.
 */
function discountDenseColumns({ size, neighbors }: Adjacency, scales: Scales): Scales {
  const counts = new Int32Array(size);
  for (let at = 0; at < neighbors.length; at++) counts[neighbors[at]]++;
  const limit = Math.max(DENSE_COLUMN, (4 * neighbors.length) / size);
  if (counts.every((count) => count <= limit)) return scales;
  return {
    ...scales,
    columnScale: scales.columnScale.map((scale, j) =>
      counts[j] > limit ? scale / nearestPowerOfTwo(counts[j]) : scale,
    ),
  };
}

/** The matrix without its stored zeros, except where they give the sizes of opaque blocks. */
export function nonzeroPart<T>(matrix: RingRows<T>): RingRows<T> {
  const { ring, values, magnitudes } = matrix;
  if (!magnitudes.includes(0)) return matrix;
  return matrix.filter(
    (i, j, at) => magnitudes[at] > 0 || !ring.isZero(values[at]) || (i === j && !!ring.shape),
  );
}

/** One elimination, whose result is not judged. */
export function eliminateLu<T>(
  matrix: RingRows<T>,
  scales: Scales,
  analysis: LuAnalysis,
  options: EliminationOptions,
  rule: PivotRule,
): LuParts<T> {
  const { ring, values } = matrix;
  const { blockOf, vertexOfColumn, plan } = analysis;
  const blocks = blocksOf(ring).on(backendFor(2 * plan.flops, options));
  const tree = factorizeLu(matrix, scales, analysis, blocks, { ...options, ...rule });
  if (!analysis.isCoupled) return { matrix, scales, analysis, blocks, tree, options };
  const { pattern, slots } = filterPattern(
    matrix.pattern,
    (i, j) => blockOf[i] !== blockOf[vertexOfColumn[j]],
  );
  const between = Array.from(slots, (at, k) =>
    rescale(
      ring,
      values[at],
      scales.rowScale[analysis.rowOfSlot[at]],
      scales.columnScale[pattern.neighbors[k]],
    ),
  );
  return { matrix, scales, analysis, blocks, tree, options, coupling: new RingRows(ring, pattern, between) };
}

/**
 * An elimination that is stable, of a matrix that is nonsingular beyond its rounding. `pivotal` is the part that is
 * inverted: the diagonal blocks, or what a Schur complement eliminates. Only that can be singular.
 */
export function eliminateChecked<T>(
  matrix: RingRows<T>,
  pivotal: RingRows<T>,
  balance: Balance,
  analysis: LuAnalysis,
  options: EliminationOptions,
): LuParts<T> {
  const found = balance.scalesFor(pivotal);
  const own = balance.isDominant || !matrix.ring.norm ? found : discountDenseColumns(pivotal.pattern, found);
  const scales = matrix.size > pivotal.size ? extendScales(own, matrix.size) : own;
  const attempt = (rule: PivotRule) => {
    const parts = eliminateLu(matrix, scales, analysis, options, rule);
    const factor = new SparseLu({ ...parts, matrix: pivotal, scales: own, coupling: undefined });
    const { failure } = parts.tree;
    const verdict: Verdict =
      failure || balance.isDominant
        ? { nullVariable: failure?.variable, roundings: 0, isExponential: false }
        : judge(factor);
    return { parts, factor, failure, ...verdict };
  };

  for (const { threshold, roundings } of ATTEMPTS) {
    const first = attempt({ search: BY_ROWS, threshold });
    if (first.isExponential || (first.failure && matrix.ring.norm)) {
      // Where the inverse grows along a chain, pivots chosen by size carry that growth into the factor until it underflows.
      // The matched entries, as pivots, do not depend on any scaling.
      const second = attempt(DIAGONAL_PIVOTS);
      const good = [second, first].find(
        ({ isExponential, factor }) => isExponential && isInverseOnPattern(factor),
      );
      if (good) return good.parts;
    }
    if (first.nullVariable !== undefined)
      throw singular(matrix.ring, first.failure ?? new FailedPivot(first.nullVariable));
    if (first.roundings <= roundings) return first.parts;
  }
  const message =
    'The entries grow so much during elimination that the result would be inaccurate; use doubleDoubleRing.';
  throw new PathSumError('NOT_INVERTIBLE', message, { reason: 'inaccurate' });
}

/** Kept variables are never compared with a pivot, so they need no scale. */
function extendScales({ rowScale, columnScale }: Scales, size: number): Scales {
  const ones = filled(size - rowScale.length, 1);
  return { rowScale: concatenated(rowScale, ones), columnScale: concatenated(columnScale, ones) };
}

/** The entries of a matrix inside its diagonal blocks. */
function diagonalBlocksOf<T>(
  matrix: RingRows<T>,
  { isCoupled, blockOf, vertexOfColumn }: LuAnalysis,
): RingRows<T> {
  return isCoupled
    ? matrix.filter((i, j) => blockOf[i] === blockOf[vertexOfColumn[j]] || (i === j && !!matrix.ring.shape))
    : matrix;
}

/** Factorizes a square matrix. An `earlier` analysis is used again if it fits. The fronts hold any `wanted` entries of Σ. */
export function factorizeByLu<T>(
  given: RingRows<T>,
  options: EliminationOptions,
  earlier?: LuAnalysis,
  wanted?: Adjacency,
): SparseLu<T> {
  const matrix = nonzeroPart(given);
  const balanced = balance(matrix);
  const { columnOfRow } = balanced;
  const factorOn = (analysis: LuAnalysis, refactor?: typeof refactorWider) =>
    new SparseLu(
      eliminateChecked(matrix, diagonalBlocksOf(matrix, analysis), balanced, analysis, options),
      refactor,
    );
  const refactorWider = (analysis: LuAnalysis): SparseLu<T> => factorOn(analysis);
  return factorOn(
    earlier && fitsLu(earlier, matrix.pattern, columnOfRow)
      ? earlier
      : planLu(matrix, columnOfRow, options, { wanted }).complete(),
    refactorWider,
  );
}
