// Turns the columns of a table into the numbers of a model: booleans, text, labels of groups, and missing values.
import { checkFinite, filled, gather, identityOrder, NONE, norm, sumOf } from '../../algebra/index.js';
import { checkList, checkOptions } from '../../core/arguments.js';
import { invalidInput, naming, PathSumError, show, showList } from '../../core/errors.js';
import { type GroupEffect, type LatentOptions, type LatentRows, namedEntries } from './options.js';

type Cell = number | boolean | string | null | undefined;

const isAbsent = (cell: Cell) => cell === null || cell === undefined || cell === '' || Number.isNaN(cell);

const cellsOf = (column: unknown, name: string) => checkList(column as ArrayLike<Cell>, name);

/** A list of numbers or booleans as numbers, with NaN where a value is missing. */
export function numbersOf(column: unknown, name: string, rows?: number): Float64Array {
  const cells = cellsOf(column, name);
  if (rows !== undefined && cells.length !== rows)
    throw invalidInput(`${name} has ${cells.length} values; pass ${rows}.`);
  const numbers = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i];
    numbers[i] = cell === null ? NaN : Number(cell);
    if (
      (typeof cell !== 'number' && typeof cell !== 'boolean' && cell !== null) ||
      Math.abs(numbers[i]) === Infinity
    )
      throw new PathSumError(
        'INVALID_INPUT',
        (say) => `${name}[${say.index(i)}] is ${show(cell)}; pass a finite number, or NaN if it is missing.`,
        { indices: [i] },
      );
  }
  return numbers;
}

function isText(column: unknown): column is ArrayLike<Cell> {
  return Array.isArray(column) && column.some((cell) => typeof cell === 'string');
}

/** A column as labels, with undefined where one is missing. */
function labelsOf(column: unknown, name: string, rows: number): (string | undefined)[] {
  const cells = cellsOf(column, name);
  if (cells.length !== rows) throw invalidInput(`${name} has ${cells.length} values; pass ${rows}.`);
  return Array.from(cells, (cell, i) => {
    if (isAbsent(cell)) return undefined;
    if (['string', 'number', 'boolean'].includes(typeof cell)) return String(cell);
    throw invalidInput(`${name}[${i}] is ${show(cell)}; pass text, a number or a boolean as a label.`);
  });
}

function byCodePoints(a: string, b: string): number {
  let k = 0;
  while (k < a.length && a[k] === b[k]) k++;
  return (a.codePointAt(k) ?? -1) - (b.codePointAt(k) ?? -1);
}

/** Each level of a fixed column is a dense column of the model. */
const MAX_LEVELS = 1000;

/** Rows whose columns are checked, and have NaN or undefined where a value is missing. */
interface Cells {
  readonly fixed: Map<string, Float64Array | (string | undefined)[]>;
  readonly groups: Map<
    string,
    { readonly labels: (string | undefined)[]; readonly slopes: Map<string, Float64Array> }
  >;
  readonly offset: Float64Array;
  /** Whether each row misses a covariate. */
  readonly isIncomplete: Uint8Array;
  /** How many values each column misses, if any. */
  readonly missing: Map<string, number>;
}

export const isGrouped = (effect: unknown): effect is GroupEffect =>
  (effect as Partial<GroupEffect> | null)?.groups !== undefined;

