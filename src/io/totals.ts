// A spreadsheet's last row of totals or means would pass for one more case. Its numbers give it away in any language.
import { show } from '../core/errors.js';
import { type DecimalMark, looksNumeric, toNumber } from './numerals.js';
import type { Row } from './rows.js';
import { parseError } from './text.js';

/** With fewer rows above it, a row of data is the sum or the mean of the others too often. */
const LEAST_ROWS = 4;
/** How many rows at the end are examined: a row of totals may be followed by one of means, or of deviations. */
const LAST_ROWS = 3;

export class TotalsCheck {
  readonly #last: Row[] = [];
  #rows = 0;
  readonly #columns: { sum: number; count: number; least: number; most: number; texts: Set<string> }[];

  constructor(
    private readonly names: string[],
    private readonly mark: DecimalMark,
  ) {
    this.#columns = names.map(() => ({
      sum: 0,
      count: 0,
      least: Infinity,
      most: -Infinity,
      texts: new Set(),
    }));
  }

  add(row: Row): void {
    if (this.#last.push(row) > LAST_ROWS) this.#count(this.#last.shift()!);
  }

  check(): void {
    for (const row of this.#last) {
      const name = row.cells.find((cell) => cell && !looksNumeric(cell));
      const isNamed =
        row === this.#last.at(-1) &&
        /^(grand )?(totals?|sum|summe):?$/i.test(row.cells[0]) &&
        !this.#columns[0].texts.has(row.cells[0]);
      if ((isNamed || this.#isSummary(row)) && !this.names.includes(name!))
        throw parseError(
          row.line,
          `the row ${name ? `${show(name)} ` : ''}looks like a total or a mean of the rows above it; remove it, or move it up if it is data.`,
        );
      this.#count(row);
    }
  }

  #count({ cells }: Row): void {
    this.#rows++;
    this.#columns.forEach((column, k) => {
      const value = toNumber(cells[k], this.mark);
      if (Number.isNaN(value)) return void (column.texts.size < MAX_TEXTS && column.texts.add(cells[k]));
      column.sum += value;
      column.count++;
      column.least = Math.min(column.least, value);
      column.most = Math.max(column.most, value);
    });
  }

  /** Whether the row's numbers are sums or means as far as they are written, which chance would hardly explain. */
  #isSummary({ cells }: Row): boolean {
    let [chance, isNew] = [1, false];
    for (const [k, { sum, count, least, most, texts }] of this.#columns.entries()) {
      const value = toNumber(cells[k], this.mark);
      if (Number.isNaN(value))
        // In a column of names every label is new, so that tells nothing.
        isNew ||= !texts.has(cells[k]) && 2 * texts.size <= Math.min(this.#rows, MAX_TEXTS);
      if (Number.isNaN(value) || count < LEAST_ROWS || least === most || this.names[k] === '') continue;
      const decimals = /^\d*/.exec(cells[k].split(this.mark)[1] ?? '')![0].length;
      const rounding = (/e/i.test(cells[k]) ? 0 : 0.5 * 10 ** -decimals) + 1e-9 * (most - least);
      const isSum = Math.abs(value - sum) <= rounding;
      if (!isSum && Math.abs(value - sum / count) > rounding) return false;
      // A sum far outside the range of its column is no likely value at all.
      const isOutside = isSum && (value > 2 * most - least || value < 2 * least - most);
      chance *= Math.min(1, (4 * rounding) / (isOutside ? 100 * Math.abs(value) : most - least));
    }
    return chance < (isNew ? CHANCE_WITH_NEW_LABEL : CHANCE);
  }
}

/** The labels of a column that are remembered. */
const MAX_TEXTS = 10_000;
/** How unlikely the match must be. A label or a gap that no row above has in that column makes it more credible. */
const [CHANCE, CHANCE_WITH_NEW_LABEL] = [1e-4, 1e-2];
