// A matrix of blocks is a matrix of scalars and a partition. This file finds the scalars of a ring of blocks.
import { invalidInput } from '../../core/errors.js';
import { startsOf, tabulate } from '../../core/lists.js';
import type { ResolvedRing } from './resolved.js';

/** The blocks T of a ring as rows of scalars S, through any number of levels. */
export interface ScalarView<T, S = unknown> {
  readonly ring: ResolvedRing<S>;
  toRows(a: T): S[][];
  /** The block of these scalars. Where blocks nest, it is cut like the rows of one block and the columns of another. */
  fromRows(rows: S[][], rowsLike: T, columnsLike: T): T;
}

/** Undefined for scalars, and for blocks that are opaque. */
export function scalarViewOf<T>(ring: ResolvedRing<T>): ScalarView<T> | undefined {
  const level = ring.level;
  if (!level) return undefined;
  const inner = scalarViewOf(level.scalars);
  if (!inner)
    return { ring: level.scalars, toRows: (a) => level.toRows(a), fromRows: (rows) => level.fromRows(rows) };
  return {
    ring: inner.ring,
    toRows: (a) =>
      level.toRows(a).flatMap((line) => {
        const parts = line.map((block) => inner.toRows(block));
        if (parts.some((part) => part.length !== parts[0].length))
          throw invalidInput(
            'The blocks in one row of a nested block differ in height; pass blocks that fit.',
          );
        return parts[0].map((_, i) => parts.flatMap((part) => part[i]));
      }),
    fromRows(rows, rowsLike, columnsLike) {
      const [left, top] = [level.toRows(rowsLike).map(([first]) => first), level.toRows(columnsLike)[0]];
      const rowStart = startsOf(left.map((block) => inner.toRows(block).length));
      const columnStart = startsOf(top.map((block) => inner.toRows(block)[0].length));
      const partAt = (p: number, q: number) =>
        rows.slice(rowStart[p], rowStart[p + 1]).map((row) => row.slice(columnStart[q], columnStart[q + 1]));
      return level.fromRows(
        tabulate(left.length, top.length, (p, q) => inner.fromRows(partAt(p, q), left[p], top[q])),
      );
    },
  };
}

/**
 * The type of the scalars of an element: `number` for the blocks of {@link denseRing}, and `T` itself for a scalar.
 * @category Rings
 */
export type ScalarOf<T> =
  T extends Record<'rows' | 'columns', number>
    ? number
    : T extends (infer Entry)[][]
      ? ScalarOf<Entry>
      : T extends Record<'re', object> | Record<'hi', object> | Record<'derivative', unknown>
        ? { readonly [Part in keyof T]: ScalarOf<T[Part]> }
        : T;

/**
 * An element that is a block: a matrix, an array of rows, or a pair of those.
 * @category Rings
 */
export type BlockElement =
  | Record<'rows' | 'columns', number>
  | unknown[][]
  | Record<'re', object>
  | Record<'hi', object>
  | {
      /** Of a pair of blocks from {@link dualRing}. */
      readonly derivative: BlockElement;
    };
