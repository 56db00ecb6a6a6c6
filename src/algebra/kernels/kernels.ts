import type * as exported from './exports.js';

export type Exports = typeof exported;

/** The kernels, with the heap that they work on. */
export interface Kernels extends Exports {
  readonly heap: Float64Array;
  /** The same memory: integer 2·k begins where double k does. */
  readonly ints: Int32Array;
  /** The first offset that callers may use. */
  readonly start: number;
  /** Whether other threads work on the heap too. */
  readonly isShared: boolean;
}
