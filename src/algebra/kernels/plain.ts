import * as exported from './exports.js';
import type { Exports, Kernels } from './kernels.js';
import { useHeap } from './primitives.js';

const [NO_DOUBLES, NO_INTS] = [new Float64Array(0), new Int32Array(0)];

/** The kernels as plain TypeScript, for where WebAssembly is forbidden or its memory is too small. */
export function plainKernels(heap: Float64Array): Kernels {
  const ints = new Int32Array(heap.buffer);
  const bound = Object.entries(exported).map(([name, kernel]) => [
    name,
    (...operands: number[]) => {
      useHeap(heap, ints);
      const result = (kernel as (...operands: number[]) => number | undefined)(...operands);
      useHeap(NO_DOUBLES, NO_INTS);
      return result;
    },
  ]);
  return { ...(Object.fromEntries(bound) as Exports), heap, ints, start: 0 };
}
