// Which method suits a ring: elimination in the ring itself, modulo the factors of a modulus, or modulo many primes.
import { hasCode, isRefusal, type OrRefusal, orThrow, PathSumError } from '../../core/errors.js';
import type { Adjacency } from '../graph/adjacency.js';
import { balance } from '../numerics/balance.js';
import { Candidate } from '../numerics/candidate.js';
import { SUSPICIOUS_GROWTH } from '../numerics/singularity.js';
import { TestedFactor } from '../numerics/tested-factor.js';
import { blocksOf } from '../rings/blocks-of.js';
import { primeField } from '../rings/modular.js';
import { resolve } from '../rings/resolved.js';
import type { RingPart } from '../rings/ring.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { type Demands, type EliminationOptions, planLu } from './analysis.js';
import { CoprimeLu, residuesIn } from './coprime.js';
import { DenseLu } from './dense-factor.js';
import {
  eliminateTested,
  Eliminations,
  hasDoubles,
  MAX_ROUNDINGS,
  nonzeroPart,
  problemOf,
} from './driver.js';
import type { SparseLu } from './factor.js';
import type { Counts } from './factorize.js';
import { MultimodularLu } from './multimodular.js';
import { ReferenceProblem } from './reference-problem.js';
import type { RowPattern } from './row-elimination.js';
import { RowLu } from './row-factor.js';

/** Below this many operations for each variable, as on chains and trees, fractions often stay short. */
const NARROW_FLOPS = 40;
/** Direct elimination is given up at a pivot of this many bits, where reducing fractions has come to take all of its time. */
const LONG_PIVOT = 1n << 256n;
/** Below this size the fixed costs of the other methods are the larger ones. */
const SMALL_SIZE = 8;

/** One computation by each method. */
export interface Methods<T, Result> {
  /** Undefined if the elimination gives up. `byPrimes` is there for later work that does. */
  direct(options: EliminationOptions, byPrimes?: () => OrRefusal<Result>): OrRefusal<Result> | undefined;
  byPrimes(factor: MultimodularLu<T>): OrRefusal<Result>;
  /** From the matrix in each part of the ring. */
  byParts(parts: RingPart<T>[], residues: CompressedRows<T>[]): OrRefusal<Result>;
  /** What the analysis for the primes must allow for, and its matching if not that of the whole matrix. */
  readonly demands?: Demands;
  readonly matching?: { readonly columnOfRow: Int32Array };
}

export function bySuitableMethod<T, Result>(
  given: CompressedRows<T>,
  options: EliminationOptions,
  methods: Methods<T, Result>,
): OrRefusal<Result> {
  const { fractions } = given.ring;
  if (!fractions || given.size < SMALL_SIZE) return methods.direct(options)!;
  const parts = given.ring.coprimeParts?.();
  if (parts)
    return methods.byParts(
      parts,
      parts.map((part) => residuesIn(part, given)),
    );
  if (!fractions.doGrow) {
    // The primes stand in where a large part of the matrix has no invertible entry.
    try {
      return methods.direct(options)!;
    } catch (error) {
      if (!hasCode(error, 'LIMIT_EXCEEDED') || error.reason !== 'singular') throw error;
    }
  }
  const matrix = nonzeroPart(given);
  const matching = methods.matching ?? balance(matrix);
  if (isRefusal(matching)) return matching;
  const { columnOfRow } = matching;
  const { plan, complete } = planLu(
    matrix,
    columnOfRow,
    options,
    methods.demands,
    blocksOf(resolve(primeField(2))),
  );
  const byPrimes = () => {
    const factor = new MultimodularLu(matrix, fractions, complete(), options);
    return factor.findSingularity() ?? methods.byPrimes(factor);
  };
  const givesUpAt = (pivot: T) =>
    fractions.split(pivot).some((part) => part <= -LONG_PIVOT || part >= LONG_PIVOT);
  const isNarrow = fractions.doGrow && plan.flops < NARROW_FLOPS * matrix.size;
  return (isNarrow ? methods.direct({ ...options, givesUpAt }, byPrimes) : undefined) ?? byPrimes();
}

/** Work on a matrix in each part of its ring. Entries may be zero there, so a refusal does not speak of the pattern. */
export function inEachPart<T, Result>(
  residues: CompressedRows<T>[],
  work: (part: CompressedRows<T>) => OrRefusal<Result>,
): OrRefusal<Result[]> {
  const results: Result[] = [];
  for (const part of residues) {
    const result = work(part);
    if (isRefusal(result)) {
      const message = `The matrix is singular: in ${part.ring.name}, whose modulus divides yours, its determinant has no inverse. Use another modulus.`;
      return new PathSumError('NOT_INVERTIBLE', message, { reason: 'singular', indices: result.indices });
    }
    results.push(result);
  }
  return results;
}

