import { checkChoice } from '../../core/arguments.js';
import type { Blocks } from './blocks.js';
import { complexBlocks, doubleDoubleBlocks, realBlocks } from './packed.js';
import type { ResolvedRing } from './resolved.js';
import { rowBlocks } from './row-blocks.js';

/** The blocks that a ring names, or else rows of its entries. This is the only code that reads `ring.blocks`. */
export function blocksOf<T>(ring: ResolvedRing<T>): Blocks<T> {
  const { blocks, kernelBlocks } = ring;
  if (kernelBlocks) return kernelBlocks as Blocks<T>;
  if (typeof blocks !== 'string') return rowBlocks(ring, blocks);
  const named = { real: realBlocks, complex: complexBlocks, 'double-double': doubleDoubleBlocks };
  return named[
    checkChoice(blocks, ['real', 'complex', 'double-double'], "The ring's blocks")
  ] as Blocks<unknown> as Blocks<T>;
}

/** Whether blocks of this ring are faster than rows of its entries. */
export function hasFastBlocks<T>(ring: ResolvedRing<T>): boolean {
  return (ring.blocks ?? ring.kernelBlocks) !== undefined;
}
