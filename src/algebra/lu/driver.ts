// From a matrix to a factor that can be trusted: balance, analyse, eliminate, judge, and if need be eliminate another way.
import { DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import { type FailedPivot, isRefusal, type OrRefusal } from '../../core/errors.js';
import { Meter } from '../../core/progress.js';
import { concatenated, filled, nearestPowerOfTwo } from '../dense/vector.js';
import type { Adjacency } from '../graph/adjacency.js';
import { backendFor } from '../kernels/backend.js';
import { DIAGONAL_FIRST, ROOK } from '../kernels/pivoting.js';
import { type Balance, balance } from '../numerics/balance.js';
import { Candidate, type Verdict } from '../numerics/candidate.js';
import { isNullVector } from '../numerics/refinement.js';
import { scaledMatrix, type Scales, unitScales } from '../numerics/scaling.js';
import { singular } from '../numerics/singularity.js';
import { inaccurate, TestedFactor } from '../numerics/tested-factor.js';
import { blocksOf } from '../rings/blocks-of.js';
import { type Blocks, type PivotRule, THRESHOLD_PIVOTS } from '../rings/blocks.js';
import { widerBlocksOf } from '../rings/wider.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import {
  checkFactorBytes,
  type EliminationOptions,
  fitsLu,
  type LuAnalysis,
  type LuPlan,
  partOf,
  planLu,
  plannedEntries,
} from './analysis.js';
import { SparseLu } from './factor.js';
import { factorizeLu, type LuParts } from './factorize.js';
import { factorizeFlat } from './flat-factorize.js';
import { eliminateByRows, replayByRows, type RowPattern } from './row-elimination.js';
import { RowLu } from './row-factor.js';

interface Way extends PivotRule {
  /** Whether pivots are compared in the caller's own units, and not in the balanced ones. */
  readonly isUnscaled?: boolean;
  /** Whether the arithmetic has twice the digits. */
  readonly isWider?: boolean;
}

const DIAGONAL_FIRST_PIVOTS = { ...THRESHOLD_PIVOTS, search: DIAGONAL_FIRST };
/** A threshold near 1 would delay most pivots of an indefinite matrix. */
const ROOK_PIVOTS = { search: ROOK, threshold: 0.25 };

/** The ways to eliminate in a ring that rounds, from the quickest to the strongest. */
const WAYS: readonly Way[] = [
  THRESHOLD_PIVOTS,
  // Where the inverse grows along a chain, pivots chosen by size carry rounding errors along it. Matched entries do not.
  DIAGONAL_FIRST_PIVOTS,
  // Balancing can square the condition, as in the square form of least squares.
  { ...ROOK_PIVOTS, isUnscaled: true },
  // Pivots that are large only in their rows can let entries grow exponentially, as in Wright's matrix.
  ROOK_PIVOTS,
  ...[THRESHOLD_PIVOTS, DIAGONAL_FIRST_PIVOTS, ROOK_PIVOTS].map((rule) => ({ ...rule, isWider: true })),
];

/** A factor with a larger backward error, in units of ε, may miss that its matrix is singular. */
export const MAX_ROUNDINGS = 1e5;

/** Delayed pivots can fill a whole matrix, so a later way may store only this multiple of the plan, and a dense 2000×2000. */
const [MAX_FILL, FREE_ENTRIES] = [10, 4e6];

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
export function nonzeroPart<T>(matrix: CompressedRows<T>): CompressedRows<T> {
  return matrix.withoutZeros(!!matrix.ring.shape);
}

/** Whether the entries are real or complex doubles. */
export function hasDoubles<T>({ ring }: CompressedRows<T>): boolean {
  return ring.blocks === 'real' || ring.blocks === 'complex';
}

/** One elimination, whose result is not judged. */
export function eliminateLu<T>(
  matrix: CompressedRows<T>,
  scales: Scales,
  analysis: LuAnalysis,
  options: EliminationOptions,
  rule: PivotRule,
  storage: Blocks<T> = blocksOf(matrix.ring),
): LuParts<T> {
  const backend = backendFor(2 * analysis.plan.flops, options);
  const [blocks, scaled, settled] = [
    storage.on(backend),
    scaledMatrix(matrix, scales),
    { ...options, ...rule },
  ];
  const isFlat = hasDoubles(matrix) && storage === blocksOf(matrix.ring) && !analysis.componentOf;
  const tree =
    (isFlat ? factorizeFlat(scaled.values.parts!, analysis, blocks, backend, settled) : undefined) ??
    factorizeLu(scaled, analysis, blocks, settled);
  const coupling = analysis.coupled && partOf(scaled, analysis.coupled.between);
  return { matrix, scales, analysis, blocks, tree, options, coupling };
}

