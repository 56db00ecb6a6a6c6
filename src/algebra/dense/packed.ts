// Blocks of real, complex or double-double numbers, for the engines. They make millions of small ones, so a block is
// a stretch of a slab, and no array of its own.
import { REAL } from '../kernels/numbers.js';
import { allocate, Block } from './block.js';

/** Row after row from `offset` on: the first part of every number, and then the second if the format has one. */
export class Packed {
  constructor(
    readonly format: number,
    readonly rows: number,
    readonly columns: number,
    readonly data: Float64Array,
    readonly offset: number,
  ) {}

  /** The distance between the two parts of a number. */
  get area(): number {
    return this.rows * this.columns;
  }

  get parts(): number {
    return this.format === REAL ? 1 : 2;
  }

  /** One part, which shares its memory. */
  part(k: number): Block {
    const first = this.offset + k * this.area;
    return new Block(this.rows, this.columns, this.data.subarray(first, first + this.area));
  }
}

/** A slab lives as long as any block in it, so it is small. A block of over a quarter of one gets its own array. */
const SLAB = 2 ** 13;
let slab: Float64Array = /* @__PURE__ */ new Float64Array(0);
let used = 0;

/** Blocks that an engine is done with, by their room. Fresh memory costs a page fault to touch. */
let spent = /* @__PURE__ */ new Map<number, Packed[]>();
/** What they keep alive. Past 16 MiB they are all let go, since most then wait in vain for their size. */
let spentDoubles = 0;
const MAX_SPENT = 2 ** 21;
/** A smaller block costs less to make than to look for. */
const LEAST_SPENT = 128;

/** The doubles that a block takes: rounded up to four bits, so that blocks of about one size can stand in for each other. */
function roomFor(length: number): number {
  const unit = 1 << Math.max(0, 28 - Math.clz32(length));
  return length < 2 ** 30 ? (length + unit - 1) & -unit : length;
}

/** Gives back a block from {@link packedZeros} that nothing refers to any more. */
export function recycle(block: Packed): void {
  const room = roomFor(block.parts * block.area);
  if (room < LEAST_SPENT || block.data.length > MAX_SPENT / 16) return;
  if ((spentDoubles += block.data.length) > MAX_SPENT)
    [spent, spentDoubles] = [new Map<number, Packed[]>(), block.data.length];
  if (!spent.get(room)?.push(block)) spent.set(room, [block]);
}

/** A block with whatever its memory held before, unless `isCleared`. */
export function packedBlock(format: number, rows: number, columns: number, isCleared: boolean): Packed {
  const length = rows * columns * (format === REAL ? 1 : 2);
  const room = roomFor(length);
  const old = room < LEAST_SPENT ? undefined : spent.get(room)?.pop();
  if (old) {
    spentDoubles -= old.data.length;
    if (isCleared) zeroRange(old.data, old.offset, length);
    return new Packed(format, rows, columns, old.data, old.offset);
  }
  if (room > SLAB / 4) return new Packed(format, rows, columns, allocate(room), 0);
  if (used + room > slab.length) {
    slab = new Float64Array(SLAB);
    used = 0;
  }
  return new Packed(format, rows, columns, slab, (used += room) - room);
}

export function packedZeros(format: number, rows: number, columns: number): Packed {
  return packedBlock(format, rows, columns, true);
}

/** A block of these parts. A real one shares its memory. */
export function pack(format: number, first: Block, second?: Block): Packed {
  if (format === REAL) return new Packed(REAL, first.rows, first.columns, first.data, 0);
  const block = packedZeros(format, first.rows, first.columns);
  block.data.set(first.data, block.offset);
  if (second) block.data.set(second.data, block.offset + block.area);
  return block;
}

/** Copies doubles between arrays. For a few, a loop beats making a view. */
export function transfer(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  count: number,
): void {
  if (count > 64) target.set(source.subarray(from, from + count), to);
  else for (let k = 0; k < count; k++) target[to + k] = source[from + k];
}

export function zeroRange(data: Float64Array, first: number, count: number): void {
  if (count > 32) data.fill(0, first, first + count);
  else for (let k = 0; k < count; k++) data[first + k] = 0;
}
