import { FailedPivot } from '../../core/errors.js';
import {
  type Adjacency,
  compress,
  concatenate,
  diagonalPattern,
  filterPattern,
  owners,
} from '../graph/adjacency.js';
import { Vector } from '../sparse/vector.js';
import { type Entries, entriesOfSelection, type Factor, type Selection } from './factor.js';
import { agreesWithSolves, type RowSums, testRowSums, type TrySolve } from './inverse-tests.js';
import { errorsOfProbe, type Probe, type ProbeErrors, probeOf } from './probe.js';
import { solveRefined } from './refinement.js';
import { hasOverflowed } from './residual.js';
import { findNullVariable } from './singularity.js';
import { withSmallEntriesMended } from './small-entries.js';
import { MAX_ERROR, smallErrorOf } from './tolerances.js';

/** Rounding the entries may change the determinant by this share. A singular matrix gives 0.01 or more. */
const MAX_DETERMINANT_CHANGE = 1e-3;

/** What a factor shows of its matrix. */
export interface Verdict {
  /** A variable that depends on the others, if the matrix is singular up to rounding. */
  readonly singular?: FailedPivot;
  /** The backward error of the factor in units of ε; or infinity if it leaves open whether the matrix is singular. */
  readonly roundings: number;
}

/** One factor of a matrix, with the tests of its results. Each of those is undefined if it fails. */
export class Candidate<T> {
  #probe?: Probe<T>;
  #errors?: ProbeErrors;
  #rowSums?: RowSums;

  constructor(readonly factor: Factor<T>) {
    if (factor.onlySolves) this.#rowSums = { isAccurate: false, sensitivity: Infinity, worst: 0 };
  }

  get probe(): Probe<T> {
    return (this.#probe ??= probeOf(this.factor));
  }

  get errors(): ProbeErrors {
    return (this.#errors ??= errorsOfProbe(this.factor, this.probe));
  }

  get #isExact(): boolean {
    return !this.factor.matrix.ring.norm || this.factor.matrix.size === 0;
  }

  /** The probe's bound on the error of any entry of Σ in the scaled units. That error is Σ·(I − J·Σ) to first order. */
  get #errorBound(): number {
    return this.errors.residual * Math.max(1, this.probe.growth);
  }

  /** Whether the probe leaves no room for an error in any entry of Σ. */
  get isClearlyAccurate(): boolean {
    return this.#isExact || this.factor.isStable || this.#errorBound <= smallErrorOf(this.factor.matrix.ring);
  }

  get hasAccurateInverse(): boolean {
    return this.isClearlyAccurate || this.#testedRowSums().isAccurate;
  }

