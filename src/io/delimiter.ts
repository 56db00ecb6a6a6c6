import { invalidInput, show } from '../core/errors.js';
import { type DecimalMark, looksNumeric, toNumber } from './numerals.js';
import { headOf, type Row } from './rows.js';

const DELIMITERS = ['\t', ';', ',', '|', ' '];

/** How well a delimiter cuts the first rows: into numbers, and into the same count of cells. */
function merit(text: string, delimiter: string, decimal?: DecimalMark): number {
  const rows = headOf(text, delimiter).filter(({ cells }) => cells.length > 0);
  const width = rows.at(-1)?.cells.length ?? 0;
  if (width < 2) return 0;
  const isOneNumber = ({ cells, quoted }: Row) =>
    cells.length === 1 || (!quoted && !Number.isNaN(toNumber(cells.join(), ',')));
  if (delimiter === ',' && decimal === ',' && rows.every(isOneNumber)) return 0;
  const fitting = rows.filter(({ cells }) => cells.length === width);
  const cells = fitting.flatMap((row) => row.cells).filter(Boolean);
  const isClean = (cell: string) =>
    !/[\t;|]/.test(cell) &&
    !(delimiter === ' ' && (cell.endsWith(',') || cell.indexOf(',') < cell.lastIndexOf(',')));
  return (
    (fitting.length + (cells.filter(isClean).length + cells.filter(looksNumeric).length) / width) /
    rows.length
  );
}

/** The delimiter, and the text without the line on which Excel may name it. */
export function findDelimiter(
  text: string,
  given?: string,
  decimal?: DecimalMark,
): { text: string; delimiter: string } {
  if (given !== undefined && !(typeof given === 'string' && /^[^"\r\n]$/.test(given)))
    throw invalidInput((say) => `${say.option('delimiter')} is ${show(given)}; pass one character.`);
  const declared = /^"?sep=(.)"?[ \t]*\n/i.exec(text);
  if (declared) return { text: text.slice(declared[0].length - 1), delimiter: given ?? declared[1] };
  const merits = given === undefined ? DELIMITERS.map((candidate) => merit(text, candidate, decimal)) : [0];
  const best = Math.max(...merits);
  return {
    text,
    delimiter: given ?? (best > 0 ? DELIMITERS[merits.indexOf(best)] : decimal === ',' ? ';' : ','),
  };
}
