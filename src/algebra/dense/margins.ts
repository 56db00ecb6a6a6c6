// Lemma 2 of Speed and Kiiveri. To give a positive definite A the margin T on a set c while A⁻¹ changes only on c:
//
//     A ← A + Xᵀ·(T − A_c)·X,  with X = (A_c)⁻¹·A[c, ·]
import { heaps } from '../kernels/heaps.js';
import type { Kernels } from '../kernels/kernels.js';
import { REAL } from '../kernels/numbers.js';
import { type Block, Packed } from './block.js';
import { isSingularUpToRounding } from './divide.js';
import { load, packedPick, packedSum, store } from './packed-algebra.js';
import { transfer, zeroRange } from './vector.js';

/** A set, and the margin T that it should have, given (A_c)⁻¹. */
export interface MarginStep {
  readonly set: readonly number[];
  readonly wanted: (inverse: Packed) => Packed;
}

/** Successive steps within a few variables. Their sets hold places among those variables. */
export interface MarginBatch {
  readonly variables: readonly number[];
  readonly steps: readonly MarginStep[];
}

/** One step on a matrix that lies on the heap, which is free from `x` on. False if A_c has become singular. */
function adjust(kernels: Kernels, a: Packed, x: number, { set, wanted }: MarginStep): boolean {
  const { heap } = kernels;
  const [count, size, current] = [set.length, a.rows, packedPick(a, set, set)];
  const change = x + count * size;
  const square = change + count * size;
  const inverse = square + current.area;
  set.forEach((i, k) => transfer(heap, x + k * size, heap, a.offset + i * size, size));
  load(kernels, square, 0, current);
  if (
    isSingularUpToRounding(
      kernels.divideDefinite(count, size, square, x, inverse, inverse + current.area),
      count,
    )
  )
    return false;
  load(kernels, square, 0, packedSum(wanted(store(kernels, inverse, 0, REAL, count, count)), current, -1));
  zeroRange(heap, change, count * size);
  kernels.multiply(count, size, count, 1, count, change, size, square, count, 1, x, size, 1);
  kernels.multiply(size, size, count, 1, 0, a.offset, size, x, 1, size, change, size, 1);
  kernels.mirror(size, a.offset, size);
  return true;
}

/**
 * Takes the steps in place, and returns false at a singular margin. The steps of a batch run on its own small margin,
 * and reach the rest of A in one update: the result is the same, at the speed of the product kernel.
 */
export function adjustMargins(a: Block, batches: readonly MarginBatch[]): boolean {
  const widest = batches.reduce((most, { variables }) => Math.max(most, variables.length), 0);
  return heaps.use(a.area + widest * (2 * a.rows + 5 * widest), (kernels) => {
    const onHeap = (block: Packed, at: number) => {
      load(kernels, at, 0, block);
      return new Packed(REAL, block.rows, block.columns, kernels.heap, at);
    };
    const whole = onHeap(a, kernels.start);
    const isDefinite = batches.every(({ variables, steps }) => {
      const margin = onHeap(packedPick(whole, variables, variables), whole.offset + whole.area);
      const free = margin.offset + margin.area;
      return (
        steps.every((step) => adjust(kernels, margin, free, step)) &&
        adjust(kernels, whole, free, { set: variables, wanted: () => margin })
      );
    });
    a.data.set(whole.part(0).data);
    return isDefinite;
  });
}
