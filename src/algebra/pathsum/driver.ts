// From a matrix and its groups to a path-sum that can be trusted. It cannot choose its pivots, so its result is judged.
import { FailedPivot, isRefusal, type OrRefusal, PathSumError, unlessRefused } from '../../core/errors.js';
import type { Packed } from '../dense/block.js';
import { packedDivideDefinite } from '../dense/divide.js';
import { indexOfLargest, maxNorm } from '../dense/vector.js';
import { identityOrder, undirected } from '../graph/adjacency.js';
import { type Grouping, membersOf } from '../graph/grouping.js';
import { componentsOf } from '../graph/traversal.js';
import type { Backend } from '../kernels/backend.js';
import { balance } from '../numerics/balance.js';
import { Candidate } from '../numerics/candidate.js';
import { forwardError } from '../numerics/probe.js';
import { scaleByDiagonal } from '../numerics/scaling.js';
import { findDefiniteNullVariable, singular } from '../numerics/singularity.js';
import { MAX_ERROR, STABLE_ROUNDINGS } from '../numerics/tolerances.js';
import { blocksOf } from '../rings/blocks-of.js';
import { realBlocks } from '../rings/packed.js';
import { realRing } from '../rings/real.js';
import { resolve } from '../rings/resolved.js';
import { noInverse, type Ring } from '../rings/ring.js';
import { asReal, CompressedRows } from '../sparse/compressed-rows.js';
import { doubles } from '../sparse/typed-vector.js';
import { ListVector } from '../sparse/vector.js';
import { backendOfSweeps, type Division, type InverseOptions, PathSumFactor } from './factor.js';
import { blockLayout } from './layout.js';
import { mergeBadPivots, STRICT_GROWTH } from './merging.js';

/** These rings divide by Cholesky, at half the cost, and fail unless a pivot is positive definite. Nothing can grow. */
function definiteDivision(backend: Backend): Division<number> {
  const blocks = realBlocks.on(backend);
  const inv = (a: number) => {
    if (a > 0) return realRing.inv(a);
    throw noInverse(String(a));
  };
  const divide = (a: Packed, b: Packed | null, c: Packed | null) => {
    const quotients = packedDivideDefinite(a, b, c, backend);
    if (quotients) return quotients;
    throw noInverse('A block that is not positive definite');
  };
  const ring: Ring<Packed> = {
    ...blocks.ring.given,
    norm: undefined,
    divide,
    inv: (a) => divide(a, null, null)[0],
  };
  return {
    scalars: resolve({ ...realRing, norm: undefined, inv }),
    blocks: { ...blocks, ring: resolve(ring) },
  };
}

function failedGroup(grouping: Grouping, { indices: [p], cause }: PathSumError): FailedPivot {
  return new FailedPivot(membersOf(grouping, p)[0], cause);
}

/** The path-sum of a symmetric matrix that stores its diagonal, unless a pivot fails. */
export function sumOnDiagonal<T>(
  matrix: CompressedRows<T>,
  diagonal: Float64Array,
  grouping: Grouping,
  options: InverseOptions,
  definite?: Division<T>,
): PathSumFactor<T> | FailedPivot {
  const bad = diagonal.findIndex((value) => value <= 0);
  if (bad >= 0) return new FailedPivot(bad);
  const factor = new PathSumFactor(
    matrix,
    scaleByDiagonal(diagonal),
    grouping,
    { ...options, roots: [] },
    definite,
  ).swept();
  return isRefusal(factor) ? failedGroup(grouping, factor) : factor;
}

/** The path-sum of a real symmetric matrix, if all its pivots are positive definite, however small. */
export function sumPositive(
  matrix: CompressedRows<number>,
  grouping: Grouping,
  options: InverseOptions,
): PathSumFactor<number> | FailedPivot {
  const diagonal = doubles(matrix.diagonal());
  return sumOnDiagonal(
    matrix,
    diagonal,
    grouping,
    options,
    definiteDivision(backendOfSweeps(grouping, options)),
  );
}

