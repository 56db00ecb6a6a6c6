import type { Blas } from '../../core/execution.js';
import { RECORD_DOUBLES } from './jobs.js';
import type { Exports, Kernels } from './kernels.js';
import { builds } from './simd-bytes.js';
import { Pool } from './threads/pool.js';

const DOUBLES_PER_PAGE = 8192;
/** The kernels compare addresses as signed 32-bit integers. */
const MAX_PAGES = 32767;
/** Enough for the room that a thread packs its operands in. */
const PAGES_PER_THREAD = 13;

type NativeOperands = Blas['multiply'] extends (heap: Float64Array, ...operands: infer Rest) => void
  ? Rest
  : never;

/** By whether its memory is shared. Null where WebAssembly or its SIMD is missing or forbidden. */
const modules = /* @__PURE__ */ new Map<boolean, WebAssembly.Module | null>();

/** The first build that this runtime accepts: relaxed SIMD has a fused multiply-add. */
function compile(isShared: boolean): WebAssembly.Module | null {
  for (const { base64, memoryFlags } of builds) {
    try {
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      // One bit of the memory's import is all that a build for threads differs in.
      if (isShared) bytes[memoryFlags] |= 2;
      return new WebAssembly.Module(bytes);
    } catch {
      // The next build may do.
    }
  }
  return null;
}

/** A WebAssembly memory with the kernels on it, and the threads that share it. */
export class SimdHeap {
  readonly pool?: Pool;
  readonly #memory: WebAssembly.Memory;
  #kernels: Kernels;

  private constructor(
    module: WebAssembly.Module,
    readonly threads: number,
    capacity: number,
    /** The BLAS that the workers load. */
    readonly blas?: Blas,
  ) {
    // Growing an unshared memory detaches its buffer, after which V8 checks each typed array of the whole program.
    const memory = (this.#memory = new WebAssembly.Memory({
      initial: threads * PAGES_PER_THREAD + Math.ceil(capacity / DOUBLES_PER_PAGE),
      maximum: MAX_PAGES,
      shared: threads > 1,
    }));
    let inUse: Blas | undefined;
    const primitives = {
      share: (kind: number, record: number, parts: number) => {
        if (this.pool) this.pool.run(kind, record, parts);
        else for (let part = 0; part < parts; part++) exports.runPart(kind, record, part, parts);
      },
      multiplyNatively: (...operands: NativeOperands) => inUse!.multiply(this.#kernels.heap, ...operands),
    };
    const exports = new WebAssembly.Instance(module, { env: { memory }, primitives }).exports as Exports;
    const start = exports.enter(threads - 1) + RECORD_DOUBLES;
    this.pool =
      threads > 1 ? Pool.start(module, memory, threads, exports.runPart, blas?.forWorkers) : undefined;
    exports.setThreads(this.pool ? threads : 1, 2 * (start - RECORD_DOUBLES));
    this.#kernels = {
      ...exports,
      heap: new Float64Array(memory.buffer),
      ints: new Int32Array(memory.buffer),
      start,
      pool: this.pool,
      useBlas: (given) => {
        if (!given && !inUse) return;
        // A BLAS that threw has left the kernels in the middle of a part.
        exports.setIsInPart(false);
        exports.setHasBlas(!!(inUse = given));
        this.pool?.setHasBlas(!!given);
      },
    };
  }

  /** Undefined where WebAssembly, or a memory for this many threads, cannot be had. */
  static open(threads: number, capacity = 0, blas?: Blas): SimdHeap | undefined {
    if (!modules.has(threads > 1)) modules.set(threads > 1, compile(threads > 1));
    const module = modules.get(threads > 1);
    return module ? unlessOutOfMemory(() => new SimdHeap(module, threads, capacity, blas)) : undefined;
  }

  /** The kernels with room for `capacity` doubles, unless that is too much. Earlier ones must be out of use. */
  kernels(capacity: number): Kernels | undefined {
    const { heap, start } = this.#kernels;
    if (start + capacity <= heap.length) return this.#kernels;
    return unlessOutOfMemory(() => {
      this.#memory.grow(
        Math.min(MAX_PAGES + 1, Math.ceil((start + capacity - heap.length) / DOUBLES_PER_PAGE)),
      );
      const { buffer } = this.#memory;
      return (this.#kernels = {
        ...this.#kernels,
        heap: new Float64Array(buffer),
        ints: new Int32Array(buffer),
      });
    });
  }
}

function unlessOutOfMemory<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The SIMD kernels on a heap of their own, for one thread. */
export function simdKernels(capacity: number): Kernels | undefined {
  return SimdHeap.open(1, capacity)?.kernels(capacity);
}
