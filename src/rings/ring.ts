import { PathSumError } from '../errors.js';

/**
 * The operations of a ring over values of type `T`. None may change its operands. Elements may be rectangular
 * blocks; scalar rings ignore the sizes. The first seven members are all that a ring needs.
 *
 * @example
 * ```js
 * import { pathSum, RingMatrix } from 'pathsum';
 *
 * const bits = {
 *   zero: () => 0,
 *   one: () => 1,
 *   add: (a, b) => a ^ b,
 *   neg: (a) => a,
 *   mul: (a, b) => a & b,
 *   inv(a) {
 *     if (a === 0) throw new Error('0 has no inverse');
 *     return 1;
 *   },
 *   isZero: (a) => a === 0,
 * };
 * pathSum(RingMatrix.fromRows(bits, [[1, 1], [0, 1]])).entry(0, 1); // → 1
 * ```
 * @category Rings
 */
export interface Ring<T> {
  /** The additive identity. */
  zero(rows: number, columns: number): T;
  /** The multiplicative identity. */
  one(size: number): T;
  /** a + b */
  add(a: T, b: T): T;
  /** −a */
  neg(a: T): T;
  /** a·b, which is never assumed to equal b·a. */
  mul(a: T, b: T): T;
  /** a⁻¹. Throws when there is none. */
  inv(a: T): T;
  /** Whether `a` is exactly zero, so that an edge of this weight can be left out. */
  isZero(a: T): boolean;
  /** Rows and columns, for rings of blocks. */
  shape?(a: T): readonly [number, number];
  /** The size of `a`, for rings that round. It chooses pivots, and lets a sum refuse when it loses its accuracy. */
  norm?(a: T): number;
  /** A private copy of a value that enters or leaves the library. Throws if it is not an element. */
  copy?(a: T): T;
  /** c + sign·a·b in one step, where a null `c` is zero. */
  mulAdd?(c: T | null, a: T, b: T, sign: 1 | -1): T;
  /** a⁻¹, a⁻¹·b and c·a⁻¹ from one factorization, which rounds less than products with a⁻¹. Null is zero. */
  divide?(a: T, b: T | null, c: T | null): [T, T | null, T | null];
  /** Equality up to an absolute tolerance, where `isZero` and `norm` of a − b do not decide it. */
  equals?(a: T, b: T, tolerance: number): boolean;
  /** The zero with the rows of `a` and the columns of `b`, where two sizes do not describe it. */
  zeroLike?(a: T, b: T): T;
  /** @internal One element from a grid of them, for rings of matrices. */
  join?(grid: T[][]): T;
  /** @internal The inverse of `join`. */
  slice?(a: T, row: number, column: number, rows: number, columns: number): T;
}

export function noInverse(what: string): PathSumError {
  return new PathSumError('NOT_INVERTIBLE', `${what} has no inverse; pass a regular element.`);
}
