// The matrix A of η = offset + A·x, where x stacks the fixed coefficients and then the effects.
import { add, maxNorm, NONE, SparseMatrix, withoutZeros } from '../../algebra/index.js';
import { checkIndices, checkOptions, checkVector } from '../../core/arguments.js';
import { invalidInput, naming, show } from '../../core/errors.js';
import { scaleRows, selection, zeroMatrix } from '../arithmetic/sparse.js';
import { checkRows } from '../gmrf/observation.js';
import type { CodedRows } from './coding.js';
import { type Effect, EFFECT_OPTIONS, type EffectRows, type LatentRows, namedEntries } from './options.js';

/** The names of the parts of x. */
export interface Names {
  readonly fixed: readonly string[];
  /** An effect with slopes is here once for each of its axes. */
  readonly effects: readonly { readonly name: string; readonly size: number; readonly axis?: number }[];
}

function effectMatrix({ indices, matrix, weights }: EffectRows, size: number, rows: number): SparseMatrix {
  if ((indices === undefined) === (matrix === undefined))
    throw invalidInput('An effect needs indices or a matrix; pass one of them.');
  const own =
    matrix === undefined ? selection(checkIndices(indices, size, 'indices'), size) : checkRows(matrix, size);
  if (own.rows !== rows)
    throw invalidInput(`${matrix ? 'matrix' : 'indices'} has ${own.rows} rows; pass ${rows}.`);
  return withoutZeros(weights === undefined ? own : scaleRows(own, checkVector(weights, rows, 'weights')));
}

/** Row i has `column[i]` in the place `placeOf[i]`, unless that is NONE. */
function oneEntryRows(
  column: Float64Array,
  size: number,
  placeOf: Int32Array = new Int32Array(column.length),
): SparseMatrix {
  const values = column.map((value, i) => (placeOf[i] === NONE ? 0 : value));
  return withoutZeros(
    scaleRows(
      selection(
        placeOf.map((place) => Math.max(place, 0)),
        size,
      ),
      values,
    ),
  );
}

/** The columns of A in blocks: one for each fixed column, and one for each effect. An absent effect is zero. */
export function designBlocks(
  { fixed, groups, offset: { length } }: CodedRows,
  effects: LatentRows['effects'],
  names: Names,
): SparseMatrix[] {
  const parts = new Map(namedEntries(effects, 'effects'));
  const stray = [...parts.keys()].find((name) => !names.effects.some((effect) => effect.name === name));
  if (stray !== undefined)
    throw invalidInput(
      `The model has no such part as ${show(stray)}; use the names that it was fitted with.`,
    );
  return [
    ...names.fixed.map((name) => oneEntryRows(fixed.get(name)!, 1)),
    ...names.effects.map(({ name, size, axis }) => {
      const grouped = groups.get(name);
      if (grouped) return oneEntryRows(grouped.columns[axis!], size, grouped.levelOf);
      if (!parts.has(name)) return zeroMatrix(length, size);
      if (axis !== undefined) throw invalidInput(`effects.${name} was fitted on labels; pass groups.`);
      return naming(`effects.${name}`, () =>
        effectMatrix(checkOptions(parts.get(name) as Effect, EFFECT_OPTIONS), size, length),
      );
    }),
  ];
}

export function sideBySide(blocks: SparseMatrix[]): SparseMatrix {
  return SparseMatrix.fromBlocks([blocks]);
}

/** Columns far from zero cost digits beside an intercept. Subtracting a multiple of it changes only its coefficient. */
export interface Centring {
  readonly intercept: number;
  /** That multiple, for each fixed column. */
  readonly shifts: Float64Array;
}

/** Undefined unless there is an intercept, and a column that lies further from zero than it is wide. */
export function centringOf(columns: SparseMatrix[]): Centring | undefined {
  const ranges = columns.map(({ values, rows }) =>
    values.length === rows ? maxNorm(values.map((value) => value - values[0])) : Infinity,
  );
  const intercept = ranges.indexOf(0);
  if (intercept < 0) return undefined;
  const shifts = Float64Array.from(columns, ({ values: [first] }, j) =>
    ranges[j] > 0 && Math.abs(first) > ranges[j] ? first / columns[intercept].values[0] : 0,
  );
  return shifts.some(Boolean) ? { intercept, shifts } : undefined;
}

export function centredBlocks(blocks: SparseMatrix[], centring?: Centring): SparseMatrix[] {
  return blocks.map((block, j) =>
    centring?.shifts[j] ? add(block, blocks[centring.intercept], -centring.shifts[j]) : block,
  );
}
