// The matrix A of η = offset + A·x, where x stacks the fixed coefficients and then the effects.

import { checkIndices, checkVector } from '../arguments.js';
import { filled, maxNorm } from '../dense/vector.js';
import { invalidInput, naming, show } from '../errors.js';
import { checkRows } from '../gmrf/observation.js';
import { scaleRows, selection, withoutZeros, zeroMatrix } from '../matrix/algebra.js';
import { joinRows } from '../matrix/compressed-rows.js';
import { type SparseMatrix, sparseOf } from '../matrix/sparse.js';
import { checkFinite } from '../rings/real.js';
import type { EffectRows, LatentRows } from './options.js';

/** The names of the parts of x. */
export interface Names {
  readonly fixed: readonly string[];
  readonly effects: readonly { readonly name: string; readonly size: number }[];
}

export function namedEntries<T>(record: Record<string, T> | undefined, name: string): [string, T][] {
  if (record === undefined) return [];
  if (
    typeof record === 'object' &&
    record !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(record) as object)
  )
    return Object.entries(record);
  throw invalidInput(`${name} is ${show(record)}; pass a plain object with one entry for each name.`);
}

export function checkColumn(column: ArrayLike<number> | number, rows: number, name: string): Float64Array {
  return typeof column === 'number'
    ? filled(rows, checkFinite(column, name))
    : checkVector(column, rows, name);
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

export function columnMatrix(column: Float64Array): SparseMatrix {
  return withoutZeros(scaleRows(selection(new Int32Array(column.length), 1), column));
}

/** The columns of A in blocks: one for each fixed column, and one for each effect. An absent effect is zero. */
export function designBlocks({ fixed, effects }: LatentRows, names: Names, rows: number): SparseMatrix[] {
  const [columns, parts] = [new Map(namedEntries(fixed, 'fixed')), new Map(namedEntries(effects, 'effects'))];
  const stray =
    [...columns.keys()].find((name) => !names.fixed.includes(name)) ??
    [...parts.keys()].find((name) => !names.effects.some((effect) => effect.name === name));
  if (stray !== undefined)
    throw invalidInput(
      `The model has no such part as ${show(stray)}; use the names that it was fitted with.`,
    );
  return [
    ...names.fixed.map((name) => columnMatrix(checkColumn(columns.get(name)!, rows, `fixed.${name}`))),
    ...names.effects.map(({ name, size }) =>
      parts.has(name)
        ? naming(`effects.${name}`, () => effectMatrix(parts.get(name)!, size, rows))
        : zeroMatrix(rows, size),
    ),
  ];
}

export function sideBySide(blocks: SparseMatrix[]): SparseMatrix {
  return sparseOf(
    joinRows(
      [blocks],
      [blocks[0].rows],
      blocks.map(({ columns }) => columns),
    ),
  );
}

/** A column whose mean is this many times its range costs digits beside an intercept. */
const FAR_FROM_ZERO = 4;

/** The blocks with such columns centred, if there are any. That changes the intercept and nothing else. */
export function centredBlocks(blocks: SparseMatrix[], fixedCount: number): SparseMatrix[] | undefined {
  const ranges = blocks
    .slice(0, fixedCount)
    .map(({ values, rows }) =>
      values.length === rows ? maxNorm(values.map((value) => value - values[0])) : Infinity,
    );
  const isFar = (j: number) => ranges[j] > 0 && Math.abs(blocks[j].values[0]) > FAR_FROM_ZERO * ranges[j];
  if (!ranges.includes(0) || !ranges.some((_, j) => isFar(j))) return undefined;
  return blocks.map((block, j) =>
    isFar(j) ? columnMatrix(block.values.map((value) => value - block.values[0])) : block,
  );
}
