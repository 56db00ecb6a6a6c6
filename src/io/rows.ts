// Delimited text as rows of trimmed cells.
import Papa from 'papaparse';
import { parseError } from './text.js';

export interface Row {
  readonly line: number;
  readonly cells: string[];
}

const DELIMITERS = ['\t', ';', ',', '|', ' '];

/** Loosely: what is meant as a number in some convention. */
export const looksNumeric = (cell: string) => /^[+−-]?[.,]?\d[\d.,'’\u00a0\u202f]*(e[+-]?\d+)?$/i.test(cell);

function split(text: string, delimiter: string, preview = 0): { rows: Row[]; fault?: number } {
  const rows: Row[] = [];
  let [line, from] = [1, 0];
  let fault: number | undefined;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    preview,
    fastMode: false,
    step({ data, errors, meta }) {
      if (errors.length > 0) fault ??= line;
      // Papa Parse leaves the quotes on a cell that has a space before them.
      const cells = (delimiter === ' ' ? data.filter(Boolean) : data).map((cell) =>
        /^\s+"[^"]*"\s*$/.test(cell) ? cell.trim().slice(1, -1) : cell.trim(),
      );
      if (cells.some(Boolean)) rows.push({ line, cells });
      for (; from < meta.cursor; from++) if (text[from] === '\n') line++;
    },
  });
  return { rows, fault };
}

/** How well a delimiter cuts the first rows: into numbers, and into the same count of cells. */
function merit(text: string, delimiter: string): number {
  const { rows } = split(text, delimiter, 200);
  const width = rows.at(-1)?.cells.length ?? 0;
  if (width < 2) return 0;
  const regular = rows.filter(({ cells }) => cells.length === width);
  const cells = regular.flatMap((row) => row.cells).filter(Boolean);
  const isClean = (cell: string) => !/[\t;|]/.test(cell) && !(delimiter === ' ' && /,$|,.*,/.test(cell));
  return (
    (regular.length + (cells.filter(isClean).length + cells.filter(looksNumeric).length) / width) /
    rows.length
  );
}

export function readRows(text: string, given?: string): { rows: Row[]; delimiter: string } {
  // Excel names the delimiter on a line of its own.
  const declared = /^"?sep=(.)"?[ \t]*\n/i.exec(text);
  if (declared) text = text.slice(declared[0].length - 1);
  let delimiter = given ?? declared?.[1];
  if (delimiter === undefined) {
    const merits = DELIMITERS.map((candidate) => merit(text, candidate));
    const best = Math.max(...merits);
    delimiter = best > 0 ? DELIMITERS[merits.indexOf(best)] : ',';
  }
  const { rows, fault } = split(text, delimiter);
  if (fault !== undefined)
    throw parseError(fault, 'a quote is not closed where its cell ends; correct the quotes.');
  return { rows, delimiter };
}