function readCells(
  { fixed, effects, offset = 0, trials }: LatentRows & Pick<LatentOptions, 'trials'>,
  rows: number,
): Cells {
  const [isIncomplete, missing] = [new Uint8Array(rows), new Map<string, number>()];
  function counted<C extends ArrayLike<Cell>>(name: string, column: C): C {
    let count = 0;
    for (let i = 0; i < rows; i++) if (isAbsent(column[i])) count += isIncomplete[i] = 1;
    if (count > 0) missing.set(name, count);
    return column;
  }
  const numeric = (column: unknown, name: string, place: string) =>
    typeof column === 'number'
      ? filled(rows, checkFinite(column, place))
      : counted(name, numbersOf(column, place, rows));
  function covariate(column: unknown, name: string) {
    if (!isText(column)) return numeric(column, name, `fixed.${name}`);
    const stray = Array.from(column).findIndex((cell) => typeof cell !== 'string' && !isAbsent(cell));
    if (stray >= 0)
      throw invalidInput(
        `fixed.${name}[${stray}] is ${show(column[stray])}, among text; pass a column of one kind.`,
      );
    return counted(name, labelsOf(column, `fixed.${name}`, rows));
  }
  function grouping(effect: GroupEffect, name: string) {
    const { groups, slopes } = naming(`effects.${name}`, () => checkOptions(effect, ['groups', 'slopes']));
    return {
      labels: counted(name, labelsOf(groups, `effects.${name}.groups`, rows)),
      slopes: new Map(
        namedEntries(slopes, `effects.${name}.slopes`).map(([key, column]) => [
          key,
          numeric(column, key, `effects.${name}.slopes.${key}`),
        ]),
      ),
    };
  }
  if (trials !== undefined) numeric(trials, 'trials', 'trials');
  return {
    fixed: new Map(namedEntries(fixed, 'fixed').map(([name, column]) => [name, covariate(column, name)])),
    groups: new Map(
      namedEntries(effects, 'effects').flatMap(([name, effect]) =>
        isGrouped(effect) ? [[name, grouping(effect, name)] as const] : [],
      ),
    ),
    offset: numeric(offset, 'offset', 'offset'),
    isIncomplete,
    missing,
  };
}

/** An effect of groups. Its variables are the intercepts of all levels, then their first slopes, and so on. */
export interface GroupCoding {
  readonly levels: Map<string, number>;
  /** How many levels occur in the rows that are fitted. */
  readonly used: number;
  /** The search works on (slope − mean) / sd, so that neither the origin nor the unit of a column matters. */
  readonly slopes: readonly { readonly name: string; readonly mean: number; readonly sd: number }[];
}

/** Rows in numbers. The values of a row that misses a covariate are placeholders. */
export interface CodedRows {
  readonly fixed: Map<string, Float64Array>;
  /** For each effect of groups: the level of each row, or NONE, and the columns 1, z₁, z₂, … of its standardized slopes. */
  readonly groups: Map<string, { readonly levelOf: Int32Array; readonly columns: readonly Float64Array[] }>;
  readonly offset: Float64Array;
  readonly isIncomplete: Uint8Array;
}

/** What a fit has learnt about the columns, so that new rows can be coded in the same way. */
export class Coding {
  /** The levels of each fixed column of text, and how many of the first ones have no column. */
  readonly #factors = new Map<string, { levels: string[]; skipped: number }>();
  readonly #fixed: string[];
  readonly groups = new Map<string, GroupCoding>();
  readonly missing: { readonly rows: number; readonly columns: Record<string, number> };
  /** The rows that the coding was learnt from. */
  readonly rows: CodedRows;

