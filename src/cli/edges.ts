import { messageOf, show } from '../core/errors.js';
import { findDelimiter } from '../io/delimiter.js';
import { usedWidth } from '../io/header.js';
import { rowsOfText } from '../io/rows.js';
import { parseError } from '../io/text.js';
import { type Flags, indexOf } from './flags.js';

/** The usual names of the two columns of an edge list. */
const HEADER = /^(from|to|source|target|row|col|[ijuv]|(node|vertex|var|v|x) ?[12])$/i;

/** Two names or indices a line, perhaps under a header, and after the row names that R and pandas add. */
export function parseEdges(input: string, columns: string[], flags: Flags): number[][] {
  const { text, delimiter } = findDelimiter(input);
  const rows = [...rowsOfText(text, delimiter)].filter(({ cells }) => cells.length > 0);
  // An accent may be one character in one file, and two in another.
  const placeOf = new Map(columns.map((name, k) => [name.normalize(), k]));
  const [first, second] = rows;
  const hasCorner = first?.cells[0] === '' && usedWidth(first) === 3;
  const isNamed = first?.cells.filter(Boolean).every((cell) => HEADER.test(cell) && !columns.includes(cell));
  const hasHeader = hasCorner || isNamed;
  const skipped = Number(
    hasCorner ||
      (isNamed &&
        usedWidth(first) === 2 &&
        !!second &&
        usedWidth(second) === 3 &&
        !!second.quoted?.[0] &&
        /^\d+$/.test(second.cells[0])),
  );
  return rows.slice(hasHeader ? 1 : 0).map(({ line, cells }) => {
    const ends = cells.slice(skipped).filter(Boolean);
    if (ends.length !== 2)
      throw parseError(line, `there are ${ends.length} cells; give two columns an edge.`);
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
