import type { Blas, ExecutionOptions } from '../../core/execution.js';
import { ADDRESSES_PER_MEMORY, addressLimit, canStartWorkers, coreCount } from './threads/node.js';

/** What the kernels run on during one piece of work. */
export interface Backend {
  readonly threads: number;
  readonly blas?: Blas;
}

export const ONE_THREAD: Backend = { threads: 1 };

/** Beyond this many threads, the serial part of a factorization leaves nothing to gain. */
const MAX_DEFAULT_THREADS = 16;
/** A worker takes some 30 ms of a core to start, which about this many operations pay for. */
const WORTHWHILE_FLOPS = 2e8;
/** Below this many operations no job is large enough to be split, whatever was asked for. */
const SPLITTABLE_FLOPS = 1e6;
/**
 * The addresses of four memories: that of the threads, the one kept for work on one thread, a larger one that replaces it,
 * and as much again for the process and its workers. With fewer, threads would push other work onto the plain kernels,
 * which are slower and round differently.
 */
const LEAST_ADDRESSES = 4 * ADDRESSES_PER_MEMORY;

/** The backend for work of this many operations. */
export function backendFor(flops: number, { threads, blas }: ExecutionOptions): Backend {
  // A BLAS rounds a product differently when it is split, and results must not depend on the number of threads.
  if (blas) return { threads: 1, blas };
  const isSmall = flops < (threads === undefined ? WORTHWHILE_FLOPS : SPLITTABLE_FLOPS);
  if (isSmall || threads === 1 || !canStartWorkers() || addressLimit() < LEAST_ADDRESSES) return ONE_THREAD;
  return { threads: threads ?? Math.min(coreCount(), MAX_DEFAULT_THREADS) };
}
