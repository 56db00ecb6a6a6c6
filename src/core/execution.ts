import { checkCallback, checkCount, checkLimit } from './arguments.js';
import { invalidInput } from './errors.js';
import type { ProgressCallback } from './progress.js';

/**
 * How work is carried out. None of these options changes what is computed.
 * @category Elimination
 */
export interface ExecutionOptions {
  /** The most memory for a factor and its workspace; 4 GiB by default. */
  maxBytes?: number;
  /** Follows a factorization, and the inversions and refactorizations that come from it. */
  onProgress?: ProgressCallback;
  /** By default the cores of the machine for work large enough to gain, and otherwise 1. The result has the same bits. */
  threads?: number;
}

export const EXECUTION_OPTIONS = ['maxBytes', 'onProgress', 'threads'] as const;

/** Each thread reserves about 1 MiB of the kernels' memory, so a slip such as 1e6 is refused. */
const MAX_THREADS = 256;

/** A checked copy of the execution options among `options`. */
export function checkExecution({ maxBytes, onProgress, threads }: ExecutionOptions): ExecutionOptions {
  if (maxBytes !== undefined) checkLimit(maxBytes, 'maxBytes');
  if (threads !== undefined && checkCount(threads, 'threads', 1) > MAX_THREADS)
    throw invalidInput(`threads is ${threads}; pass at most ${MAX_THREADS}.`);
  return { maxBytes, onProgress: checkCallback(onProgress, 'onProgress'), threads };
}
