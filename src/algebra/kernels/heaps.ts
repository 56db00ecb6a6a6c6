import { PathSumError } from '../../core/errors.js';
import { type Backend, ONE_THREAD } from './backend.js';
import type { Kernels } from './kernels.js';
import { plainKernels } from './plain.js';
import { SimdHeap, simdKernels } from './simd.js';

/** Sizes of heaps, in doubles: 1 MiB at least, and over 32 MiB the garbage collector may take one back. */
const [SMALLEST_HEAP, LARGEST_KEPT_HEAP] = [2 ** 17, 2 ** 22];

/** A factor of up to this many doubles is copied to the heap whole, since a heap with room for it is kept between calls. */
export const MAX_RESIDENT_DOUBLES = 3 * 2 ** 19;

function newKernels(capacity: number): Kernels {
  return simdKernels(capacity) ?? plainKernels(allocate(capacity));
}

/**
 * The scratch memory of the kernels, and the workers that share it. It holds no results. A call takes a heap away until
 * it is done, so a callback that enters the library again gets another.
 */
class Heaps {
  #small?: Kernels;
  #large?: WeakRef<Kernels>;
  #shared?: SimdHeap;
  #isSharedInUse = false;
  /** What the last work on the small heap has left there, if it may be used again. */
  #contents?: symbol;

  #sharedSuits({ threads, blas }: Backend): boolean {
    return this.#shared?.threads === threads && (!blas || blas.forWorkers === this.#shared.blas?.forWorkers);
  }

  /** Starts the workers for later work, unless they are running. */
  prepare(backend: Backend): void {
    const { threads, blas } = backend;
    if (threads === 1 || this.#isSharedInUse) return;
    if (!this.#sharedSuits(backend)) {
      this.#shared?.pool?.close();
      this.#shared = SimdHeap.open(threads, 0, blas);
      this.#shared?.pool?.onClose(() => (this.#shared = undefined));
    }
    this.#shared?.pool?.keep();
  }

  /** Kernels with room for `capacity` doubles. Hand them back with `release`. */
  acquire(capacity: number, backend = ONE_THREAD): Kernels {
    const room = capacity < LARGEST_KEPT_HEAP / 2 ? Math.max(SMALLEST_HEAP, 2 * capacity) : capacity;
    if (backend.threads > 1 && !this.#isSharedInUse) {
      if (!this.#sharedSuits(backend)) this.prepare(backend);
      const kernels = this.#shared?.pool && this.#shared.kernels(room);
      this.#isSharedInUse = kernels !== undefined;
      kernels?.useBlas?.(backend.blas);
      if (kernels) return kernels;
    }
    const kept = this.#small ?? this.#large?.deref();
    this.#small = this.#large = this.#contents = undefined;
    const kernels = kept && kept.heap.length - kept.start >= capacity ? kept : newKernels(room);
    kernels.useBlas?.(backend.blas);
    return kernels;
  }

  /** Runs `work` between `acquire` and `release`. */
  use<T>(capacity: number, work: (kernels: Kernels) => T, backend?: Backend): T {
    const kernels = this.acquire(capacity, backend);
    try {
      return work(kernels);
    } finally {
      this.release(kernels);
    }
  }

  /** The same for work that begins by copying `contents` to the heap. It is told whether they are still there from last time. */
  useAgain<T>(
    contents: symbol,
    capacity: number,
    work: (kernels: Kernels, isLoaded: boolean) => T,
    backend?: Backend,
  ): T {
    const last = this.#contents === contents ? this.#small : undefined;
    let used: Kernels | undefined;
    const result = this.use(capacity, (kernels) => work((used = kernels), kernels === last), backend);
    if (used === this.#small) this.#contents = contents;
    return result;
  }

  /** The same for work that no later call would need as much room for. A large heap is then not kept. */
  useOnce<T>(capacity: number, work: (kernels: Kernels) => T): T {
    return capacity > LARGEST_KEPT_HEAP ? work(newKernels(capacity)) : this.use(capacity, work);
  }

  release(kernels: Kernels): void {
    if (kernels.pool) this.#isSharedInUse = false;
    else if (kernels.heap.length <= LARGEST_KEPT_HEAP) [this.#small, this.#contents] = [kernels, undefined];
    // Fresh memory costs a page fault for every 512 doubles, so even a large heap is worth using again.
    else this.#large = new WeakRef(kernels);
  }
}

/** There is one for the process, as there is one set of cores. */
export const heaps = /* @__PURE__ */ new Heaps();

/** Zeroed doubles, or a refusal if the runtime has no room for them. */
export function allocate(length: number): Float64Array {
  try {
    return new Float64Array(length);
  } catch (cause) {
    const message = `This runtime cannot allocate ${Math.ceil(length / 2 ** 17)} MiB in one piece; use a smaller problem or a larger machine.`;
    throw new PathSumError('LIMIT_EXCEEDED', message, { cause });
  }
}
