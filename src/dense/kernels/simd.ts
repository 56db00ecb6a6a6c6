import type { Kernels } from './kernels.js';
import { simdBase64 } from './simd-bytes.js';

type Exports = Omit<Kernels, 'heap' | 'start'> & { reserved: { value: number } };

const DOUBLES_PER_PAGE = 8192;
/** The kernels compare addresses as signed 32-bit integers. */
const MAX_PAGES = 32767;

/** Undefined before the first use; null where WebAssembly or its SIMD is missing or forbidden. */
let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  try {
    return new WebAssembly.Module(Uint8Array.from(atob(simdBase64), (character) => character.charCodeAt(0)));
  } catch {
    return null;
  }
}

/** The SIMD kernels with room for `capacity` doubles, or undefined where they cannot be had. */
export function simdKernels(capacity: number): Kernels | undefined {
  if (compiled === undefined) compiled = compile();
  if (compiled === null) return undefined;
  try {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES });
    const instance = new WebAssembly.Instance(compiled, { env: { memory } });
    const { multiply, substitute, copy, reserved } = instance.exports as unknown as Exports;
    memory.grow(Math.ceil((reserved.value + capacity) / DOUBLES_PER_PAGE));
    return { heap: new Float64Array(memory.buffer), start: reserved.value, multiply, substitute, copy };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