/** Kept variables come scaled already. */
function extendScales({ rowScale, columnScale }: Scales, size: number): Scales {
  if (size === rowScale.length) return { rowScale, columnScale };
  const ones = filled(size - rowScale.length, 1);
  return { rowScale: concatenated(rowScale, ones), columnScale: concatenated(columnScale, ones) };
}

/** The entries of a matrix inside its diagonal blocks. */
export function diagonalBlocksOf<T>(matrix: CompressedRows<T>, { coupled }: LuPlan): CompressedRows<T> {
  return coupled ? partOf(matrix, coupled.inside) : matrix;
}

/** A matrix to eliminate. `pivotal` is the part that is inverted: its diagonal blocks, or what a Schur complement removes. */
export interface Problem<T> {
  readonly matrix: CompressedRows<T>;
  readonly pivotal: CompressedRows<T>;
  readonly balance: Balance;
  /** The units of the elimination, if they are not to be found from the balance. */
  readonly scales?: Scales;
  readonly analysis: LuPlan;
  readonly options: EliminationOptions;
}

/** Rows are quicker than fronts if an entry of the factor takes fewer multiplications than this, on average. */
const SHORT_ROWS = 16;

/** The eliminations of one problem. */
export class Eliminations<T> {
  readonly scales: Scales;

  constructor(readonly problem: Problem<T>) {
    const { pivotal, balance, scales } = problem;
    const found = scales ?? balance.scalesFor(pivotal);
    this.scales =
      scales || balance.isDominant || !pivotal.ring.norm
        ? found
        : discountDenseColumns(pivotal.pattern, found);
  }

  /** The factor in sparse rows, where those suit the matrix. It takes the `earlier` pivots for as long as they serve. */
  byRows(earlier?: RowPattern): RowLu<T> | undefined {
    const { matrix, balance, analysis, options } = this.problem;
    const { plan } = analysis;
    if (!hasDoubles(matrix) || !(plan.flops < SHORT_ROWS * plan.entries)) return undefined;
    checkFactorBytes(plannedEntries(plan), blocksOf(matrix.ring), options);
    const [scaled, meter] = [
      scaledMatrix(matrix, this.scales),
      new Meter('factorization', 1, options.onProgress),
    ];
    const factors = (earlier && replayByRows(scaled, earlier)) ?? eliminateByRows(scaled, analysis);
    meter.finish();
    return factors && new RowLu(matrix, this.scales, factors, plan, balance.isDominant);
  }

  /** The factor in one way, which may have a failure. Undefined if that way does not apply, or is given up. */
  by(way: Way): SparseLu<T> | undefined {
    const { matrix, pivotal, balance, analysis, options } = this.problem;
    const blocks = way.isWider ? widerBlocksOf(matrix.ring) : blocksOf(matrix.ring);
    if (!blocks || (way !== WAYS[0] && !matrix.ring.norm)) return undefined;
    const scales = way.isUnscaled ? unitScales(matrix.size) : extendScales(this.scales, matrix.size);
    const room = (options.maxBytes ?? DEFAULT_MAX_BYTES) / blocks.bytesPerEntry;
    const maxEntries =
      way === WAYS[0] ? undefined : Math.min(room, MAX_FILL * plannedEntries(analysis.plan) + FREE_ENTRIES);
    const parts = eliminateLu(matrix, scales, analysis.complete(), { ...options, maxEntries }, way, blocks);
    if (parts.tree.isUnfinished && !parts.tree.failure) return undefined;
    const refactor = (wider: LuAnalysis) =>
      new Eliminations({
        ...this.problem,
        scales: undefined,
        analysis: wider,
        pivotal: diagonalBlocksOf(matrix, wider),
      }).finishedBy(way);
    const origin = { scales: this.scales, isStable: balance.isDominant && !matrix.ring.partNorms, refactor };
    return new SparseLu({ ...parts, options, matrix: matrix.size > pivotal.size ? pivotal : matrix }, origin);
  }

