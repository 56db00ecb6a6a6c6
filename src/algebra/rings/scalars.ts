// A matrix of blocks is a matrix of scalars and a partition. This file finds the scalars of a ring of blocks.
import { invalidInput } from '../../core/errors.js';
import { startsOf, tabulate } from '../../core/lists.js';
import type { ResolvedRing } from './resolved.js';

/** How many levels of blocks lie above the scalars. Blocks that can only be sliced count if `slices` is set. */
export function depthOf(ring: ResolvedRing<unknown>, slices = false): number {
  return ring.level && (slices || ring.level.isDeclared) ? 1 + depthOf(ring.level.scalars, slices) : 0;
}

export function scalarRingOf(
  ring: ResolvedRing<unknown>,
  depth = depthOf(ring, true),
): ResolvedRing<unknown> {
  return depth === 0 ? ring : scalarRingOf(ring.level!.scalars, depth - 1);
}

/** A block as rows of scalars, through at most `depth` levels. */
export function scalarRowsOf(
  { level }: ResolvedRing<unknown>,
  block: unknown,
  depth = Infinity,
): unknown[][] {
  const rows = level!.toRows(block);
  if (depth === 1 || !level!.scalars.level) return rows;
  return rows.flatMap((line) => {
    const parts = line.map((inner) => scalarRowsOf(level!.scalars, inner, depth - 1));
    if (parts.some((part) => part.length !== parts[0].length))
      throw invalidInput('The blocks in one row of a nested block differ in height; pass blocks that fit.');
    return parts[0].map((_, i) => parts.flatMap((part) => part[i]));
  });
}

/** The block of some rows of scalars. Where blocks nest, it is cut like another. */
export function blockLike<T>({ level }: ResolvedRing<T>, rows: unknown[][], like: T): T {
  const inner = level!.scalars;
  if (!inner.level) return level!.fromRows(rows);
  const grid = level!.toRows(like);
  const top = startsOf(grid.map(([first]) => scalarRowsOf(inner, first).length));
  const left = startsOf(grid[0].map((block) => scalarRowsOf(inner, block)[0].length));
  const partAt = (p: number, q: number) =>
    rows.slice(top[p], top[p + 1]).map((row) => row.slice(left[q], left[q + 1]));
  return level!.fromRows(
    tabulate(grid.length, grid[0].length, (p, q) => blockLike(inner, partAt(p, q), grid[p][q])),
  );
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
