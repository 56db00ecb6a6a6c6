// The maximum of a smooth function of a few coordinates, by the BFGS method. A variance whose best value is 0 lies at
// infinity, where the function levels off exponentially; such a coordinate is sent out there and held.

import { EigenvalueDecomposition } from 'ml-matrix';
import {
  addScaled,
  dot,
  indexOfLargest,
  maxNorm,
  norm,
  scale,
  scatterAdd,
  sumOf,
  unitVector,
} from '../../algebra/index.js';

export interface Derivatives {
  readonly gradient: Float64Array;
  /** A guess at the diagonal of the negative Hessian. */
  readonly curvatures: Float64Array;
}

export interface Point {
  readonly coordinates: Float64Array;
  readonly value: number;
  derivatives(): Derivatives;
}

export interface Maximum<P extends Point> {
  readonly point: P;
  readonly iterations: number;
  /** Of a function with this gradient, from the curvature. Infinite where there is none, and NaN if only held coordinates matter. */
  readonly standardError: (gradient: Float64Array) => number;
  /** The coordinates whose best value is at infinity. */
  readonly held: readonly number[];
  /** Why this is no maximum, and the coordinate that is most to blame. */
  readonly failure?: { readonly kind: 'iterations' | 'stalled' | 'unbounded'; readonly coordinate: number };
}

/** No coordinate moves further in one step: a factor of 20 in a variance. */
export const LONGEST_STEP = 3;
/**
 * The longest first step. It rests on a guessed curvature, and a long one could reach a stiff prior, which is slow to
 * compute with.
 */
const FIRST_STEP = 1;
/** A coordinate that has moved this far is taken to be unbounded: a variance has then changed by a factor of 1e26. */
const FARTHEST = 60;
/** Predicted gains: where the curvature is measured, and where values no longer tell points apart, some 1e-4 standard errors from the top. */
const [NEAR_GAIN, FINAL_GAIN] = [1e-5, 1e-8];
/** From there, Newton steps on the gradient alone go on until they are this short, which gives a variance six digits. */
const FINAL_STEP = 2e-7;
/** Values closer than this, or than this share of themselves, may differ by their errors alone. */
const [VALUE_NOISE, RELATIVE_NOISE] = [1e-6, 1e-12];
/** A tail is suspected where less than the first is left to gain, and followed until the second is. */
export const [TAIL_GAIN, HELD_GAIN] = [0.03, 1e-7];
/** The step of the differences of the gradient that give the Hessian. */
const PROBE = 1e-3;
/** A curvature below this is the error of those differences. */
const LEAST_CURVATURE = 1e-5;
/**
 * If the BFGS updates have found this much curvature in every direction, the maximum is sharp, and the Hessian need
 * not be measured to rule out a ridge or an asymptote.
 */
const SHARP = 2;

/**
 * By what factor the guessed curvature of each coordinate grows from one point to the next. It changes exponentially
 * along an asymptote, faster than the BFGS updates can follow. A guess is believed up to a factor of 4 in one step.
 */
function curvatureGrowth(from: Point, to: Point): Float64Array {
  const [before, after] = [from, to].map((point) =>
    point.derivatives().curvatures.map((guess) => Math.max(guess, 100 * LEAST_CURVATURE)),
  );
  return after.map((guess, k) => Math.min(4, Math.max(1 / 4, guess / before[k])));
}

export class Search<P extends Point> {
  #point: P;
  /** The negative Hessian, as far as it is known. */
  #hessian: number[][];
  #isHessianMeasured = false;
  /** Each held coordinate, with where it came from. */
  readonly #held = new Map<number, number>();
  /** The held coordinates that were moved a second time. None is moved a third time, since errors of the gradient could move it without end. */
  readonly #heldFurther = new Set<number>();
  /** The coordinates that may not be held: angles, and those that were held once and came back. */
  readonly #released: Set<number>;
  /** How many long steps in a row each coordinate has taken the way that it still points. */
  readonly #runs: Int32Array;

  constructor(
    private readonly start: P,
    /** Undefined where the function cannot be computed. */
    private readonly evaluate: (coordinates: Float64Array, near: P) => P | undefined,
    angles: readonly number[] = [],
  ) {
    this.#released = new Set(angles);
    this.#point = start;
    this.#hessian = this.#guessedHessian();
    this.#runs = new Int32Array(start.coordinates.length);
  }

