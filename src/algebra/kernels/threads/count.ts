import { checkCount } from '../../../core/arguments.js';
import { invalidInput } from '../../../core/errors.js';
import { canStartWorkers, coreCount } from './node.js';

/** Beyond this, the serial part of a factorization leaves nothing to gain. */
const MAX_DEFAULT_THREADS = 16;
const MAX_THREADS = 256;
/** A worker takes some 30 ms of a core to start, which about this many operations pay for. */
const WORTHWHILE_FLOPS = 2e8;
/** Below this no job is large enough to be split, whatever was asked for. */
const SPLITTABLE_FLOPS = 1e6;

export function checkThreads(threads: number | undefined): number | undefined {
  if (threads === undefined || checkCount(threads, 'threads', 1) <= MAX_THREADS) return threads;
  throw invalidInput(`threads is ${threads}; pass at most ${MAX_THREADS}.`);
}

let usual: number | undefined;

/** Runs `work` as if every call in it that asks for no number of threads had asked for this one. */
export function withUsualThreads<T>(threads: number | undefined, work: () => T): T {
  const before = usual;
  usual = threads;
  try {
    return work();
  } finally {
    usual = before;
  }
}

/** The threads to use for work of this many operations. */
export function threadsFor(flops: number, asked = usual): number {
  if (flops < (asked === undefined ? WORTHWHILE_FLOPS : SPLITTABLE_FLOPS) || !canStartWorkers()) return 1;
  return asked ?? Math.min(coreCount(), MAX_DEFAULT_THREADS);
}
