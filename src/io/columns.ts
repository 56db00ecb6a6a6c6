// A table as named columns of numbers, booleans or text.
import { show } from '../core/errors.js';
import {
  booleanOf,
  type DecimalMark,
  decimalMarkOf,
  isMissing,
  looksLikeQuantity,
  looksNumeric,
  toNumber,
} from './numerals.js';
import { scanTable, type TableOptions } from './table.js';
import { parseError, type TextOrBytes, tooLarge } from './text.js';
import { TotalsCheck } from './totals.js';

/**
 * A column of {@link parseColumns}. A missing number is NaN, and a missing boolean or text is null.
 * @category Files
 */
export type Column = number[] | (boolean | null)[] | (string | null)[];

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:\d\d)?)?$/;
/** A date in another spelling, in which day and month cannot always be told apart. */
const OTHER_DATE =
  /^(\d{1,4}([./-])\d\d?\2\d{1,4}|\d\d?[ .-]+\p{L}{3,9}[ .,-]+\d{2,4}|\p{L}{3,9}\.? \d\d?,? \d{4})( [\d:]+)?$/u;
const MILLISECONDS_A_DAY = 86_400_000;

/** Days since 1970-01-01. A time without a zone is in UTC. */
function daysOf(cell: string): number {
  const [, day, time = '00:00', zone = 'Z'] = ISO_DATE.exec(cell) ?? [];
  // Date.parse takes 30 February as a day in March.
  if (!day || Number.isNaN(Date.parse(day)) || !new Date(day).toISOString().startsWith(day)) return NaN;
  return Date.parse(`${day}T${time}${zone === 'UTC' ? 'Z' : zone}`) / MILLISECONDS_A_DAY;
}

/** A whole number that a double would change: it has leading zeros, or too many digits. */
const isCode = (cell: string) =>
  /^(0\d+|\d{17,})$/.test(cell) || (/^\d{16}$/.test(cell) && !Number.isSafeInteger(Number(cell)));

export type ColumnKind = 'any' | 'covariate' | 'values' | 'labels';

/** The cells of a table as text, from which each column is converted when it is asked for. */
export class TextTable {
  readonly names: string[];
  readonly rowNames?: string[];
  readonly #lines: number[] = [];
  readonly #cells: Map<string, string[]>;
  readonly #mark: DecimalMark;

  /** The decimal mark is inferred from all columns but `labels`. */
  constructor(input: TextOrBytes, options: TableOptions, labels: readonly string[] = []) {
    const { names, first, rows, delimiter, placesOf } = scanTable(input, options, true);
    // Only an unnamed first column is dropped, since text is welcome here.
    const places = placesOf(options.columns, Number(options.rowNames ?? names[0] === ''));
    const kept = [...places, ...(first ? [0] : [])];
    const cells = kept.map((): string[] => []);
    this.#mark =
      options.decimal ??
      decimalMarkOf(
        rows(),
        places.filter((k) => !labels.includes(names[k])),
        delimiter,
      );
    const totals = new TotalsCheck(names, this.#mark);
    for (const row of rows()) {
      kept.forEach((k, j) => cells[j].push(row.cells[k]));
      totals.add(row);
      if (this.#lines.push(row.line) * kept.length > MAX_CELLS)
        throw tooLarge(`The table has over ${MAX_CELLS} cells`);
    }
    totals.check();
    this.names = places.map((k) => names[k]);
    this.rowNames = first ? cells.at(-1) : undefined;
    this.#cells = new Map(this.names.map((name, j) => [name, cells[j]]));
  }

  /** `values` refuses text, and `labels` keeps even numbers as text. `covariate` refuses text that is meant as dates. */
  column(name: string, kind: ColumnKind = 'any'): Column {
    const cells = this.#cells.get(name)!;
    const present = cells.filter((cell) => !isMissing(cell));
    const isMostly = (test: (cell: string) => boolean) =>
      2 * present.reduce((sum, cell) => sum + Number(test(cell)), 0) > present.length;
    const converted = (convert: (cell: string) => number, what: string) =>
      cells.map((cell, i) => {
        const value = convert(cell);
        if (Number.isFinite(value) || isMissing(cell)) return value;
        throw parseError(
          this.#lines[i],
          `column ${show(name)} has ${show(cell)}, which is no ${what}; correct it, or leave the cell empty if the value is missing.`,
        );
      });
    if (
      kind === 'labels' ||
      (kind === 'any' && present.some(isCode) && present.every((cell) => /^\d+$/.test(cell)))
    )
      return this.#labels(name);
    const isDated = isMostly((cell) => ISO_DATE.test(cell));
    if (isDated || isMostly((cell) => OTHER_DATE.test(cell)))
      return isDated || kind !== 'any'
        ? converted(daysOf, 'date of the form 2024-12-31')
        : this.#labels(name);
    // A column is of the kind of most of its cells, and the others are slips.
    if (isMostly((cell) => looksNumeric(cell) || looksLikeQuantity(cell)) || present.length === 0)
      return converted(
        (cell) => toNumber(cell, this.#mark),
        `number with "${this.#mark}" as its decimal mark`,
      );

    // R writes booleans as T and F, but either letter without the other is more likely a label, such as F for female.
    const hasLoneLetter = present.includes('F') !== present.includes('T');
    if (kind !== 'values' && (hasLoneLetter || present.some((cell) => Number.isNaN(booleanOf(cell)))))
      return this.#labels(name);
    return converted(booleanOf, 'number or boolean').map((value) =>
      Number.isNaN(value) ? null : value === 1,
    );
  }

  #labels(name: string): (string | null)[] {
    // "None" and "-" are missing among numbers, but among labels they are usually labels.
    return this.#cells
      .get(name)!
      .map((cell) => (isMissing(cell) && !/^(none|-)$/i.test(cell) ? null : cell.normalize()));
  }

  /** Refuses labels that differ only in case or spacing, since they are more often one group than two. */
  checkSpellings(name: string): void {
    const spellings = new Map<string, string>();
    const labels = this.#labels(name);
    labels.forEach((label, i) => {
      // Codes of one or two letters, such as the genotypes Aa and AA, do differ by case.
      const key = label !== null && label.length > 2 && label.toLowerCase().replace(/\s+/g, ' ');
      const other = key && (spellings.get(key) ?? spellings.set(key, label).get(key));
      if (other && other !== label)
        throw parseError(
          this.#lines[i],
          `column ${show(name)} has both ${show(other)} and ${show(label)}; spell them alike if they are one group, and rename one if not.`,
        );
    });
  }
}

/** Each cell is a string of its own, of some 30 bytes. */
const MAX_CELLS = 40_000_000;

/**
 * Reads CSV or TSV with a header into named columns of numbers, booleans or text. ISO dates become days since
 * 1970-01-01. Whole numbers with leading zeros stay text.
 * @throws `PARSE_ERROR` with the line, for a slip in a column that is mostly numbers or dates.
 *
 * @example
 * ```js
 * import { parseColumns } from 'pathsum';
 *
 * const { site, dose, cured } = parseColumns('site,dose,cured\nNorth,1.5,TRUE\nSouth,2,NA\n');
 * [site, dose, cured]; // → [['North', 'South'], [1.5, 2], [true, null]]
 * ```
 * @category Files
 */
export function parseColumns(
  input: TextOrBytes,
  options: Omit<TableOptions, 'allowMissing'> = {},
): Record<string, Column> {
  const table = new TextTable(input, options);
  return Object.fromEntries(table.names.map((name) => [name, table.column(name)]));
}
