// Delimited text as rows of trimmed cells, one row at a time. Papa Parse would not tell which cells had quotes, which
// is all that sets a numeric label apart from a number.

import { unlessRefused } from '../core/errors.js';
import { isMissing, looksNumeric } from './numerals.js';
import { countLines, parseError, tooLarge } from './text.js';

export interface Row {
  readonly line: number;
  readonly cells: string[];
  /** Whether each cell had quotes, if any had. */
  readonly quoted?: boolean[];
  /** What follows the "#" that the line begins with, if it does. */
  readonly remark?: string;
}

/** A matrix with more columns than this does not fit in any file that is allowed. */
const MAX_CELLS = 1_000_000;

function closingQuote(text: string, open: number, delimiter: string): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    // R's write.table puts a backslash before a quote, where others double it.
    const endsCell = (next: number) => next >= text.length || text[next] === delimiter || text[next] === '\n';
    if (text[at - 1] === '\\' && !endsCell(at + 1)) continue;
    if (text[at + 1] !== '"') return at;
    at++;
  }
  return -1;
}

/** Whether what follows a "#" has the cells of a row of data, with a number among them. */
function isRecord(remark: string, delimiter: string, width: number): boolean {
  const cells = delimiter === ' ' ? [] : (headOf(`x${remark}`, delimiter)[0]?.cells ?? []);
  return cells.length === width && cells.slice(1).some(looksNumeric);
}

/** The rows of a text. Empty ones are skipped. A plain comment has no cells, unless it looks like a row of `width` cells. */
export function* rowsOfText(text: string, delimiter: string, width?: number): Generator<Row> {
  const [mark, isSpaced] = [delimiter.charCodeAt(0), delimiter === ' '];
  const isBlank = (at: number) =>
    (text[at] === ' ' || text[at] === '\t') && (isSpaced || text[at] !== delimiter);
  for (let at = 0, line = 1; at < text.length; at++, line++) {
    const first = line;
    const lineEnd = () => (text.indexOf('\n', at) + 1 || text.length + 1) - 1;
    while (isBlank(at)) at++;
    const remark =
      text[at] === '#' && (isSpaced || text[at + 1] !== delimiter)
        ? text.slice(at + 1, lineEnd())
        : undefined;
    if (remark !== undefined && /^([\s#]|$)/.test(remark) && !(width && isRecord(remark, delimiter, width))) {
      at = lineEnd();
      yield { line, cells: [], remark };
      continue;
    }
    const cells: string[] = [];
    let quoted: boolean[] | undefined;
    for (; ; at++) {
      while (isBlank(at)) at++;
      if (isSpaced && (at >= text.length || text[at] === '\n')) break;
      const start = at;
      if (text[at] === '"') {
        const close = closingQuote(text, at, delimiter);
        for (at = close + 1; !isSpaced && isBlank(at);) at++;
        if (close < 0 || (at < text.length && text[at] !== delimiter && text[at] !== '\n' && !isBlank(at)))
          throw parseError(line, 'a quote is not closed where its cell ends; correct the quotes.');
        const content = text.slice(start + 1, close);
        line += countLines(content, 0, content.length);
        (quoted ??= [])[
          cells.push((content.includes('"') ? content.replace(/["\\]"/g, '"') : content).trim()) - 1
        ] = true;
      } else {
        let hash = -1;
        for (let code; at < text.length && (code = text.charCodeAt(at)) !== mark && code !== 10; at++)
          if (code === 35 && hash < 0) hash = at;
        // A comment may follow the last number of a row.
        const before = hash < 0 ? '' : text.slice(start, hash).trim();
        if (
          hash > 0 &&
          isBlank(hash - 1) &&
          looksNumeric(isSpaced ? (cells.at(-1) ?? '') : before) &&
          !isMissing(text.slice(hash, at))
        ) {
          if (!isSpaced) cells.push(before);
          at = lineEnd();
        } else cells.push(text.slice(start, at).trim());
      }
      if (cells.length > MAX_CELLS) throw tooLarge(`Line ${first} has over ${MAX_CELLS} cells`);
      if (at >= text.length || text[at] === '\n') break;
    }
    if (cells.some(Boolean)) yield { line: first, cells, quoted, remark };
  }
}

/** The layout of a file shows in this many rows, or in fewer with this many cells. */
const [HEAD_ROWS, HEAD_CELLS] = [200, 200_000];

/** The first rows, up to one that cannot be read. Comments do not count. */
export function headOf(text: string, delimiter: string): Row[] {
  const head: Row[] = [];
  let [rows, cells] = [0, 0];
  unlessRefused('PARSE_ERROR', () => {
    for (const row of rowsOfText(text, delimiter)) {
      if (row.cells.length === 0 && head.at(-1)?.cells.length === 0) head.pop();
      head.push(row);
      if (
        row.cells.length > 0 &&
        (++rows === HEAD_ROWS || ((cells += row.cells.length) > HEAD_CELLS && rows > 3))
      )
        break;
    }
  });
  return head;
}
