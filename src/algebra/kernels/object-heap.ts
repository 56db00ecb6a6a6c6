// A typed array that does not fit throws, but ordinary objects that fill the runtime's heap abort the process. So a call
// that makes many from a small argument counts them first.
import { checkBytes } from '../../core/arguments.js';
import { heapLimit } from './threads/node.js';

/** Less than this fits in any heap that the library runs in, so small work never looks the limit up. */
const ALWAYS_FITS = 2 ** 22;

/** Refuses `count` things that cannot fit. `bytesEach` should be the least that one takes, so that no call that could work is refused. */
export function checkHeap(count: number, bytesEach: number, things: string, remedy: string): void {
  if (count * bytesEach < ALWAYS_FITS) return;
  const advice = `That is the size of the JavaScript heap; ${remedy}, or raise Node's --max-old-space-size.`;
  checkBytes(count * bytesEach, heapLimit(), `The ${count} ${things}`, advice);
}

/** What V8 takes for a reference, and for each kind of value without its contents. */
export const BYTES = { slot: 8, bigint: 16, object: 24, array: 48, buffer: 96, view: 104 } as const;

/** The room in a page of V8's heap. Arrays of up to half of it share pages, and what is left of each page is lost. */
const PAGE = 2 ** 18;

/** What a row takes in an array of rows, without the objects in it. */
export function bytesOfRow(length: number): number {
  const bytes = BYTES.array + length * BYTES.slot;
  return BYTES.slot + (2 * bytes <= PAGE ? PAGE / Math.floor(PAGE / bytes) : bytes);
}

/** `checkHeap` for an array of rows, in which each entry takes `bytesEach` besides its slot. */
export function checkTable(rows: number, columns: number, bytesEach: number, remedy: string): void {
  checkHeap(rows, bytesOfRow(columns) + columns * bytesEach, 'rows of the array', remedy);
}

/** An element may refer to itself. Those of the built-in rings nest less deeply than this. */
const MAX_DEPTH = 8;

/** The bytes of the heap that each result of `make` takes for itself: what two results share is not counted. */
export function bytesOfEach(make: () => unknown): number {
  function unshared(a: unknown, b: unknown, depth: number): number {
    if (typeof a === 'bigint' && depth > 0) return BYTES.bigint;
    if (a === b || typeof a !== 'object' || !a || !b || depth > MAX_DEPTH) return 0;
    if (ArrayBuffer.isView(a)) return BYTES.view + (a.buffer === (b as typeof a).buffer ? 0 : BYTES.buffer);
    const field = (key: string) => BYTES.slot + unshared(Reflect.get(a, key), Reflect.get(b, key), depth + 1);
    if (Array.isArray(a)) return BYTES.array + a.length * field('0');
    return Object.keys(a).reduce<number>((sum, key) => sum + field(key), BYTES.object);
  }
  return unshared(make(), make(), 0);
}