  /** The error of log det J is the trace of I − J·Σ. As for the inverse, it must keep its digits unless J is definite. */
  get hasAccurateDeterminant(): boolean {
    const { isStable, isDefinite, matrix, epsilon = matrix.ring.epsilon } = this.factor;
    if (this.#isExact || isStable || this.errors.residual <= smallErrorOf(matrix.ring)) return true;
    const { isAccurate, sensitivity } = this.#testedRowSums();
    return isAccurate && (isDefinite || epsilon * sensitivity <= MAX_ERROR);
  }

  judge(): Verdict {
    if (this.#isExact) return { roundings: 0 };
    const { factor, probe } = this;
    const epsilon = factor.matrix.ring.epsilon;
    const variable = probe.growth < Infinity ? findNullVariable(factor, probe) : undefined;
    if (variable !== undefined)
      return { singular: new FailedPivot(variable), roundings: this.errors.roundings };
    if (probe.growth * epsilon <= 1) return this.errors;
    // An inverse that grows exponentially along a chain hides any null vector from the probe, but not from the row sums.
    const { isAccurate, sensitivity } = this.#testedRowSums();
    if (!isAccurate) return { roundings: Infinity };
    if (sensitivity * epsilon < MAX_DETERMINANT_CHANGE) return { roundings: 0 };
    return { singular: new FailedPivot(probe.sizes.indexOf(probe.growth)), roundings: 0 };
  }

  /** A residual that is small in the scaled units passes in any equation if `allowsAll`, and otherwise only where b is zero. */
  solve(
    sides: readonly Vector<T>[],
    isLeft = false,
    allowsAll = true,
  ): { solutions: Vector<T>[]; isAccurate: boolean } {
    const { factor } = this;
    if (this.#isExact) return { solutions: factor.solve(sides, isLeft), isAccurate: true };
    // The scaled units of a definite matrix do not depend on the caller's.
    const allowance = { inverseNorm: () => this.probe.growth, isForAll: allowsAll || !!factor.isDefinite };
    return solveRefined(factor, sides, isLeft, factor.hasUnbalancedScales ? undefined : allowance);
  }

  readonly #trySolve: TrySolve<T> = (b, isLeft) => {
    const { solutions, isAccurate } = this.solve([b], isLeft);
    return isAccurate || hasOverflowed(solutions[0]) ? solutions[0] : undefined;
  };

  /**
   * Entries of the inverse on a pattern, with any of the diagonal that have lost their digits solved for. Where a solve with
   * this factor fails, `solveOtherwise` takes a stronger way.
   */
  mended(wanted: Adjacency, values: Vector<T>, solveOtherwise: TrySolve<T>): Vector<T> {
    if (this.#isExact || this.factor.isDefinite) return values;
    const solveStrictly: TrySolve<T> = (b) => {
      const { solutions, isAccurate } = solveRefined(this.factor, [b], false);
      return isAccurate ? solutions[0] : undefined;
    };
    const solve: TrySolve<T> = (b, isLeft) => this.#trySolve(b, isLeft) ?? solveOtherwise(b, isLeft);
    const bound = this.isClearlyAccurate ? smallErrorOf(this.factor.matrix.ring) : this.#errorBound;
    return withSmallEntriesMended(this.factor, [solve, solveStrictly], wanted, values, bound);
  }

  /** The entries on a pattern that the factor has without solving. */
  entriesOn(wanted: Adjacency): Entries<T> | undefined {
    if (this.isClearlyAccurate) return this.factor.entriesOn(wanted);
    if (this.#rowSums?.isAccurate === false) return undefined;
    const entries = this.#rowSums ? this.factor.entriesOn(wanted) : this.#entriesWithRowSums(wanted);
    return this.#passes(wanted, entries) ? entries : undefined;
  }

  selection(): Selection<T> | undefined {
    if (this.factor.onlySolves) return undefined;
    if (this.isClearlyAccurate) return this.factor.selection();
    if (this.#rowSums?.isAccurate === false) return undefined;
    const { matrix } = this.factor;
    const [selection, diagonal] = [this.factor.selection(), diagonalPattern(matrix.size)];
    this.#rowSums ??= testRowSums(matrix, (_, i, j) => selection.get(j, i));
    const known = filterPattern(diagonal, (v) => selection.get(v, v) !== undefined).pattern;
    return this.#passes(known, { values: entriesOfSelection(matrix.ring, selection, known) })
      ? selection
      : undefined;
  }

  #passes(wanted: Adjacency, entries: Entries<T>): boolean {
    const { isAccurate, worst } = this.#rowSums!;
    return isAccurate && agreesWithSolves(this.factor, this.#trySolve, wanted, entries, worst);
  }

  #testedRowSums(): RowSums {
    if (!this.#rowSums) this.#entriesWithRowSums(diagonalPattern(0));
    return this.#rowSums!;
  }

  /** One inversion gives both the wanted entries and those that the row sums need. */
  #entriesWithRowSums(wanted: Adjacency): Entries<T> {
    const { matrix } = this.factor;
    const { size, pattern } = matrix;
    const { slot, ...both } = compress(
      size,
      size,
      concatenate(pattern.neighbors, owners(wanted)),
      concatenate(owners(pattern), wanted.neighbors),
    );
    const { values, isMissing } = this.factor.entriesOn(both);
    this.#rowSums = testRowSums(matrix, (at) => values.get(slot[at]));
    const slots = slot.subarray(pattern.neighbors.length);
    return {
      values: values.pick(slots),
      isMissing: isMissing && Uint8Array.from(slots, (at) => isMissing[at]),
    };
  }
}
