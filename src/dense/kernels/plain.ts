import type { Kernels } from './kernels.js';

/** The SIMD product sums this many terms at a time. Doing the same gives the same roundings. */
const DEPTH = 256;

/** The kernels in plain TypeScript, for where WebAssembly is forbidden or its memory is too small. */
export function plainKernels(heap: Float64Array): Kernels {
  return {
    heap,
    start: 0,

    multiply(rows, columns, terms, alpha, upper, c, cRow, a, aRow, aColumn, b, bRow, bColumn) {
      const sums = new Float64Array(columns);
      for (let slab = 0; slab < terms; slab += DEPTH) {
        for (let i = 0; i < rows; i++) {
          const first = upper ? i : 0;
          sums.fill(0);
          for (let k = slab; k < Math.min(terms, slab + DEPTH); k++) {
            const factor = heap[a + i * aRow + k * aColumn];
            if (factor === 0) continue;
            for (let j = first, at = b + k * bRow + first * bColumn; j < columns; j++, at += bColumn)
              sums[j] += factor * heap[at];
          }
          for (let j = first; j < columns; j++) heap[c + i * cRow + j] += alpha * sums[j];
        }
      }
    },

    substitute(size, columns, unit, t, tRow, tColumn, b, bRow) {
      for (let i = 0; i < size; i++) {
        const row = b + i * bRow;
        for (let k = 0; k < i; k++) {
          const factor = heap[t + i * tRow + k * tColumn];
          for (let j = 0; j < columns; j++) heap[row + j] -= factor * heap[b + k * bRow + j];
        }
        const scale = unit ? 1 : 1 / heap[t + i * (tRow + tColumn)];
        for (let j = 0; j < columns; j++) heap[row + j] *= scale;
      }
    },

    copy(rows, columns, c, cRow, a, aRow, aColumn) {
      for (let i = 0; i < rows; i++)
        for (let j = 0; j < columns; j++) heap[c + i * cRow + j] = heap[a + i * aRow + j * aColumn];
    },
  };
}