  constructor(options: LatentOptions, response: Float64Array) {
    const cells = readCells(options, response.length);
    const used = identityOrder(response.length).filter(
      (i) => !cells.isIncomplete[i] && !Number.isNaN(response[i]),
    );
    if (used.length === 0)
      throw invalidInput(
        `No row has a response${cells.missing.size > 0 ? ` and all of ${showList([...cells.missing.keys()])}` : ''}; pass at least one.`,
      );
    this.missing = {
      rows: cells.isIncomplete.reduce((sum, flag) => sum + flag, 0),
      columns: Object.fromEntries(cells.missing),
    };
    this.#fixed = [...cells.fixed.keys()];

    let hasIntercept = [...cells.fixed.values()].some(
      (column) => !Array.isArray(column) && used.every((i) => column[i] === column[used[0]]),
    );
    for (const [name, column] of cells.fixed) {
      if (!Array.isArray(column)) continue;
      const levels = [...new Set(Array.from(used, (i) => column[i]!))].sort(byCodePoints);
      if (levels.length > MAX_LEVELS)
        throw new PathSumError(
          'LIMIT_EXCEEDED',
          `fixed.${name} has ${levels.length} levels, and the limit is ${MAX_LEVELS}; make it an effect of groups.`,
        );
      if (hasIntercept && levels.length === 1)
        throw invalidInput(`fixed.${name} has only the level ${show(levels[0])}; leave it out.`);
      this.#factors.set(name, { levels, skipped: Number(hasIntercept) });
      // All levels of one column add up to an intercept.
      hasIntercept = true;
    }
    for (const [name, { labels, slopes }] of cells.groups) {
      const levels = new Map<string, number>();
      for (const label of labels)
        if (label !== undefined && !levels.has(label)) levels.set(label, levels.size);
      const standardized = Array.from(slopes, ([key, column]) => {
        const values = gather(column, used);
        if (values.every((value) => value === values[0]))
          throw invalidInput(
            `effects.${name}.slopes.${key} is constant, and each group has an intercept already; leave it out.`,
          );
        const mean = sumOf(values) / used.length;
        return {
          name: key,
          mean,
          sd: norm(values.map((value) => value - mean)) / Math.sqrt(used.length),
        };
      });
      this.groups.set(name, {
        levels,
        used: new Set(Array.from(used, (i) => labels[i])).size,
        slopes: standardized,
      });
    }
    // A level that no fitted row has gets no coefficient, so a row with it cannot be predicted.
    this.rows = this.#coded(cells, (_name, _label, i) => (cells.isIncomplete[i] = 1));
  }

  code(rows: LatentRows, count: number): CodedRows {
    const cells = readCells(rows, count);
    const stray =
      [...cells.fixed.keys()].find((name) => !this.#fixed.includes(name)) ??
      [...cells.groups.keys()].find((name) => !this.groups.has(name));
    if (stray !== undefined)
      throw invalidInput(
        `The model has no such part as ${show(stray)}; use the names that it was fitted with.`,
      );
    return this.#coded(cells, (name, label, i) => {
      throw invalidInput(
        `fixed.${name}[${i}] is ${show(label)}, which the fit has not seen; pass one of ${showList(this.#factors.get(name)!.levels)}.`,
      );
    });
  }

  #coded(
    { fixed, groups, offset, isIncomplete }: Cells,
    onUnseen: (name: string, label: string, row: number) => void,
  ): CodedRows {
    const present = (column: Float64Array) => column.map((value) => (Number.isNaN(value) ? 0 : value));
    const columns = this.#fixed.flatMap((name): [string, Float64Array][] => {
      const [column, factor] = [fixed.get(name), this.#factors.get(name)];
      if (column && !factor && !Array.isArray(column)) return [[name, present(column)]];
      if (!factor || !Array.isArray(column))
        throw invalidInput(
          `fixed.${name} is ${column ? 'of another kind than in the fit' : 'missing'}; pass a column of ${factor ? 'text' : 'numbers'}.`,
        );
      const known = new Set(factor.levels);
      column.forEach((label, i) => label === undefined || known.has(label) || onUnseen(name, label, i));
      return factor.levels
        .slice(factor.skipped)
        .map((level) => [`${name}=${level}`, offset.map((_, i) => Number(column[i] === level))]);
    });
    if (new Map(columns).size < columns.length)
      throw invalidInput('A fixed column has the name of a level of another; rename it.');
    const coded = Array.from(groups, ([name, { labels, slopes }]) => {
      const coding = this.groups.get(name)!;
      if (slopes.size !== coding.slopes.length || coding.slopes.some((slope) => !slopes.has(slope.name)))
        throw invalidInput(
          `effects.${name} was fitted with the slopes [${showList(coding.slopes.map((slope) => slope.name))}]; pass just those.`,
        );
      const standardized = coding.slopes.map(({ name: key, mean, sd }) =>
        present(slopes.get(key)!.map((value) => (value - mean) / sd)),
      );
      const levelOf = Int32Array.from(labels, (label) => coding.levels.get(label!) ?? NONE);
      return [name, { levelOf, columns: [filled(labels.length, 1), ...standardized] }] as const;
    });
    return { fixed: new Map(columns), groups: new Map(coded), offset: present(offset), isIncomplete };
  }
}
