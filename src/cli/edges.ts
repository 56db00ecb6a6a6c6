import { messageOf, show } from '../core/errors.js';
import { findDelimiter } from '../io/delimiter.js';
import { usedWidth } from '../io/header.js';
import { looksNumeric } from '../io/numerals.js';
import { type Row, rowsOfText } from '../io/rows.js';
import { parseError } from '../io/text.js';
import { type Flags, indexOf } from './flags.js';

/** The usual names of the two ends in an edge list. */
const END =
  /^(from|to|source|target|row|col|[ijuv]|(node|vertex|var|v|x|id|region|area) ?_?[12ab]|focal|neighbou?r)$/i;

export interface ListedEdge {
  readonly line: number;
  readonly ends: string[];
  readonly weight: number;
}

/**
 * Whether three columns without a header could be a row number and two ends: the first counts up by one, and the last
 * holds whole numbers that all differ from its first, as weights seldom do.
 */
function mayStartWithRowNumbers(rows: Row[]): boolean {
  const [count, , last] = rows[0].cells;
  return (
    rows.length > 2 &&
    rows.every(
      (row, k) =>
        usedWidth(row) === 3 && Number(row.cells[0]) === Number(count) + k && /^\d+$/.test(row.cells[2]),
    ) &&
    rows.slice(1).every(({ cells }) => cells[2] !== last)
  );
}

/**
 * Two names or indices a line and perhaps a weight, under an optional header, and after the row names that R and pandas
 * add. An edge of weight 0 is left out.
 */
export function readEdgeList(input: string, isKnown: (name: string) => boolean): ListedEdge[] {
  const { text, delimiter } = findDelimiter(input);
  const rows = [...rowsOfText(text, delimiter)].filter(({ cells }) => cells.length > 0);
  if (rows.length === 0) return [];
  const [first, second] = rows;
  const named = first.cells.flatMap((cell, k) => (END.test(cell) && !isKnown(cell) ? [k] : []));
  const hasCorner = first.cells[0] === '' && usedWidth(first) >= 3;
  const isWeighted =
    !!second && usedWidth(first) >= 3 && !looksNumeric(first.cells[2]) && looksNumeric(second.cells[2] ?? '');
  const hasHeader = hasCorner || isWeighted || named.length >= 2;
  // R's write.table has no name for the column of row names.
  const shift = Number(
    hasHeader &&
      !!second &&
      usedWidth(second) === usedWidth(first) + 1 &&
      !!second.quoted?.[0] &&
      /^\d+$/.test(second.cells[0]),
  );
  const places = (named.length >= 2 ? named.slice(0, 2) : hasCorner ? [1, 2] : [0, 1]).map((k) => k + shift);
  const body = rows.slice(Number(hasHeader));
  if (!hasHeader && mayStartWithRowNumbers(rows))
    throw parseError(
      first.line,
      'the first column may count the rows, or the last may be a weight; add a header such as from,to,weight.',
    );
  const edges = body.map((row) => {
    const ends = places.map((k) => row.cells[k]).filter(Boolean);
    const third = row.cells[places[1] + 1] ?? '';
    // NetworkX writes the attributes of an edge in braces.
    if (
      ends.length !== 2 ||
      (!hasHeader && !third.startsWith('{') && (usedWidth(row) > 3 || (third !== '' && !looksNumeric(third))))
    )
      throw parseError(
        row.line,
        `there are ${usedWidth(row)} cells; give two columns an edge, and perhaps a weight.`,
      );
    if (ends[0] === ends[1])
      throw parseError(row.line, `${show(ends[0])} is joined to itself; leave that out.`);
    return { line: row.line, ends, weight: looksNumeric(third) ? Number(third.replace(',', '.')) : 1 };
  });
  return edges.filter(({ weight }) => weight !== 0);
}

/** The edges between the columns of a table. */
export function parseEdges(input: string, columns: string[], flags: Flags): number[][] {
  // An accent may be one character in one file, and two in another.
  const placeOf = new Map(columns.map((name, k) => [name.normalize(), k]));
  return readEdgeList(input, (name) => columns.includes(name)).map(({ line, ends }) => {
    try {
      const edge = ends.map(
        (cell) => placeOf.get(cell.normalize()) ?? indexOf(cell, columns.length, flags, columns),
      );
      if (edge[0] !== edge[1]) return edge;
    } catch (error) {
      throw parseError(line, messageOf(error));
    }
    throw parseError(line, `${show(ends[0])} is joined to itself; leave that out.`);
  });
}
