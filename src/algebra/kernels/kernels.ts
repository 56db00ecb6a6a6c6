import type * as exported from './exports.js';
import type { Blas } from '../../core/execution.js';
import type { Pool } from './threads/pool.js';

export type Exports = typeof exported;

/** The kernels, with the heap that they work on. */
export interface Kernels extends Exports {
  readonly heap: Float64Array;
  /** The same memory: integer 2·k begins where double k does. */
  readonly ints: Int32Array;
  /** The first offset that callers may use. */
  readonly start: number;
  /** The other threads that work on the heap, if there are any. */
  readonly pool?: Pool;
  /** Hands large products to a BLAS from now on, or to none. The kernels in plain JavaScript cannot. */
  useBlas?(blas: Blas | undefined): void;
}