/** The same, if the matrix is positive definite beyond its rounding. */
export function sumDefinite(
  matrix: CompressedRows<number>,
  grouping: Grouping,
  options: InverseOptions,
): PathSumFactor<number> | FailedPivot {
  const factor = sumPositive(matrix, grouping, options);
  const variable = factor instanceof FailedPivot ? undefined : findDefiniteNullVariable(factor);
  return variable === undefined ? factor : new FailedPivot(variable);
}

/** A path-sum with what a probe has shown of it. */
export interface JudgedSum<T> {
  readonly factor: PathSumFactor<T>;
  readonly candidate: Candidate<T>;
  /** Why it cannot be trusted to tell whether its matrix is singular, or why that seems so. */
  readonly doubt?: PathSumError;
}

/** The backward error, in ε, that is never accepted. It leaves a derivative about eight digits. */
const MAX_ROUNDINGS = 1e7;

export function inaccurateSum(): PathSumError {
  return new PathSumError(
    'NOT_INVERTIBLE',
    (say) =>
      `On these blocks the path-sum loses its accuracy: the matrix or a submatrix is singular or nearly so. Use another partition, or ${say.generalInverse}.`,
    { reason: 'inaccurate' },
  );
}

function doubtOf<T>(factor: PathSumFactor<T>, candidate: Candidate<T>): PathSumError | undefined {
  const { ring } = factor.matrix;
  if (!ring.norm || factor.isStable) return undefined;
  const verdict = factor.isDefinite ? { roundings: 0 } : candidate.judge();
  if (!(verdict.roundings <= MAX_ROUNDINGS)) return inaccurateSum();
  if (verdict.singular) return singular(ring, verdict.singular);
  // Around a cycle the sum multiplies explicit inverses, whose errors add up.
  if (verdict.roundings <= STABLE_ROUNDINGS && !factor.hasCycles) return undefined;
  // Where the inverse grows exponentially, no solve recovers a known vector, and the row sums have vouched for it.
  const isExponential = !factor.isDefinite && candidate.probe.growth * ring.epsilon > 1;
  return isExponential || forwardError(factor) <= MAX_ERROR ? undefined : inaccurateSum();
}

function judged<T>(unswept: PathSumFactor<T>): OrRefusal<JudgedSum<T>> {
  const factor = unswept.swept();
  if (isRefusal(factor)) return factor;
  const candidate = new Candidate(factor);
  return { factor, candidate, doubt: doubtOf(factor, candidate) };
}

/** The path-sum of a real matrix that turns out to be symmetric and positive definite. */
function ifDefinite<T>(
  matrix: CompressedRows<T>,
  grouping: Grouping,
  options: InverseOptions,
): JudgedSum<T> | undefined {
  const real = asReal(matrix);
  const factor = real && real.isSymmetric && sumDefinite(real, grouping, options);
  if (!(factor instanceof PathSumFactor)) return undefined;
  return judged(factor as PathSumFactor<unknown> as PathSumFactor<T>) as JudgedSum<T>;
}

/** The vertex whose pivot has the largest inverse, which is the likeliest cause of an inaccurate sum. */
function weakestPivot<T>({ sum }: PathSumFactor<T>): number {
  return indexOfLargest(new ListVector(sum.matrix.ring, sum.sweep().pivotInverse).sizes());
}

/** The path-sum on the caller's own groups. A refusal with no `reason` has the group of a bad pivot as its index. */
export function sumOnGroups<T>(
  matrix: CompressedRows<T>,
  grouping: Grouping,
  options: InverseOptions,
): OrRefusal<JudgedSum<T>> {
  const definite = ifDefinite(matrix, grouping, options);
  if (definite) return definite.doubt ?? definite;
  const balanced = balance(matrix);
  if (isRefusal(balanced)) return balanced;
  const first = judged(new PathSumFactor(matrix, balanced.scalesFor(matrix), grouping, options));
  if (isRefusal(first) || !first.doubt) return first;
  const { factor, doubt } = first;
  if (doubt.reason !== 'inaccurate') return doubt;
  const second = judged(
    new PathSumFactor(matrix, factor.scales, grouping, { ...options, roots: [weakestPivot(factor)] }),
  );
  return isRefusal(second) || second.doubt ? doubt : second;
}

