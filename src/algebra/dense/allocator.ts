// The engines make millions of small blocks, so such a block is a stretch of a slab, and no array of its own.
import { allocate } from '../kernels/heaps.js';
import { REAL } from '../kernels/numbers.js';
import { type Block, Packed, partsOf } from './block.js';
import { zeroRange } from './vector.js';

/** The doubles of a slab. It lives as long as any block in it, so it is small. A block of over a quarter gets its own array. */
const SLAB = 2 ** 13;
/** Recycled blocks may keep this many doubles alive, 16 MiB. Then all are let go, since most wait in vain for their size. */
const MAX_RECYCLED = 2 ** 21;
/** A block of fewer doubles than this costs less to make than to look for. */
const LEAST_RECYCLED = 128;

/** The doubles that a block takes: rounded up to four bits, so that blocks of about one size can stand in for each other. */
function roomFor(length: number): number {
  const unit = 1 << Math.max(0, 28 - Math.clz32(length));
  return length < 2 ** 30 ? (length + unit - 1) & -unit : length;
}

/** Hands out the memory of blocks. Fresh memory costs a page fault to touch, so blocks that are done with are reused. */
class Allocator {
  #slab = new Float64Array(0);
  #used = 0;
  readonly #recycled = new Map<number, Packed[]>();
  #recycledDoubles = 0;

  /** A block with whatever its memory held before, unless `isCleared`. */
  block(format: number, rows: number, columns: number, isCleared: boolean): Packed {
    const length = rows * columns * partsOf(format);
    const room = roomFor(length);
    const old = room < LEAST_RECYCLED ? undefined : this.#recycled.get(room)?.pop();
    if (old) {
      this.#recycledDoubles -= old.data.length;
      if (isCleared) zeroRange(old.data, old.offset, length);
      return new Packed(format, rows, columns, old.data, old.offset);
    }
    if (room > SLAB / 4) return new Packed(format, rows, columns, allocate(room), 0);
    if (this.#used + room > this.#slab.length) [this.#slab, this.#used] = [new Float64Array(SLAB), 0];
    return new Packed(format, rows, columns, this.#slab, (this.#used += room) - room);
  }

  /** Takes back a block that nothing refers to any more. */
  recycle(block: Packed): void {
    const room = roomFor(block.parts * block.area);
    if (room < LEAST_RECYCLED || block.data.length > MAX_RECYCLED / 16) return;
    if ((this.#recycledDoubles += block.data.length) > MAX_RECYCLED) {
      this.#recycled.clear();
      this.#recycledDoubles = block.data.length;
    }
    if (!this.#recycled.get(room)?.push(block)) this.#recycled.set(room, [block]);
  }
}

export const allocator = /* @__PURE__ */ new Allocator();

export function packedZeros(format: number, rows: number, columns: number): Packed {
  return allocator.block(format, rows, columns, true);
}

/** A block of these parts. A real one is the first itself. */
export function pack(format: number, first: Block, second?: Block): Packed {
  if (format === REAL) return first;
  const block = packedZeros(format, first.rows, first.columns);
  block.data.set(first.data, block.offset);
  if (second) block.data.set(second.data, block.offset + block.area);
  return block;
}
