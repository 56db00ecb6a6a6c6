import { hasCode, messageOf, PathSumError } from '../../core/errors.js';
import type { ResolvedRing } from '../rings/resolved.js';

/** A sum over no paths: zero, of whatever shape. */
export type Sum<T> = T | null;

export function singularPivot(vertex: number, reason: string, cause?: unknown): PathSumError {
  const message = `The path-sum cannot divide at vertex ${vertex}: ${reason}. Either the matrix is singular, or a submatrix is; for the latter, use a partition that puts this vertex in one group with its neighbours.`;
  return new PathSumError('NOT_INVERTIBLE', message, { cause, indices: [vertex] });
}

/** A ring's operations, counted, with products by zero left out. */
export class Arithmetic<T> {
  /** Products, each with its addition, and inversions. */
  operations = 0;

  constructor(private readonly ring: ResolvedRing<T>) {}

  /** c + a·b */
  plus<C extends Sum<T>>(c: C, a: Sum<T>, b: Sum<T>): C | T {
    if (a === null || b === null) return c;
    this.operations++;
    return this.ring.mulAdd(c, a, b, 1);
  }

  /** c − a·b */
  minus<C extends Sum<T>>(c: C, a: Sum<T>, b: Sum<T>): C | T {
    if (a === null || b === null) return c;
    this.operations++;
    return this.ring.mulAdd(c, a, b, -1);
  }

  times(a: Sum<T>, b: Sum<T>): Sum<T> {
    return this.plus(null, a, b);
  }

  /** c + a·b·d */
  plusThrough(c: T, a: Sum<T>, b: Sum<T>, d: T): T {
    const left = this.times(a, b);
    const sum = this.plus(c, left, d);
    if (left !== null) this.ring.recycle(left);
    return sum;
  }

  /** a⁻¹, a⁻¹·b and c·a⁻¹, where `a` is the pivot of `vertex`. */
  divide(vertex: number, a: T, b: Sum<T> = null, c: Sum<T> = null): [T, Sum<T>, Sum<T>] {
    this.operations += 1 + (b === null ? 0 : 1) + (c === null ? 0 : 1);
    try {
      if (!this.ring.isZero(a)) return this.ring.divide(a, b, c);
    } catch (cause) {
      if (hasCode(cause, 'LIMIT_EXCEEDED')) throw cause;
      if (hasCode(cause, 'NOT_INVERTIBLE'))
        throw singularPivot(vertex, 'its pivot has no inverse', cause.cause ?? cause);
      throw singularPivot(vertex, `inv threw "${messageOf(cause)}"`, cause);
    }
    throw singularPivot(vertex, 'its pivot is zero');
  }
}
