// The prior of an effect, as its parameters change.
import { add, dot, isSamePattern, scale, type SparseMatrix } from '../../algebra/index.js';
import { checkOptions } from '../../core/arguments.js';
import { invalidInput, naming, show } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { Moments } from '../gmrf/moments.js';
import { rowsOf, type Specification } from '../gmrf/specification.js';
import type { Term } from '../gmrf/terms.js';
import { independent } from '../priors/independent.js';
import { centredSpecification } from '../priors/separable.js';
import type { GroupCoding } from './coding.js';
import { type Effect, EFFECT_OPTIONS, namedEntries } from './options.js';
import { boundedParameter, type Parameter } from './parameters.js';

/** A prior at one value of its parameters. */
export interface PriorAt {
  readonly terms: readonly Term[];
  readonly precision: SparseMatrix;
  /** The log density at zero. */
  logPeak(): number;
  /** How it changes with each coordinate. */
  slopes(): Slope[];
}

/** The derivative of Q in one coordinate: a number if it is that multiple of Q, and otherwise a central difference. */
export type Slope =
  number | { readonly change: SparseMatrix; readonly terms: readonly Term[]; logPeakSlope(): number };

export interface Prior {
  readonly name: string;
  readonly size: number;
  /** For an effect of groups: which of its principal axes this is. */
  readonly axis?: number;
  /** At the start. Its null space and its constraints hold throughout. */
  readonly spec: Specification;
  /** The dimension on which it is proper. */
  readonly rank: number;
  /** Undefined for a multiplier, whose start comes from the data. */
  readonly parameters?: readonly Parameter[];
  at(coordinates: ArrayLike<number>): PriorAt;
}

/** Whether the variables are independent, and their precisions known up to a common multiplier. */
export function isIndependent({ parameters, spec, rank, size }: Prior): boolean {
  return !parameters && rank === size && spec.precision.values.length === size;
}

function scaledTerms(terms: readonly Term[], factor: number): Term[] {
  return terms.map((term) => ({ ...term, factors: scale(term.factors.slice(), factor) }));
}

function rankOf(spec: Specification): number {
  const { hard, nullDirections } = rowsOf(spec);
  return spec.precision.rows - hard.rows - nullDirections.rows;
}

function multiplied(name: string, model: Gmrf, execution: ExecutionOptions): Prior {
  const spec = { ...centredSpecification(model, 'The prior'), execution };
  const [moments, rank] = [new Moments(spec), rankOf(spec)];
  const at = (coordinates: ArrayLike<number>): PriorAt => ({
    terms: scaledTerms(spec.terms, Math.exp(coordinates[0])),
    precision: spec.precision.scale(Math.exp(coordinates[0])),
    logPeak: () => moments.logPeak() + (rank * coordinates[0]) / 2,
    slopes: () => [1],
  });
  return { name, size: model.size, spec, rank, at };
}

/** Central differences of this step are right to some seven digits, and the rounding of Q costs only three. */
const STEP = 1e-3;
/** Two factors that should be equal differ by no more than this. */
const ROUNDING = 1e-13;

/** b / a, if the terms differ by one factor alone. */
function ratioOf(a: readonly Term[], b: readonly Term[]): number | undefined {
  const isSame = (x?: SparseMatrix, y?: SparseMatrix) =>
    x === y ||
    (!!x &&
      !!y &&
      isSamePattern(x.pattern, y.pattern) &&
      x.values.every((value, at) => value === y.values[at]));
  const ratio = b[0].factors[0] / a[0].factors[0];
  const isScaled = (term: Term, k: number) =>
    isSame(term.rows, b[k].rows) &&
    isSame(term.structure, b[k].structure) &&
    term.factors.every((factor, i) => Math.abs(b[k].factors[i] / factor / ratio - 1) <= ROUNDING);
  return a.length === b.length && a.every(isScaled) ? ratio : undefined;
}

function slopeBetween(before: Specification, after: Specification, moments: Moments): Slope {
  const ratio = ratioOf(before.terms, after.terms);
  if (ratio) return Math.log(ratio) / (2 * STEP);
  const change = add(after.precision, before.precision, -1).scale(1 / (2 * STEP));
  return {
    change,
    terms: [...scaledTerms(after.terms, 1 / (2 * STEP)), ...scaledTerms(before.terms, -1 / (2 * STEP))],
    // ½·tr(Q⁺·∂Q)
    logPeakSlope: () =>
      dot(moments.compute((covariance) => covariance.entriesOn(change, Infinity))!.values, change.values) / 2,
  };
}

function ofFunction(
  name: string,
  make: (parameters: Record<string, number>) => Gmrf,
  effect: Effect,
  execution: ExecutionOptions,
): Prior {
  const [starts, bounds] = [
    namedEntries(effect.parameters, 'parameters'),
    new Map(namedEntries(effect.bounds, 'bounds')),
  ];
  const stray = [...bounds.keys()].find((key) => !starts.some(([known]) => known === key));
  if (stray !== undefined)
    throw invalidInput(`bounds has ${show(stray)}, which parameters has not; give it a start value.`);
  const parameters = starts.map(([key, value]) => boundedParameter(key, value, bounds.get(key)));
  const spec = { ...centredSpecification(make(Object.fromEntries(starts)), 'The prior'), execution };
  const [size, rank] = [spec.precision.rows, rankOf(spec)];

  const specAt = (coordinates: ArrayLike<number>): Specification => {
    if (parameters.length === 0) return spec;
    const made = centredSpecification(
      make(
        Object.fromEntries(
          parameters.map((parameter, k) => [parameter.name, parameter.valueAt(coordinates[k])]),
        ),
      ),
      'The prior',
    );
    if (made.precision.rows === size && rankOf(made) === rank)
      return { ...made, analyses: spec.analyses, execution };
    throw invalidInput(
      `The size or the null space of the prior of effects.${name} changes with its parameters; keep both fixed.`,
    );
  };
  const at = (coordinates: ArrayLike<number>): PriorAt => {
    const moments = new Moments(specAt(coordinates));
    const moved = (k: number, step: number) =>
      specAt(Array.from(coordinates, (value, j) => (j === k ? value + step : value)));
    return {
      ...moments.spec,
      logPeak: () => moments.logPeak(),
      slopes: () => parameters.map((_, k) => slopeBetween(moved(k, -STEP), moved(k, STEP), moments)),
    };
  };
  return { name, size, spec, rank, parameters, at };
}

/** One independent effect for each principal axis; see correlated.ts. */
export function priorsOfGroups(
  name: string,
  { levels, slopes }: GroupCoding,
  execution: ExecutionOptions,
): Prior[] {
  const prior = multiplied(name, independent(levels.size), execution);
  return Array.from({ length: slopes.length + 1 }, (_, axis) => ({ ...prior, axis }));
}

export function priorOf(name: string, effect: Effect, execution: ExecutionOptions): Prior {
  return naming(`effects.${name}`, () => {
    const { prior, parameters, bounds } = checkOptions(effect, EFFECT_OPTIONS);
    if (typeof prior === 'function') return ofFunction(name, prior, effect, execution);
    if (parameters ?? bounds)
      throw invalidInput(
        'Only a function takes parameters and bounds; pass the prior as one, or leave them out.',
      );
    return multiplied(name, prior, execution);
  });
}
