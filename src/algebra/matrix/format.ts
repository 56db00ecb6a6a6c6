// Matrices as text for a person to read. Only the top left corner of a large one is shown.
import { tabulate } from '../../core/lists.js';

export const [SHOWN_ROWS, SHOWN_COLUMNS] = [16, 10];
const LONGEST_ENTRY = 28;

/** The key of the method that Node's console.log calls. */
export const INSPECT = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

function textOf(value: unknown): string {
  if (typeof value === 'number')
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  if (typeof value !== 'object' || value === null) return String(value);
  const parts = value as Record<string, unknown> & { toFraction?(): string; toString(): string };
  if (typeof parts.toFraction === 'function') return parts.toFraction();
  if (typeof parts.re === 'number' && typeof parts.im === 'number')
    return `${textOf(parts.re)}${parts.im < 0 ? '' : '+'}${textOf(parts.im)}i`;
  if (typeof parts.hi === 'number') return textOf(parts.hi);
  const isPlain =
    Array.isArray(value) ||
    typeof parts.toString !== 'function' ||
    parts.toString === Object.prototype.toString;
  return isPlain ? `(${Object.values(parts).map(textOf).join(', ')})` : parts.toString();
}

export interface Corner {
  readonly title: string;
  /** The size of the whole matrix, in scalars, or any larger number if it is not known. */
  readonly rows: number;
  readonly columns: number;
  get(i: number, j: number): unknown;
  /** Where blocks begin. */
  readonly rowStart?: Int32Array;
  readonly columnStart?: Int32Array;
}

export function formatCorner(corner: Corner): string {
  const cells = tabulate(
    Math.min(corner.rows, SHOWN_ROWS),
    Math.min(corner.columns, SHOWN_COLUMNS),
    (i, j) => {
      const text = textOf(corner.get(i, j)).replace(/\p{Cc}+/gu, ' ');
      return text.length > LONGEST_ENTRY ? `${text.slice(0, LONGEST_ENTRY - 1)}…` : text;
    },
  );
  const widths = cells[0]?.map((_, j) => Math.max(...cells.map((row) => row[j].length))) ?? [];
  const gapBefore = (j: number) => (j > 0 && corner.columnStart?.includes(j) ? ' │ ' : '  ');
  const lines = cells.flatMap((row, i) => {
    const line = row.map((text, j) => gapBefore(j) + text.padStart(widths[j])).join('');
    const rule =
      i > 0 && corner.rowStart?.includes(i)
        ? [`  ${line.slice(2).replace(/[^│]/g, '─').replaceAll('│', '┼')}`]
        : [];
    return [...rule, corner.columns > SHOWN_COLUMNS ? `${line}  …` : line];
  });
  return [corner.title, ...lines, ...(corner.rows > SHOWN_ROWS ? ['  ⋮'] : [])].join('\n');
}
