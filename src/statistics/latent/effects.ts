// The prior of an effect, as its parameters change.
import { add, dot, isSamePattern, scale, type SparseMatrix } from '../../algebra/index.js';
import { checkOptions } from '../../core/arguments.js';
import { invalidInput, naming, show } from '../../core/errors.js';
import { type Field, rowsOf } from '../gmrf/field.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { Solution } from '../gmrf/solution.js';
import type { Term } from '../gmrf/terms.js';
import { centredField } from '../priors/separable.js';
import { namedEntries } from './design.js';
import { type Effect, EFFECT_OPTIONS } from './options.js';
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

/** Q changes in proportion to itself, at this rate; or else as two priors nearby show. */
export type Slope =
  number | { readonly change: SparseMatrix; readonly terms: readonly Term[]; logPeakSlope(): number };

export interface Prior {
  readonly name: string;
  readonly size: number;
  /** At the start. Its null space and its constraints hold throughout. */
  readonly field: Field;
  /** The dimension on which it is proper. */
  readonly rank: number;
  /** Undefined for a multiplier, whose start comes from the data. */
  readonly parameters?: readonly Parameter[];
  at(coordinates: ArrayLike<number>): PriorAt;
}

function scaledTerms(terms: readonly Term[], factor: number): Term[] {
  return terms.map((term) => ({ ...term, factors: scale(term.factors.slice(), factor) }));
}

function rankOf(field: Field): number {
  const { hard, flat } = rowsOf(field);
  return field.precision.rows - hard.rows - flat.rows;
}

function multiplied(name: string, model: Gmrf): Prior {
  const field = centredField(model, 'The prior');
  const [solution, rank] = [new Solution(field), rankOf(field)];
  const at = (coordinates: ArrayLike<number>): PriorAt => ({
    terms: scaledTerms(field.terms, Math.exp(coordinates[0])),
    precision: field.precision.scale(Math.exp(coordinates[0])),
    logPeak: () => solution.logPeak() + (rank * coordinates[0]) / 2,
    slopes: () => [1],
  });
  return { name, size: model.size, field, rank, at };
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

function slopeBetween(before: Field, after: Field, solution: Solution): Slope {
  const ratio = ratioOf(before.terms, after.terms);
  if (ratio) return Math.log(ratio) / (2 * STEP);
  const change = add(after.precision, before.precision, -1).scale(1 / (2 * STEP));
  return {
    change,
    terms: [...scaledTerms(after.terms, 1 / (2 * STEP)), ...scaledTerms(before.terms, -1 / (2 * STEP))],
    // ½·tr(Q⁺·∂Q)
    logPeakSlope: () =>
      dot(solution.compute((covariance) => covariance.entriesOn(change, Infinity))!.values, change.values) /
      2,
  };
}

function ofFunction(name: string, make: (parameters: Record<string, number>) => Gmrf, effect: Effect): Prior {
  const [starts, bounds] = [
    namedEntries(effect.parameters, 'parameters'),
    new Map(namedEntries(effect.bounds, 'bounds')),
  ];
  const stray = [...bounds.keys()].find((key) => !starts.some(([known]) => known === key));
  if (stray !== undefined)
    throw invalidInput(`bounds has ${show(stray)}, which parameters has not; give it a start value.`);
  const parameters = starts.map(([key, value]) => boundedParameter(key, value, bounds.get(key)));
  const field = centredField(make(Object.fromEntries(starts)), 'The prior');
  const [size, rank] = [field.precision.rows, rankOf(field)];

  const fieldAt = (coordinates: ArrayLike<number>): Field => {
    if (parameters.length === 0) return field;
    const made = centredField(
      make(
        Object.fromEntries(
          parameters.map((parameter, k) => [parameter.name, parameter.valueAt(coordinates[k])]),
        ),
      ),
      'The prior',
    );
    if (made.precision.rows === size && rankOf(made) === rank) return { ...made, analyses: field.analyses };
    throw invalidInput(
      `The size or the null space of the prior of effects.${name} changes with its parameters; keep both fixed.`,
    );
  };
  const at = (coordinates: ArrayLike<number>): PriorAt => {
    const solution = new Solution(fieldAt(coordinates));
    const moved = (k: number, step: number) =>
      fieldAt(Array.from(coordinates, (value, j) => (j === k ? value + step : value)));
    return {
      ...solution.field,
      logPeak: () => solution.logPeak(),
      slopes: () => parameters.map((_, k) => slopeBetween(moved(k, -STEP), moved(k, STEP), solution)),
    };
  };
  return { name, size, field, rank, parameters, at };
}

export function priorOf(name: string, effect: Effect): Prior {
  return naming(`effects.${name}`, () => {
    const { prior, parameters, bounds } = checkOptions(effect, EFFECT_OPTIONS);
    if (typeof prior === 'function') return ofFunction(name, prior, effect);
    if (parameters ?? bounds)
      throw invalidInput(
        'Only a function takes parameters and bounds; pass the prior as one, or leave them out.',
      );
    return multiplied(name, prior);
  });
}
