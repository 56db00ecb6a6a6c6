// G is the covariance of a model in which one variable for each null vector is grounded, that is, held at zero. This
// file estimates the error of G. That error is relative in the norm of J, so it bounds the error of every variance
// aᵀ·G·a.
import {
  absolute,
  type Adjacency,
  asDoubleDoubles,
  conditionFromProbe,
  diagonalPattern,
  dominanceOf,
  dot,
  DOUBLE_DOUBLE_EPSILON,
  type DoubleDoubles,
  indexOfLargest,
  multiply,
  overReals,
  type Packed,
  packedScale,
  probeVector,
  REAL,
  scaledLength,
  scaledProbe,
  search,
  solveBlock,
  SparseMatrix,
  sparseOf,
  zeroRange,
} from '../../algebra/index.js';
import {
  blockOfEntries,
  copyDoubleDoubles,
  doubleDoublesOf,
  entriesOfBlock,
} from '../arithmetic/double-double.js';
import { echelonOf } from './constraints/echelon.js';
import { unitsOf } from './constraints/hard.js';
import type { Factored, ModelFactor } from './engines.js';
import type { Specification } from './specification.js';
import { centred, energyOf, isRounded, subtractGradient, type Term } from './terms.js';

/** An estimated relative error must be below this, which is a tenth of the 1e-6 that is promised. */
export const TARGET = 1e-7;
/**
 * Estimates of errors are multiplied by this. A random vector has only part of its length along the eigenvector of the
 * smallest eigenvalue, and each entry of J has been rounded several times.
 */
const SAFETY = 4;
/**
 * A solve with a triangular factor has an error of about this many times ε·√κ. The factor allows for the errors of
 * many fronts adding up.
 */
const TRIANGULAR_ROUNDINGS = 100;
/**
 * Above this condition number, the model is tested for whether the rounding of the caller's entries decides the
 * result. Below it, that rounding costs at most five of the sixteen digits.
 */
const SUSPECT_CONDITION = 1e5;

/** One variable for each null vector, such that fixing them makes J nonsingular. Strongly coupled ones are best. */
export function variablesToGround({ precision, nullSpace }: Specification): number[] {
  return nullSpace.vectors.rows === 0
    ? []
    : echelonOf(
        nullSpace.vectors,
        unitsOf(precision).map((unit) => 1 / (unit || 1)),
      ).pivots;
}

/**
 * Values on the pattern of J, with each grounded variable cut off from the rest. The pattern stays, and so does its
 * analysis.
 */
export function cutOff(
  { start, neighbors }: Adjacency,
  values: Float64Array,
  grounded: readonly number[],
  diagonal: number,
): Float64Array {
  for (const variable of grounded) {
    for (let at = start[variable]; at < start[variable + 1]; at++) {
      const j = neighbors[at];
      values[at] = values[search(neighbors, variable, start[j], start[j + 1])] =
        j === variable ? diagonal : 0;
    }
  }
  return values;
}

export function groundedMatrix(precision: SparseMatrix, grounded: readonly number[]): SparseMatrix {
  const { pattern, values } = new SparseMatrix(overReals(precision));
  if (grounded.length === 0 && values === precision.values) return precision;
  return sparseOf(precision.columns, pattern, cutOff(pattern, Float64Array.from(values), grounded, 1), true);
}

/**
 * The error of an entry of J beside its diagonal, in units of ε. The roundings in a long sum of similar terms tend to
 * have one sign, so they are counted in proportion to its length.
 */
function roundingsOf(terms: readonly Term[]): number {
  if (terms.some(({ source }) => source === 'noise')) return Infinity;
  return terms.reduce((sum, { rows }) => sum + (rows ? rows.longestColumn / 16 : 0), SAFETY);
}

export class GroundedInverse {
  readonly factor: ModelFactor;
  readonly epsilon: number;
  /** The standard deviation of each variable given all others. */
  readonly units: Float64Array;
  /** ‖G‖ where J has a unit diagonal, from above or as estimated. */
  readonly condition: number;
  readonly #terms: readonly Term[];
  readonly #roundings: number;
  readonly #error?: number;
  #probe?: { readonly b: DoubleDoubles; readonly x: DoubleDoubles };
  #measured?: number;

