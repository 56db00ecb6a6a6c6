import { checkCallback, checkCount, checkLimit } from './arguments.js';
import { invalidInput, show } from './errors.js';
import type { ProgressCallback } from './progress.js';

/**
 * A native library for large products, from `nativeBlas` in `pathsum/blas`.
 * @category Elimination
 */
export interface Blas {
  /** The file that was loaded. */
  readonly path: string;
  /**
   * An expression in JavaScript that gives a worker its own `multiply`, if several threads may call the library at once.
   * @internal
   */
  readonly forWorkers?: string;
  /**
   * C += alpha·A·B, where entry (i, j) of A is `heap[a + i·aRow + j·aColumn]`, and just one of each pair of steps is 1.
   * @internal
   */
  multiply(
    heap: Float64Array,
    rows: number,
    columns: number,
    terms: number,
    alpha: number,
    c: number,
    cRow: number,
    a: number,
    aRow: number,
    aColumn: number,
    b: number,
    bRow: number,
    bColumn: number,
  ): void;
}

/**
 * How work is carried out. None of these options changes what is computed.
 * @category Elimination
 */
export interface ExecutionOptions {
  /** The most memory for a factor and its workspace; 4 GiB by default. */
  maxBytes?: number;
  /** Follows a factorization, and the inversions and refactorizations that come from it. */
  onProgress?: ProgressCallback;
  /** By default the cores that the process may use for work large enough to gain, and otherwise 1. The result has the same bits. */
  threads?: number;
  /** Does the large products, on each of the threads. The last bits of a result depend on it, but not on their number. */
  blas?: Blas;
}

export const EXECUTION_OPTIONS = ['maxBytes', 'onProgress', 'threads', 'blas'] as const;

/** Each thread reserves about 1 MiB of the kernels' memory, so a slip such as 1e6 is refused. */
const MAX_THREADS = 256;

/** A checked copy of the execution options among `options`. */
export function checkExecution({ maxBytes, onProgress, threads, blas }: ExecutionOptions): ExecutionOptions {
  if (blas !== undefined && typeof blas?.multiply !== 'function')
    throw invalidInput(`blas is ${show(blas)}; pass the result of nativeBlas() from pathsum/blas.`);
  if (maxBytes !== undefined) checkLimit(maxBytes, 'maxBytes');
  if (threads !== undefined && checkCount(threads, 'threads', 1) > MAX_THREADS)
    throw invalidInput(`threads is ${threads}; pass at most ${MAX_THREADS}.`);
  return { maxBytes, onProgress: checkCallback(onProgress, 'onProgress'), threads, blas };
}