/** What a factorization can pass on to the next. It holds none of the numbers of its factor. */
export interface Earlier<T> {
  readonly reference: ReferenceProblem<T>;
  readonly rows?: RowPattern;
}

type TestedLu<T> = TestedFactor<T> & { readonly earlier?: Earlier<T> };

/** Elimination in the ring itself. Only a problem that is balanced on its own values can show the matrix to be singular. */
function eliminateDirectly<T>(
  matrix: CompressedRows<T>,
  options: EliminationOptions,
  earlier?: Earlier<T>,
  wanted?: Adjacency,
  last?: () => TestedFactor<T>,
): OrRefusal<TestedFactor<T>> | undefined {
  function afresh() {
    const problem = problemOf(matrix, options, earlier?.reference.problem.analysis, wanted);
    if (isRefusal(problem)) return problem;
    const eliminations = new Eliminations(problem);
    const tested =
      eliminations.accepted(wanted ? undefined : eliminations.byRows(), last) ??
      eliminateTested(eliminations, last);
    return !tested || isRefusal(tested)
      ? tested
      : recorded(tested, new ReferenceProblem(matrix.pattern, problem, eliminations.scales));
  }
  const similar = earlier?.reference.problemFor(matrix, options);
  if (!similar) return afresh();
  const eliminations = new Eliminations(similar);
  const factor = earlier!.rows ? eliminations.byRows(earlier!.rows) : eliminations.finishedBy();
  const tested = eliminations.accepted(factor, () => orThrow(afresh()));
  return tested ? recorded(tested, earlier!.reference) : afresh();
}

function recorded<T>(tested: TestedFactor<T>, reference: ReferenceProblem<T>): TestedLu<T> {
  const { factor } = tested.first;
  return Object.assign(tested, {
    earlier: { reference, rows: factor instanceof RowLu ? factor.factors.pattern : undefined },
  });
}

/** lu in any ring. As much of an `earlier` one is used again as fits. The fronts hold any `wanted` entries of Σ. */
export function factorizeByLu<T>(
  matrix: CompressedRows<T>,
  options: EliminationOptions,
  earlier?: Earlier<T>,
  wanted?: Adjacency,
): OrRefusal<TestedFactor<T>> {
  return bySuitableMethod<T, TestedFactor<T>>(matrix, options, {
    demands: { wanted },
    direct: (settled, byPrimes) =>
      eliminateDirectly(matrix, settled, earlier, wanted, byPrimes && (() => orThrow(byPrimes()))),
    byPrimes: (factor) => factor.findZeroDivisor() ?? new TestedFactor(new Candidate(factor)),
    byParts(parts, residues) {
      const factors = inEachPart(residues, (part) => factorizeByLu(part, options, earlier, wanted));
      return isRefusal(factors)
        ? factors
        : new TestedFactor(new Candidate(new CoprimeLu(matrix, parts, factors)));
    },
  });
}

/** The same, but a small or nearly full matrix is first tried as one square. That must show it to be far from singular. */
export function factorizeDenseOrSparse<T>(
  matrix: CompressedRows<T>,
  options: EliminationOptions,
  earlier?: Earlier<T>,
): OrRefusal<TestedFactor<T>> {
  const dense =
    options.ordering === 'auto' && !earlier && hasDoubles(matrix) ? DenseLu.of(matrix, options) : undefined;
  if (dense) {
    const candidate = new Candidate(dense);
    const isFarFromSingular = candidate.probe.growth * matrix.ring.epsilon < SUSPICIOUS_GROWTH;
    if (isFarFromSingular && candidate.errors.roundings <= MAX_ROUNDINGS)
      return new TestedFactor(candidate, () => orThrow(factorizeByLu(matrix, options)));
  }
  return factorizeByLu(matrix, options, earlier);
}

/** The elimination behind a result of {@link factorizeByLu}. Where there are several, this is the first. */
export function eliminationOf<T>(tested: TestedLu<T>): { counts: Counts; earlier?: Earlier<T> } {
  const { factor } = tested.first;
  if (factor instanceof CoprimeLu) return eliminationOf(factor.factors[0]);
  return {
    counts: (factor as SparseLu<T> | RowLu<T> | DenseLu<T> | MultimodularLu<T>).counts,
    earlier: tested.earlier,
  };
}