  constructor(
    readonly spec: Specification,
    readonly grounded: readonly number[],
    { factor, error }: Factored,
    readonly format: number,
  ) {
    [this.factor, this.#error] = [factor, format === REAL ? error : Infinity];
    this.epsilon = format === REAL ? Number.EPSILON : DOUBLE_DOUBLE_EPSILON;
    this.units = unitsOf(spec.precision);
    this.#terms = centred(spec.terms);
    this.#roundings = roundingsOf(spec.terms);
    const dominance = grounded.length > 0 ? 0 : dominanceOf(spec.precision.pattern, spec.precision.values);
    this.condition =
      dominance > 1 / SUSPECT_CONDITION
        ? 1 / dominance
        : (this.#error ?? Infinity) < Infinity
          ? 1
          : conditionFromProbe(this.#probed().b.hi, this.#probed().x.hi, this.units);
  }

  /** G·b, as a new block. */
  solve(b: Packed): Packed {
    const copy = packedScale(b, 1);
    for (const variable of this.grounded)
      for (let part = 0; part < b.parts; part++)
        zeroRange(copy.data, copy.offset + part * b.area + variable * b.columns, b.columns);
    return solveBlock(this.factor, copy);
  }

  diagonal(): DoubleDoubles {
    const diagonal = doubleDoublesOf(this.factor.entriesOn!(diagonalPattern(this.units.length)).values);
    for (const variable of this.grounded) diagonal.hi[variable] = diagonal.lo[variable] = 0;
    return diagonal;
  }

  /** G on a symmetric pattern, unless that costs more than this many solves. */
  entriesOn(pattern: SparseMatrix, solves: number): DoubleDoubles | undefined {
    const { factor } = this;
    const found =
      solves < (factor.worthInSolves ?? 0)
        ? undefined
        : factor.holding?.(pattern.pattern, solves)?.entriesOn(pattern.pattern);
    if (!found || found.isMissing) return undefined;
    const entries = doubleDoublesOf(found.values);
    for (const part of [entries.hi, entries.lo]) cutOff(pattern.pattern, part, this.grounded, 0);
    return entries;
  }

  /** The relative error of G, as far as it is known without measuring. */
  get bound(): number {
    return this.#error ?? this.#roundings * this.epsilon * this.condition;
  }

  /**
   * The relative error of a result in which the error of G is amplified by this factor. The error of G is measured
   * only if its bound would put the result over `target`.
   */
  errorAfter(amplification: number, target = TARGET): number {
    // Cancellation does not amplify a fixed change of J, but only what each solve rounds anew.
    const isTriangular = this.factor.correlate && !Number.isFinite(this.#error);
    const anew = isTriangular ? TRIANGULAR_ROUNDINGS * this.epsilon * Math.sqrt(this.condition) : Infinity;
    const amplified = (error: number) => Math.min(error * amplification, error + anew * amplification);
    if (amplified(this.bound) <= target || Number.isFinite(this.#error)) return amplified(this.bound);
    // The error is measured on one random right-hand side, and can come out ten times too small. So never report less
    // than ε·κ/20. In double-double, after which there is nothing else to try, never report less than the bound.
    const [measured, expected] = [(this.#measured ??= this.#measure()), this.epsilon * this.condition];
    return Math.max(amplified(measured), this.format === REAL ? expected / 20 : amplified(SAFETY * expected));
  }

  /** The variable that the model determines least, in its own unit. */
  weakestVariable(): number {
    return indexOfLargest(this.#probed().x.hi.map((value, i) => value && value / this.units[i]));
  }

  /** Whether rounding the caller's entries could take all precision from the weakest direction. */
  isSingularUpToRounding(): boolean {
    const rounded = this.condition > SUSPECT_CONDITION ? this.#terms.filter(isRounded) : [];
    if (rounded.length === 0) return false;
    const { x } = this.#probed();
    const magnitudes = rounded.map((term) => ({
      ...term,
      rows: term.rows && absolute(term.rows),
      structure: absolute(term.structure!),
    }));
    return !(
      energyOf(this.#terms, x).hi[0] >
      2 * Number.EPSILON * energyOf(magnitudes, asDoubleDoubles(x.hi.map(Math.abs))).hi[0]
    );
  }

  /**
   * The caller's rounded entries may give a null vector some energy. This is that energy, relative to the smallest
   * eigenvalue outside the null space.
   */
  nullSpaceError(): number {
    if (this.grounded.length === 0 || this.condition < SUSPECT_CONDITION || !this.#terms.some(isRounded))
      return 0;
    const { vectors } = this.spec.nullSpace;
    const nullDirections = multiply(vectors.transpose(), probeVector(vectors.rows));
    return (
      (2 * Math.abs(energyOf(this.#terms, asDoubleDoubles(nullDirections)).hi[0]) * this.condition) /
      scaledLength(nullDirections, this.units) ** 2
    );
  }

  #solveVector(b: DoubleDoubles): DoubleDoubles {
    return entriesOfBlock(this.solve(blockOfEntries(this.format, b)));
  }

  #probed(): { b: DoubleDoubles; x: DoubleDoubles } {
    if (this.#probe) return this.#probe;
    const b = asDoubleDoubles(scaledProbe(this.units));
    return (this.#probe = { b, x: this.#solveVector(b) });
  }

  /**
   * Estimates the relative error of G as the ratio of two successive corrections in iterative refinement, with
   * residuals from the unrounded terms. It takes the larger ratio of two steps.
   */
  #measure(): number {
    let { b, x } = this.#probed();
    let error = this.epsilon;
    for (let step = 0, energy = dot(b.hi, x.hi); step < 2 && energy !== 0; step++) {
      b = subtractGradient(copyDoubleDoubles(b), this.#terms, x);
      x = this.#solveVector(b);
      const next = dot(b.hi, x.hi);
      error = Math.max(error, Math.sqrt(Math.abs(next / energy)));
      energy = next;
    }
    return this.condition < Infinity && error >= 0 ? SAFETY * error : Infinity;
  }
}
