import { addProduct, type View } from './view.js';

/** Up to this size substitution is as fast as the product. */
const SUBSTITUTION_SIZE = 32;

/** Where a recursive algorithm splits `size`: near the middle, and between whole tiles. */
export function half(size: number): number {
  return ((size + 8) >> 4) << 3;
}

/** B ← L⁻¹B. Only the lower triangle of `l` is read, and with `'unit'` not its diagonal. */
export function solveLower(l: View, b: View, diagonal?: 'unit'): void {
  const { rows: size, columns } = b;
  if (size <= SUBSTITUTION_SIZE) {
    l.kernels.substitute(
      size,
      columns,
      diagonal ? 1 : 0,
      l.offset,
      l.rowStride,
      l.columnStride,
      b.offset,
      b.rowStride,
    );
    return;
  }
  const first = half(size);
  const rest = size - first;
  const top = b.part(0, 0, first, columns);
  const bottom = b.part(first, 0, rest, columns);
  solveLower(l.part(0, 0, first, first), top, diagonal);
  addProduct(bottom, -1, l.part(first, 0, rest, first), top);
  solveLower(l.part(first, first, rest, rest), bottom, diagonal);
}

/** B ← U⁻¹B. An upper triangle is a lower one with its rows and columns in reverse. */
export function solveUpper(u: View, b: View, diagonal?: 'unit'): void {
  solveLower(u.upsideDown().transposed().upsideDown().transposed(), b.upsideDown(), diagonal);
}
