// The checks on elements of a ring that callers pass. Each returns a private copy.
import { checkIterable, checkList, checkSize, isIndex, isList } from '../../core/arguments.js';
import { invalidInput, messageOf, naming, PathSumError, show, unlessRefused } from '../../core/errors.js';
import { NONE, owners } from '../graph/adjacency.js';
import { checkGroups, type Grouping } from '../graph/grouping.js';
import { checkFinite } from '../rings/real.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { BlockRows } from '../sparse/block-rows.js';
import { Side } from '../sparse/side.js';
import { Vector } from '../sparse/vector.js';

/** A private copy of an element, or a refusal that says where it stood. */
export function checkElement<T>(ring: ResolvedRing<T>, value: T, place: () => string): T {
  try {
    if (value === undefined || value === null) throw new Error(`It is ${String(value)}; pass an element.`);
    return ring.copy(value);
  } catch (cause) {
    throw new PathSumError('INVALID_INPUT', `${place()} is not in the ring. ${messageOf(cause)}`, { cause });
  }
}

export function checkEntries<T>(
  ring: ResolvedRing<T>,
  rows: number,
  columns: number,
  entries: Iterable<readonly [number, number, T]>,
): [from: number[], to: number[], values: T[]] {
  const [from, to, values]: [number[], number[], T[]] = [[], [], []];
  for (const entry of checkIterable(entries, 'entries')) {
    const k = values.length;
    if (isList(entry) && isIndex(entry[0], rows) && isIndex(entry[1], columns)) {
      from.push(entry[0]);
      to.push(entry[1]);
      values.push(checkElement(ring, entry[2], () => `Entry (${entry[0]}, ${entry[1]})`));
      continue;
    }
    const found = isList(entry) ? `at (${show(entry[0])}, ${show(entry[1])})` : show(entry);
    const range =
      rows === columns
        ? `indices from 0 to ${rows - 1}`
        : `i from 0 to ${rows - 1} and j from 0 to ${columns - 1}`;
    throw invalidInput(`entries[${k}] is ${found}; pass [i, j, value] with ${range}.`);
  }
  return [from, to, values];
}

/** The rows and columns of a matrix of one `size`, or of `[rows, columns]`. */
export function checkShape(size: number | readonly [number, number]): [rows: number, columns: number] {
  if (!isList(size)) return [checkSize(size, 'size'), size];
  if (size.length === 2) return [checkSize(size[0], 'rows'), checkSize(size[1], 'columns')];
  throw invalidInput(`size has ${String(size.length)} values; pass one number, or [rows, columns].`);
}

/** Multiplication from the left by an element; or by a scalar or a real number, if the ring has a use for one. */
export function checkFactor<T>(ring: ResolvedRing<T>, factor: unknown): (a: T) => T {
  const { level } = ring;
  const isNumber = typeof factor === 'number' && ring.given.scale !== undefined;
  const check = () => checkElement(ring, factor as T, () => 'The factor');
  const element = level || isNumber ? unlessRefused('INVALID_INPUT', check) : check();
  if (element !== undefined) return (a) => ring.mul(element, a);
  if (isNumber) return (a) => ring.scale(a, checkFinite(factor, 'The factor'));
  const times = checkFactor(level!.scalars, factor);
  return (a) => level!.fromRows(level!.toRows(a).map((row) => row.map((x) => times(x))));
}

/** Whether a value is an element of a ring. */
export function isElement<T>(ring: ResolvedRing<T>, value: unknown): value is T {
  return unlessRefused('INVALID_INPUT', () => checkElement(ring, value as T, () => 'It')) !== undefined;
}

/** Refuses a result that has overflowed. `rowOf` gives the row of scalars that each value lies in. */
export function checkInRange(values: Vector<unknown>, rows: Side, rowOf = (at: number) => at): void {
  const at = values.findOverflow();
  if (at === NONE) return;
  const place = rows.cuts.length > 0 ? `block row ${rows.blockOf[rowOf(at)]}` : `row ${rowOf(at)}`;
  throw new PathSumError('LIMIT_EXCEEDED', `The result in ${place} overflows; rescale the input.`, {
    reason: 'overflow',
  });
}

/** A matrix that an operation has made, unless it has overflowed. */
export function checkResult<T>(matrix: BlockRows<T>): BlockRows<T> {
  checkInRange(matrix.scalars.values, matrix.rows, (at) => owners(matrix.scalars.pattern)[at]);
  return matrix;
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
