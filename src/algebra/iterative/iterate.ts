// The rule for stopping, which all iterative methods share.
import { addScaled, isSafeSquare, maxNorm, norm, scale, scaleEach } from '../dense/vector.js';
import { addAccurateProduct, asDoubleDoubles } from '../matrix/double-double.js';
import { multiply } from '../matrix/sparse.js';
import { conditionFromProbe, scaledProbe } from '../numerics/condition.js';
import { dominanceOf } from '../numerics/dominance.js';
import { DEFAULT_ITERATIONS, type IterativeResult, type Settings, type System } from './iteration.js';

export interface Steps {
  /** The next estimate, as a new vector, or undefined at a breakdown. `residual` is h − J·x, and may be used up. */
  step(x: Float64Array, residual: Float64Array): Float64Array | undefined;
  /** Whether all else that the method computes has converged. */
  isSettled?(): boolean;
}

/** Begins the steps on one matrix from an estimate with this residual. */
export interface Method {
  (start: Float64Array, residual: Float64Array): Steps;
  /** The condition of its matrix, once that has been estimated. */
  condition?: number;
}

/** A residual that has grown by this much since the first step is taken to diverge. */
const DIVERGENCE = 1e8;

/** Iterates until `isDone` accepts the residual, and calls `visit` after each step. */
function run(
  { precision, potential }: System,
  method: Method,
  start: Float64Array,
  maxSteps: number,
  isDone: (residual: Float64Array, steps: Steps) => boolean,
  visit?: (x: Float64Array, residual: Float64Array, length: number) => void,
): { x: Float64Array; isDone: boolean } {
  const residualOf = (x: Float64Array) => addScaled(scale(multiply(precision, x), -1), 1, potential);
  let [x, residual] = [start, residualOf(start)];
  const steps = method(start, residual.slice());
  for (
    let count = 0, ceiling = Math.max(norm(potential), norm(residual));
    !isDone(residual, steps);
    count++
  ) {
    const next = count < maxSteps && steps.step(x, residual);
    const size = next ? norm((residual = residualOf(next))) : NaN;
    if (!next || !Number.isFinite(size)) return { x, isDone: false };
    x = next;
    visit?.(x, residual, size);
    if (count === 0) ceiling = Math.max(ceiling, size);
    if (size > DIVERGENCE * ceiling) return { x, isDone: false };
  }
  return { x, isDone: true };
}

/** The Euclidean length of a residual where J has a unit diagonal. */
function scaledNorm({ scales }: System, residual: Float64Array): number {
  let squared = 0;
  for (let i = 0; i < residual.length; i++) squared += (residual[i] * scales[i]) ** 2;
  return isSafeSquare(squared) ? Math.sqrt(squared) : norm(scaleEach(residual.slice(), scales));
}

/** Dominance this clear bounds the condition well enough. */
const USEFUL_DOMINANCE = 1e-4;
/**
 * A random right-hand side has a component of about 0.5 along every eigenvector. Once its residual is this short, the
 * iteration has resolved all of them.
 */
const PROBE_RESIDUAL = 0.01;
/** Past this condition, the rounding of J itself spoils a correction. */
const MAX_CONDITION = 1e13;

/** ‖J⁻¹‖ where J has a unit diagonal: bounded by dominance, or estimated by solving for a probe. */
function conditionOf(system: System, method: Method, maxSteps: number): number {
  const { precision, scales } = system;
  if (method.condition !== undefined) return method.condition;
  let condition = 1 / dominanceOf(precision.pattern, precision.values);
  if (!(condition > 0 && condition < 1 / USEFUL_DOMINANCE)) {
    const potential = scaledProbe(scales);
    const { x, isDone } = run(
      { ...system, potential },
      method,
      new Float64Array(scales.length),
      maxSteps,
      (residual) => scaledNorm(system, residual) <= PROBE_RESIDUAL,
    );
    // One solve gives a lower bound, which is within a small factor.
    condition = isDone ? 2 * conditionFromProbe(potential, x, scales) : Infinity;
  }
  return (method.condition = condition);
}

/** Each correction gains the digits that the condition leaves, so a few reach any target. */
const MAX_CORRECTIONS = 4;

/**
 * A small residual is no small error: a few precise observations make h so large that the rest hides. So once the
 * residual meets the tolerance, the method goes on with J·e = r until the condition bounds the error too.
 */
export function iterate(
  system: System,
  settings: Settings,
  method: Method,
  givesVariances = false,
): IterativeResult {
  const { precision, potential, diagonal } = system;
  const { tolerance, maxIterations, start, onIteration } = settings;
  const first = addScaled(potential.slice(), -1, multiply(precision, start));
  const reference = potential.some(Boolean) ? potential : first;
  const [plain, scaled] = [norm(reference) || 1, scaledNorm(system, reference) || 1];
  const measure = (residual: Float64Array, length: number) =>
    Math.max(length / plain, scaledNorm(system, residual) / scaled);
  const residuals = [measure(first, norm(first))];
  const record = (estimate: () => Float64Array, residual: Float64Array, length: number) => {
    residuals.push(measure(residual, length));
    onIteration?.({ iteration: residuals.length - 1, residual: residuals.at(-1)!, mean: estimate() });
  };
  const { x, isDone } = run(
    system,
    method,
    start,
    maxIterations,
    (_, steps) => residuals.at(-1)! <= tolerance && (steps.isSettled?.() ?? true),
    (next, residual, length) => record(() => next.slice(), residual, length),
  );

  const maxSteps = Math.max(maxIterations, DEFAULT_ITERATIONS);
  // Six digits, unless the caller asks for a residual that is looser than the default.
  const allowed = Math.max(1e-6, 1e4 * tolerance);
  const correct = (): boolean => {
    for (let round = 0; round < MAX_CORRECTIONS; round++) {
      const residual =
        system.residualAt?.(x) ??
        addAccurateProduct(asDoubleDoubles(potential.slice()), -1, precision, asDoubleDoubles(x)).hi;
      if (maxNorm(residual) === 0) return true;
      const condition = conditionOf(system, method, maxSteps);
      if (!(condition < MAX_CONDITION)) return false;
      // An error is at most √condition·‖r‖ standard deviations, and condition·‖r‖ in the unit of its variable.
      const least = x.reduce(
        (size, value, i) => Math.min(size, Math.abs(value) * Math.sqrt(diagonal[i])),
        Infinity,
      );
      const enough = allowed * Math.max(1 / Math.sqrt(condition), least / condition);
      const isBounded = (rest: Float64Array) => scaledNorm(system, rest) <= enough;
      if (isBounded(residual)) return true;
      const floor = condition * Number.EPSILON * scaledNorm(system, residual);
      const change = run(
        { ...system, potential: residual },
        method,
        new Float64Array(x.length),
        maxIterations + 1 - residuals.length,
        (rest) => scaledNorm(system, rest) <= Math.max(enough, floor),
        (next, rest, length) => record(() => addScaled(x.slice(), 1, next), rest, length),
      );
      if (!change.isDone) return false;
      addScaled(x, 1, change.x);
      if (
        floor <= enough &&
        change.x.every(
          (value, i) => Math.abs(value) <= allowed * Math.max(Math.abs(x[i]), diagonal[i] ** -0.5),
        )
      )
        return true;
    }
    return false;
  };
  // Variances are not corrected, so they keep the error of the rounded J.
  const converged =
    isDone &&
    correct() &&
    (!givesVariances || conditionOf(system, method, maxSteps) * Number.EPSILON <= allowed);
  return { mean: x, converged, iterations: residuals.length - 1, residuals: Float64Array.from(residuals) };
}
