import { half, solveLower } from './triangular.js';
import { addProduct, type View } from './view.js';

const UNBLOCKED_COLUMNS = 8;

/**
 * P·A = L·U in place, with partial pivoting, for A with at least as many rows as columns. A column with nothing
 * to pivot on leaves a zero on U's diagonal.
 * @returns for each row of L·U, the row of A that it equals
 */
export function factorLu(a: View): Int32Array {
  const order = new Int32Array(a.rows).map((_, i) => i);
  factorColumns(a, order, 0, a.columns);
  return order;
}

function factorColumns(a: View, order: Int32Array, from: number, count: number): void {
  if (count <= UNBLOCKED_COLUMNS) return factorUnblocked(a, order, from, from + count);
  const first = half(count);
  const middle = from + first;
  const below = a.rows - middle;
  const panel = a.part(from, middle, first, count - first);

  factorColumns(a, order, from, first);
  // U₁₂ = L₁₁⁻¹·A₁₂ and A₂₂ ← A₂₂ − L₂₁·U₁₂
  solveLower(a.part(from, from, first, first), panel, 'unit');
  addProduct(a.part(middle, middle, below, count - first), -1, a.part(middle, from, below, first), panel);
  factorColumns(a, order, middle, count - first);
}

function factorUnblocked(a: View, order: Int32Array, from: number, to: number): void {
  const { heap } = a.kernels;
  for (let k = from; k < to; k++) {
    let best = k;
    for (let i = k + 1; i < a.rows; i++)
      if (Math.abs(heap[a.at(i, k)]) > Math.abs(heap[a.at(best, k)])) best = i;
    const pivotRow = a.at(k, 0);
    if (best !== k) {
      [order[k], order[best]] = [order[best], order[k]];
      for (let j = 0, other = a.at(best, 0); j < a.columns; j++) {
        const held = heap[pivotRow + j];
        heap[pivotRow + j] = heap[other + j];
        heap[other + j] = held;
      }
    }
    const pivot = heap[pivotRow + k];
    if (pivot === 0) continue;
    for (let i = k + 1, row = pivotRow + a.rowStride; i < a.rows; i++, row += a.rowStride) {
      const factor = (heap[row + k] /= pivot);
      for (let j = k + 1; j < to; j++) heap[row + j] -= factor * heap[pivotRow + j];
    }
  }
}
