import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import { DOUBLE_DOUBLE, REAL } from '../kernels/numbers.js';
import { DOUBLE_DOUBLE_EPSILON } from '../kernels/rounding-errors.js';
import { Block, type Packed } from './block.js';
import { acquireFor, load, packedTranspose, store } from './packed-algebra.js';

/** A⁻¹, A⁻¹·B and C·A⁻¹, where null is zero. */
export type Quotients<T> = [inverse: T, left: T | null, right: T | null];

/**
 * Whether the rounding of A's entries could make it singular. Σ|A⁻¹[i, j]|·|A[j, i]| is the relative change of
 * det A per relative change of the entries, which no scaling of rows or columns alters. The elimination adds a few
 * roundings, which grow like a random walk.
 */
export function isSingularUpToRounding(sensitivity: number, size: number, epsilon = Number.EPSILON): boolean {
  return !(sensitivity * epsilon * (4 + Math.sqrt(size)) < 1);
}

/** Division with pivoting. Undefined if A is singular up to rounding. */
export function packedDivide(
  a: Packed,
  b: Packed | null,
  c: Packed | null,
  backend?: Backend,
): Quotients<Packed> | undefined {
  const { format, rows: size, area } = a;
  const [columns, rows] = [b?.columns ?? 0, c?.rows ?? 0];
  const length = size * (size + columns + rows);
  const gap = 3 * length + size * (size + 3);
  const kernels = acquireFor(format, gap, backend);
  try {
    const { start } = kernels;
    load(kernels, start, gap, a);
    if (b) load(kernels, start + area, gap, b);
    if (c) load(kernels, start + area + size * columns, gap, c);
    const results = start + length;
    const sensitivity = kernels.divide(size, columns, rows, start, results);
    if (
      isSingularUpToRounding(
        sensitivity,
        size,
        format === DOUBLE_DOUBLE ? DOUBLE_DOUBLE_EPSILON : Number.EPSILON,
      )
    )
      return undefined;
    return [
      store(kernels, results, gap, format, size, size),
      b && store(kernels, results + area, gap, format, size, columns),
      c && store(kernels, results + area + size * columns, gap, format, rows, size),
    ];
  } finally {
    heaps.release(kernels);
  }
}

function isTransposeOf(c: Packed, b: Packed): boolean {
  if (c.rows !== b.columns) return false;
  for (let i = 0, at = b.offset; i < b.rows; i++)
    for (let j = 0; j < b.columns; j++) if (b.data[at++] !== c.data[c.offset + j * b.rows + i]) return false;
  return true;
}

/** Division of real blocks by Cholesky, from A's upper triangle. Undefined unless A is safely positive definite. */
export function packedDivideDefinite(
  a: Packed,
  b: Packed | null,
  c: Packed | null,
  backend?: Backend,
): Quotients<Packed> | undefined {
  const { rows: size, area } = a;
  const columns = b?.columns ?? 0;
  const kernels = heaps.acquire(size * (4 * size + columns), backend);
  try {
    const { start } = kernels;
    const [inverse, left, scratch] = [start + area, start + 2 * area, start + size * (2 * size + columns)];
    load(kernels, start, 0, a);
    if (b) load(kernels, left, 0, b);
    if (isSingularUpToRounding(kernels.divideDefinite(size, columns, start, left, inverse, scratch), size))
      return undefined;
    const solved = b && store(kernels, left, 0, REAL, size, columns);
    // C·A⁻¹ = (A⁻¹·Cᵀ)ᵀ, and in a symmetric matrix Cᵀ is B.
    const turned =
      c && (b && isTransposeOf(c, b) ? solved : packedDivideDefinite(a, packedTranspose(c), null)![1]);
    return [store(kernels, inverse, 0, REAL, size, size), solved, turned && packedTranspose(turned)];
  } finally {
    heaps.release(kernels);
  }
}

/** A⁻¹ and A⁻¹·B. Undefined unless A is safely positive definite. */
export function divideDefinite(
  a: Block,
  b = new Block(a.rows, 0),
): [inverse: Block, left: Block] | undefined {
  const quotients = packedDivideDefinite(a, b, null);
  return quotients && [quotients[0].part(0), quotients[1]!.part(0)];
}

/** log det A from A's upper triangle, or NaN unless A is positive definite. */
export function logDeterminant(a: Block): number {
  return heaps.use(a.area, (kernels) => {
    const { heap, start } = kernels;
    load(kernels, start, 0, a);
    if (kernels.eliminate(a.rows, a.rows, start) >= 0) return NaN;
    let sum = 0;
    for (let k = 0; k < a.rows; k++) sum += 2 * Math.log(heap[start + k * (a.rows + 1)]);
    return sum;
  });
}