/** On a second round of merging, a pivot is bad if its inverse is this large, in a matrix whose entries are about 1. */
const STRICT_INVERSE = 1e3;

/** A dense block of more variables than this takes seconds, where elimination would take none. */
const MAX_FORCED_MERGER = 1000;

/**
 * Where the matching pairs a row with a column of another group, their groups will have to merge. A cyclic shift would
 * so become one dense block, which is better said before any arithmetic.
 */
function checkForcedMergers<T>(
  matrix: CompressedRows<T>,
  columnOfRow: Int32Array,
  { groupOf, count }: Grouping,
): void {
  const isZero = (i: number, j: number) => matrix.ring.isZero(matrix.at(i, j) ?? matrix.ring.zero(1, 1));
  // With an entry on the diagonal, or opposite the matched one, a pivot may arise without merging.
  const rows = identityOrder(matrix.size).filter(
    (v) => columnOfRow[v] >= 0 && isZero(v, v) && isZero(columnOfRow[v], v),
  );
  const mergers = componentsOf(
    undirected(
      count,
      rows.map((v) => groupOf[v]),
      rows.map((v) => groupOf[columnOfRow[v]]),
    ),
  );
  const sizes = new Float64Array(mergers.count);
  for (const v of rows) sizes[mergers.groupOf[groupOf[v]]]++;
  const largest = maxNorm(sizes);
  if (largest > MAX_FORCED_MERGER)
    throw new PathSumError(
      'LIMIT_EXCEEDED',
      (say) =>
        `Zeros on the diagonal would merge ${largest} variables into one dense block, and the limit is ${MAX_FORCED_MERGER}. Use ${say.generalInverse}, which permutes the rows.`,
    );
}

/** The path-sum on a forest of groups, which merge where a pivot is bad. A failure is returned if no merging gives one. */
export function sumMerging<T>(
  matrix: CompressedRows<T>,
  grouping: Grouping,
  options: InverseOptions,
): OrRefusal<JudgedSum<T> | FailedPivot> {
  const definite = ifDefinite(matrix, grouping, options);
  if (definite) return definite;
  const balanced = balance(matrix);
  if (isRefusal(balanced)) return balanced;
  const [scales, blocks] = [balanced.scalesFor(matrix), blocksOf(matrix.ring)];
  const sumOn = (groups: Grouping, maxGrowth: number) =>
    judged(new PathSumFactor(matrix, scales, groups, { ...options, maxGrowth, roots: [] }));

  const merged = (maxInverse: number): JudgedSum<T> | FailedPivot => {
    checkForcedMergers(matrix, balanced.columnOfRow, grouping);
    const layout = blockLayout(matrix, scales, grouping, blocks, options.maxBytes);
    const groups = mergeBadPivots(layout.matrix, matrix.ring, blocks, grouping, options.maxBytes, maxInverse);
    if (isRefusal(groups)) return failedGroup(grouping, groups);
    const sum = sumOn(groups, Infinity);
    return isRefusal(sum) ? failedGroup(groups, sum) : sum;
  };

  const unmerged = sumOn(grouping, STRICT_GROWTH);
  const first = isRefusal(unmerged) ? merged(Infinity) : unmerged;
  if (first instanceof FailedPivot || first.doubt?.reason !== 'inaccurate') return first;
  const second = unlessRefused('LIMIT_EXCEEDED', () => merged(STRICT_INVERSE));
  return !second || second instanceof FailedPivot ? first : second;
}
