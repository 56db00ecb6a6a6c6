// One step of selected inversion for unsymmetric fronts (Erisman and Tinney), for every kind of number. With 1 for a front's
// pivots and 2 for its border, Σ₂₂ is part of the parent's front, and with L·U = A:
//
//     [Σ₁₁ Σ₁₂] = U⁻¹·([L⁻¹ 0] − L⁻¹·B·[Σ₂₁ Σ₂₂])        Σ₂₁ = −Σ₂₂·(C·U⁻¹)·L⁻¹
import { addProduct, clearNumbers } from './numbers.js';
import { heap, ints } from './primitives.js';
import { divideOnLeft, divideOnRight } from './triangles.js';
import type { i32 } from './types.js';

/** Copies one part of Σ₂₂ from the parent's front. The places of its `count` rows there are followed by those of its columns. */
export function pickBorder(
  count: i32,
  corner: i32,
  size: i32,
  parent: i32,
  parentSize: i32,
  places: i32,
): void {
  for (let i = 0; i < count; i++, corner += size) {
    const row = parent + ints[places + i] * parentSize;
    for (let j = 0; j < count; j++) heap[corner + j] = heap[row + ints[places + count + j]];
  }
}

/** Fills a square that holds Σ₂₂. At `factors` lie the triangles of A, then L⁻¹·B, and then C·U⁻¹. */
export function invertLuFront(count: i32, size: i32, front: i32, factors: i32): void {
  const rest = size - count;
  const upper = factors + count * count;
  const below = front + count * size;
  clearNumbers(1, count * size, front, 0);
  clearNumbers(rest, count, below, size);
  for (let k = 0; k < count; k++) heap[front + k * (size + 1)] = 1;
  addProduct(rest, count, rest, -1, below, size, below + count, size, upper + count * rest, count);
  divideOnRight(false, count, size, factors, count, front, size);
  addProduct(count, size, rest, -1, front, size, upper, rest, below, size);
  divideOnLeft(true, count, size, factors, count, front, size);
}
