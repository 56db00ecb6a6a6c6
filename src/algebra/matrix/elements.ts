// The checks on elements of a ring that callers pass. Each returns a private copy.
import { checkIterable, checkList, isIndex, isList } from '../../core/arguments.js';
import { invalidInput, messageOf, naming, PathSumError, show, unlessRefused } from '../../core/errors.js';
import { checkGroups, type Grouping } from '../graph/grouping.js';
import { checkFinite } from '../rings/real.js';
import type { ResolvedRing } from '../rings/resolved.js';
import type { Entry } from '../sparse/ring-rows.js';

/** A private copy of an element, or a refusal that says where it stood. */
export function checkElement<T>(ring: ResolvedRing<T>, value: T, place: () => string): T {
  try {
    if (value === undefined || value === null) throw new Error(`It is ${String(value)}; pass an element.`);
    return ring.copy(value);
  } catch (cause) {
    throw new PathSumError('INVALID_INPUT', `${place()} is not in the ring. ${messageOf(cause)}`, { cause });
  }
}

/** A vector. Its blocks must have one width, and element v as many rows as `beside(v)` has columns. */
export function checkElements<T>(
  ring: ResolvedRing<T>,
  input: unknown,
  length: number,
  name: string,
  beside: (v: number) => T,
): T[] {
  const list = checkList(input as ArrayLike<T>, name);
  if (list.length !== length) throw invalidInput(`${name} has ${list.length} elements; pass ${length}.`);
  const copy = Array.from(list, (value, v) => checkElement(ring, value, () => `${name}[${v}]`));
  for (let v = 0; ring.shape && v < length; v++) {
    const [found, needed] = [ring.shape(copy[v]), [ring.shape(beside(v))[1], ring.shape(copy[0])[1]]];
    if (String(found) !== String(needed))
      throw invalidInput(`${name}[${v}] is ${found.join('×')}; pass ${needed.join('×')}.`);
  }
  return copy;
}

export function checkEntries<T>(
  ring: ResolvedRing<T>,
  rows: number,
  columns: number,
  entries: Iterable<readonly [number, number, T]>,
): Entry<T>[] {
  return Array.from(checkIterable(entries, 'entries'), (entry, k) => {
    if (isList(entry) && isIndex(entry[0], rows) && isIndex(entry[1], columns))
      return [entry[0], entry[1], checkElement(ring, entry[2], () => `Entry (${entry[0]}, ${entry[1]})`)];
    const found = isList(entry) ? `at (${show(entry[0])}, ${show(entry[1])})` : show(entry);
    const range =
      rows === columns
        ? `indices from 0 to ${rows - 1}`
        : `i from 0 to ${rows - 1} and j from 0 to ${columns - 1}`;
    throw invalidInput(`entries[${k}] is ${found}; pass [i, j, value] with ${range}.`);
  });
}

/** Multiplication from the left by an element; or by a scalar or a real number, if the ring has a use for one. */
export function checkFactor<T>(ring: ResolvedRing<T>, factor: unknown): (a: T) => T {
  const level = ring.level;
  const isNumber = typeof factor === 'number' && ring.scale !== undefined;
  const check = () => checkElement(ring, factor as T, () => 'The factor');
  const element = level || isNumber ? unlessRefused('INVALID_INPUT', check) : check();
  if (element !== undefined) return (a) => ring.mul(element, a);
  if (isNumber) return (a) => ring.scale!(a, checkFinite(factor, 'The factor'));
  const times = checkFactor(level!.scalars, factor);
  return (a) => level!.fromRows(level!.toRows(a).map((row) => row.map((x) => times(x))));
}

/** A grid of matrices, with the height of each of its rows and the width of each of its columns. */
export function checkGrid<Input, M extends { rows: number; columns: number }>(
  rows: ArrayLike<ArrayLike<Input | null>>,
  convert: (input: Input) => M,
) {
  const [heights, widths]: number[][] = [[], []];
  const grid = Array.from(checkList(rows, 'rows'), (line, p) => {
    if (checkList(line, `Row ${p} of the blocks`).length !== rows[0].length)
      throw invalidInput(
        `Row ${p} has ${line.length} blocks and row 0 has ${rows[0].length}; pass null for a block of zeros.`,
      );
    return Array.from(line, (input, q) => {
      if (input === null) return null;
      const block = naming(`Block (${p}, ${q})`, () => convert(input));
      const needed = [(heights[p] ??= block.rows), (widths[q] ??= block.columns)];
      if (block.rows === needed[0] && block.columns === needed[1]) return block;
      throw invalidInput(
        `Block (${p}, ${q}) is ${block.rows}×${block.columns}, but its row and column need ${needed.join('×')}; pass blocks that fit.`,
      );
    });
  });
  const [p, q] = [
    grid.findIndex((_, k) => heights[k] === undefined),
    grid[0]?.findIndex((_, k) => widths[k] === undefined) ?? -1,
  ];
  if (p < 0 && q < 0) return { grid, heights, widths };
  throw invalidInput(
    `${p >= 0 ? `Row ${p}` : `Column ${q}`} of the blocks is all null, so it has no size; pass one block of zeros in it.`,
  );
}

/**
 * A {@link Partition}, or its groups.
 * @inline
 */
export type GroupsLike =
  | ArrayLike<ArrayLike<number>>
  | {
      /** The indices of each group. */
      readonly groups: ArrayLike<ArrayLike<number>>;
    };

export function checkGroupsLike(partition: GroupsLike, size: number): Grouping {
  return checkGroups(isList(partition) ? partition : partition?.groups, size);
}
