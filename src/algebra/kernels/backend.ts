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
  const isSmall = flops < (threads === undefined ? WORTHWHILE_FLOPS : SPLITTABLE_FLOPS);
  const isAlone = isSmall || threads === 1 || (blas && !blas.forWorkers);
  if (isAlone || !canStartWorkers() || addressLimit() < LEAST_ADDRESSES) return { threads: 1, blas };
  return { threads: threads ?? Math.min(coreCount(), MAX_DEFAULT_THREADS), blas };
}