  get #gradient(): Float64Array {
    return this.start.coordinates.length > 0 ? this.#point.derivatives().gradient : this.start.coordinates;
  }

  get #free(): number[] {
    return [...this.start.coordinates.keys()].filter((k) => !this.#held.has(k));
  }

  run(maxIterations: number, onStep: (iteration: number, point: P) => void): Maximum<P> {
    let measuredAt: Float64Array | undefined;
    const measure = () => (measuredAt = this.#measure() ? this.#point.coordinates : undefined);
    // The curvature that was measured serves while the point stays within a hundredth of where that was.
    const isMeasured = () =>
      !!measuredAt && maxNorm(addScaled(measuredAt.slice(), -1, this.#point.coordinates)) <= 10 * PROBE;
    for (let iterations = 0; ;) {
      const end = (kind?: 'iterations' | 'stalled' | 'unbounded', sizes = this.#gradient): Maximum<P> => ({
        point: this.#point,
        iterations,
        standardError: (gradient) =>
          !kind && (isMeasured() || measure()) ? this.#standardError(gradient) : NaN,
        held: [...this.#held.keys()],
        failure: kind && { kind, coordinate: indexOfLargest(sizes) },
      });
      const travelled = addScaled(this.#point.coordinates.slice(), -1, this.start.coordinates);
      if (maxNorm(travelled) > FARTHEST) return end('unbounded', travelled);

      const step = this.#newtonStep(iterations === 0 ? FIRST_STEP : LONGEST_STEP);
      const gain = dot(step, this.#gradient) / 2;

      if (gain <= NEAR_GAIN && (this.#release() || this.#holdFurther())) continue;
      if (gain <= NEAR_GAIN && !isMeasured() && !(iterations > step.length && this.#isSharp())) {
        if (!measure()) return end('stalled');
        continue;
      }
      if (gain <= FINAL_GAIN) {
        if (this.#leavePlateau()) continue;
        while (iterations < maxIterations && this.#polish()) onStep(++iterations, this.#point);

        return end();
      }
      if (iterations === maxIterations) return end('iterations');
      if (!this.#advance(step)) {
        if (isMeasured()) return end(gain <= NEAR_GAIN ? undefined : 'stalled');
        if (!measure()) return end('stalled');
      }
      onStep(++iterations, this.#point);
    }
  }

  /** The guesses at this point must agree, since the updates may have found their curvature far from it. */
  #isSharp(): boolean {
    return (
      this.#axes().every(({ curvature }) => curvature > SHARP) &&
      this.#free.every((k) => this.#point.derivatives().curvatures[k] > SHARP / 2)
    );
  }

  /** One more Newton step, along the axes that have curvature. It is kept if it lowers the predicted gain. */
  #polish(): boolean {
    const axes = this.#axes().filter(({ curvature }) => curvature > 100 * LEAST_CURVATURE);
    const stepFor = (gradient: Float64Array) =>
      axes.reduce<Float64Array>(
        (sum, { curvature, axis }) => addScaled(sum, dot(axis, gradient) / curvature, axis),
        new Float64Array(gradient.length),
      );
    const [before, step] = [this.#gradient, stepFor(this.#gradient)];
    const next = maxNorm(step) > FINAL_STEP ? this.#at(step, 1) : undefined;
    if (!this.#isNoWorse(next)) return false;
    const after = next.derivatives().gradient;
    if (!(dot(stepFor(after), after) < dot(step, before))) return false;
    this.#point = next;
    // The gradient's own error would spoil a measured curvature over so short a step.
    if (!this.#isHessianMeasured) this.#update(step, addScaled(before.slice(), -1, after));
    return true;
  }

  /**
   * Far out on an asymptote the slope is tiny, even if it points inwards to a much higher maximum. This tries one long
   * step inwards.
   */
  #leavePlateau(): boolean {
    const k = this.#free.find(
      (j) =>
        this.#hessian[j][j] < 0 &&
        Math.abs(this.#gradient[j]) > Math.abs(this.#hessian[j][j]) / 4 &&
        !this.#released.has(j),
    );
    const next =
      k !== undefined &&
      this.#at(
        unitVector(this.#runs.length, k),
        (Math.sign(this.#gradient[k]) *
          Math.log(TAIL_GAIN / Math.max(Math.abs(this.#gradient[k]), FINAL_GAIN))) /
          2,
      );
    if (!next || next.value <= this.#point.value + VALUE_NOISE) return false;
    this.#point = next;
    return true;
  }

  #guessedHessian(): number[][] {
    const guesses = this.start.coordinates.length > 0 ? this.#point.derivatives().curvatures : [];
    return Array.from(guesses, (guess, i) =>
      Array.from(guesses, (_, j) => (i === j ? Math.max(guess, 0.1) : 0)),
    );
  }

  /** The eigenvalues and eigenvectors of the Hessian on the free coordinates, as vectors on all. */
  #axes(): { curvature: number; axis: Float64Array }[] {
    const free = this.#free;
    if (free.length === 0) return [];
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
      free.map((i) => free.map((j) => (this.#hessian[i][j] + this.#hessian[j][i]) / 2)),
      { assumeSymmetric: true },
    );
    return realEigenvalues.map((curvature, k) => ({
      curvature,
      axis: scatterAdd(
        new Float64Array(this.#runs.length),
        free,
        Float64Array.from(eigenvectorMatrix.getColumn(k)),
      ),
    }));
  }

  /** Uphill along every axis, and along none further than `reach`. */
  #newtonStep(reach: number): Float64Array {
    return this.#axes().reduce<Float64Array>((step, { curvature, axis }) => {
      const slope = dot(axis, this.#gradient);
      return addScaled(
        step,
        slope / Math.max(Math.abs(curvature), LEAST_CURVATURE, Math.abs(slope) / reach),
        axis,
      );
    }, new Float64Array(this.#runs.length));
  }

  #at(step: Float64Array, length: number): P | undefined {
    return this.evaluate(addScaled(this.#point.coordinates.slice(), length, step), this.#point);
  }

  #isNoWorse(next: P | undefined): next is P {
    return (
      !!next && next.value >= this.#point.value - Math.max(VALUE_NOISE, RELATIVE_NOISE * Math.abs(next.value))
    );
  }

  /** A step that gains, shortened until it does. Where values cannot tell, the slope at its end does. */
  #advance(step: Float64Array): boolean {
    const [before, slope] = [this.#gradient, dot(step, this.#gradient)];
    for (let length = 1; length > PROBE; length /= 3) {
      const next = this.#at(step, length);
      if (!this.#isNoWorse(next)) continue;
      if (
        next.value < this.#point.value + (length * slope) / 100 &&
        !(Math.abs(dot(step, next.derivatives().gradient)) < slope)
      )
        continue;
      // The change of the gradient tells the curvature at the middle of the step. So the Hessian is carried there,
      // updated, and carried on to the end.
      const growth = curvatureGrowth(this.#point, next);
      this.#point = next;
      this.#carryHalfway(growth);
      this.#update(scale(step, length), addScaled(before.slice(), -1, this.#gradient));
      this.#carryHalfway(growth);
      this.#followTails(step, before);
      return true;
    }
    return false;
  }

  /** Scales rows and columns alike, so that the diagonal grows by the square root of `growth`. */
  #carryHalfway(growth: Float64Array): void {
    this.#hessian = this.#hessian.map((row, i) => row.map((h, j) => h * (growth[i] * growth[j]) ** 0.25));
  }

  /** The BFGS update, damped so that the Hessian stays definite (Powell). */
  #update(step: Float64Array, fall: Float64Array): void {
    const expected = this.#axes().reduce<Float64Array>(
      (sum, { curvature, axis }) => addScaled(sum, Math.abs(curvature) * dot(axis, step), axis),
      new Float64Array(step.length),
    );
    const [model, found] = [dot(step, expected), dot(step, fall)];
    const share = found < 0.2 * model ? (0.8 * model) / (model - found) : 1;
    const mixed = addScaled(scale(fall, share), 1 - share, expected);
    if (!(model > 0)) return;
    this.#isHessianMeasured = false;
    for (const i of this.#free)
      for (const j of this.#free)
        this.#hessian[i][j] += (mixed[i] * mixed[j]) / dot(step, mixed) - (expected[i] * expected[j]) / model;
  }

  /**
   * Finds coordinates that are running out along an asymptote: each step is about as long as the last, and the slope
   * falls by a constant factor.
   */
  #followTails(step: Float64Array, before: Float64Array): void {
    for (const k of this.#free) {
      const slope = this.#gradient[k];
      const isRunning =
        Math.abs(step[k]) > 0.2 && step[k] * slope > 0 && Math.abs(slope) < Math.abs(before[k]);
      this.#runs[k] = isRunning ? this.#runs[k] + 1 : 0;
      if (this.#runs[k] < 2 || Math.abs(slope) > TAIL_GAIN || this.#released.has(k)) continue;
      this.#hold(k, Math.log(Math.abs(before[k] / slope)) / Math.abs(step[k]));
    }
  }

  /** Sends a coordinate out along its asymptote, on which the slope was seen to fall like exp(−seenRate·distance). */
  #hold(k: number, seenRate: number): boolean {
    // The rate is 1 in the logarithm of a variance, and 2 in that of a standard deviation.
    const [slope, rate] = [this.#gradient[k], Math.min(2, Math.max(1, seenRate))];
    const distance = (Math.sign(slope) * Math.max(1, Math.log(Math.abs(slope) / HELD_GAIN))) / rate;
    const next = this.#at(unitVector(this.#runs.length, k), distance);
    this.#runs[k] = 0;
    if (!this.#isNoWorse(next) || next.derivatives().gradient[k] * Math.sign(distance) < -HELD_GAIN / 100)
      return false;
    if (!this.#held.has(k)) this.#held.set(k, this.#point.coordinates[k]);
    this.#point = next;
    return true;
  }

  /** The other coordinates were still moving when one was sent out, so it may have a part of the way left to go. */
  #holdFurther(): boolean {
    for (const [k, from] of this.#held) {
      const slope = this.#gradient[k] * Math.sign(this.#point.coordinates[k] - from);
      if (slope < 10 * HELD_GAIN || this.#heldFurther.has(k)) continue;
      this.#heldFurther.add(k);
      if (this.#hold(k, 1)) return true;
    }
    return false;
  }

  /** Brings back a held coordinate that now points inwards. */
  #release(): boolean {
    for (const [k, from] of this.#held) {
      const distance = from - this.#point.coordinates[k];
      const next =
        this.#gradient[k] * Math.sign(distance) > HELD_GAIN / 100 &&
        this.#at(unitVector(this.#runs.length, k), distance);
      if (!next) continue;
      this.#held.delete(k);
      this.#released.add(k);
      this.#point = next;
      this.#hessian = this.#guessedHessian();
      return true;
    }
    return false;
  }

  /** Replaces the Hessian by differences of the gradient, unless the function cannot be computed nearby. */
  #measure(): boolean {
    const size = this.#runs.length;
    for (const k of this.#free) {
      const next = this.#at(unitVector(size, k), PROBE);
      if (!next) return false;
      const row = (this.#hessian[k] = Array.from(
        this.#gradient,
        (slope, j) => (slope - next.derivatives().gradient[j]) / PROBE,
      ));
      // A curvature this small, with a slope of the same size, means that the coordinate is already far out on an
      // asymptote.
      const slope = this.#gradient[k];
      if (
        row[k] > 0 &&
        row[k] < 100 * LEAST_CURVATURE &&
        Math.abs(slope) > row[k] / 4 &&
        !this.#released.has(k)
      )
        this.#hold(k, row[k] / Math.abs(slope));
    }
    return (this.#isHessianMeasured = true);
  }

  #standardError(gradient: Float64Array): number {
    if (this.#free.every((k) => gradient[k] === 0)) return NaN;
    const variances = this.#axes().map(({ curvature, axis }) => {
      const share = dot(axis, gradient);
      if (curvature > LEAST_CURVATURE) return (share * share) / curvature;
      return Math.abs(share) > 10 * PROBE * norm(gradient) ? Infinity : 0;
    });
    return Math.sqrt(sumOf(Float64Array.from(variances)));
  }
}