  finishedBy(way = WAYS[0]): SparseLu<T> | undefined {
    const factor = this.by(way);
    return factor?.parts.tree.failure ? undefined : factor;
  }

  /** Only the pivotal part can be singular. A pivot that is exactly zero may be an accident of rounding. */
  judge(candidate: Candidate<T>, factor: SparseLu<T> | RowLu<T>): Verdict {
    const { pivotal, balance } = this.problem;
    const failure = factor instanceof SparseLu ? factor.parts.tree.failure : undefined;
    if (!failure && balance.isDominant) return { roundings: 0 };
    if (!failure)
      return (
        factor.matrix === pivotal ? candidate : new Candidate(factor.ofDiagonalBlocks(pivotal))
      ).judge();
    const part = (factor as SparseLu<T>).ofDiagonalBlocks(pivotal);
    const isCertain = !pivotal.ring.norm || isNullVector(part, part.nullVector(failure.variable));
    return isCertain ? { singular: failure, roundings: 0 } : { roundings: Infinity };
  }

  /** A first factor with the stronger ways behind it, if it is stable and shows the matrix to be nonsingular. */
  accepted(
    factor: SparseLu<T> | RowLu<T> | undefined,
    last?: () => TestedFactor<T> | undefined,
  ): TestedFactor<T> | undefined {
    if (!factor) return undefined;
    const candidate = new Candidate(factor);
    const { singular, roundings } = this.judge(candidate, factor);
    if (singular || !(roundings <= MAX_ROUNDINGS)) return undefined;
    return this.tested(candidate, factor instanceof RowLu ? 0 : 1, last);
  }

  /** A factor, with the ways from `next` on behind it. */
  tested(first: Candidate<T>, next: number, last?: () => TestedFactor<T> | undefined): TestedFactor<T> {
    return new TestedFactor(first, () => {
      for (let k = next; k < WAYS.length; k++) {
        const factor = this.finishedBy(WAYS[k]);
        if (factor) return this.tested(new Candidate(factor), k + 1, last);
      }
      return last?.();
    });
  }
}

/**
 * The first elimination that is stable and shows the matrix to be nonsingular beyond its rounding, with the stronger ways
 * and then `last` behind it. Undefined if `givesUpAt` has ended it.
 */
export function eliminateTested<T>(
  eliminations: Eliminations<T>,
  last?: () => TestedFactor<T> | undefined,
): OrRefusal<TestedFactor<T>> | undefined {
  const { ring } = eliminations.problem.matrix;
  let failure: FailedPivot | undefined;
  for (const [k, way] of WAYS.entries()) {
    const factor = eliminations.by(way);
    if (!factor) continue;
    const candidate = new Candidate(factor);
    const verdict = eliminations.judge(candidate, factor);
    failure ??= factor.parts.tree.failure;
    // An unstable factor can make a good matrix look singular, as well as the other way round.
    if (!(verdict.roundings <= MAX_ROUNDINGS)) failure ??= verdict.singular;
    else if (verdict.singular) return singular(ring, failure ?? verdict.singular);
    else return eliminations.tested(candidate, k + 1, last);
  }
  if (!ring.norm) return undefined;
  return failure ? singular(ring, failure) : inaccurate('a factor');
}

/** The problem of a whole square matrix. An `earlier` analysis is used again if it fits. The fronts hold any `wanted` entries of Σ. */
export function problemOf<T>(
  given: CompressedRows<T>,
  options: EliminationOptions,
  earlier?: LuPlan,
  wanted?: Adjacency,
): OrRefusal<Problem<T>> {
  const matrix = nonzeroPart(given);
  const balanced = balance(matrix);
  if (isRefusal(balanced)) return balanced;
  const analysis =
    earlier && fitsLu(earlier, matrix.pattern, balanced.columnOfRow)
      ? earlier
      : planLu(matrix, balanced.columnOfRow, options, { wanted });
  return { matrix, pivotal: diagonalBlocksOf(matrix, analysis), balance: balanced, analysis, options };
}
