import { half, solveLower } from './triangular.js';
import { addProduct, clear, mirrorUpper, setIdentity, type View } from './view.js';

/** Up to this size a loop beats the calls into the kernels. */
const UNBLOCKED_SIZE = 12;

/**
 * Eliminates the first `count` variables of a symmetric matrix, given by its upper triangle. The first `count`
 * rows become those of U in A = UᵀU, and the rest becomes the Schur complement.
 * @returns the first row whose pivot is not positive, or -1
 */
export function eliminate(a: View, count: number): number {
  if (a.rows <= UNBLOCKED_SIZE) return eliminateUnblocked(a, count);
  const first = count < a.rows ? count : half(count);
  const rest = a.rows - first;
  const pivots = a.part(0, 0, first, first);
  const panel = a.part(0, first, first, rest);
  const complement = a.part(first, first, rest, rest);

  const failed = eliminate(pivots, first);
  if (failed >= 0) return failed;
  // U₁₂ = U₁₁⁻ᵀ·A₁₂ and A₂₂ ← A₂₂ − U₁₂ᵀ·U₁₂
  solveLower(pivots.transposed(), panel);
  addProduct(complement, -1, panel.transposed(), panel, 'upper');
  if (first === count) return -1;

  const failedLater = eliminate(complement, rest);
  return failedLater < 0 ? -1 : first + failedLater;
}

function eliminateUnblocked(
  { kernels: { heap }, offset, rows: size, rowStride }: View,
  count: number,
): number {
  for (let k = 0, pivotRow = offset; k < count; k++, pivotRow += rowStride) {
    if (!(heap[pivotRow + k] > 0)) return k;
    const root = Math.sqrt(heap[pivotRow + k]);
    heap[pivotRow + k] = root;
    for (let j = k + 1; j < size; j++) heap[pivotRow + j] /= root;
    for (let i = k + 1, row = pivotRow + rowStride; i < size; i++, row += rowStride) {
      const factor = heap[pivotRow + i];
      if (factor !== 0) for (let j = i; j < size; j++) heap[row + j] -= factor * heap[pivotRow + j];
    }
  }
  return -1;
}

/** The upper triangle of `target` becomes that of (UᵀU)⁻¹ = VᵀV, with V = U⁻ᵀ built in `scratch`. */
export function invertUpper(target: View, u: View, scratch: View): View {
  const size = u.rows;
  setIdentity(scratch);
  // V is lower triangular, so a strip of its columns involves only the rows from there down.
  const strip = Math.max(32, half(size / 2));
  for (let j = 0; j < size; j += strip)
    solveLower(
      u.part(j, j, size - j, size - j).transposed(),
      scratch.part(j, j, size - j, Math.min(strip, size - j)),
    );
  addProduct(clear(target), 1, scratch.transposed(), scratch, 'upper');
  return target;
}

/** `target` becomes (UᵀU)⁻¹, exactly symmetric. */
export function invertFromCholesky(target: View, u: View, scratch: View): View {
  return mirrorUpper(invertUpper(target, u, scratch));
}
