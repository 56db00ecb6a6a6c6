import { PathSumError } from '../../core/errors.js';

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
  /** One element from a grid of them, for rings of matrices. With `slice`, it lets a pivot span several blocks. */
  join?(grid: T[][]): T;
  /** The inverse of `join`. */
  slice?(a: T, row: number, column: number, rows: number, columns: number): T;
  /** Takes back a result of `mulAdd` that an engine is done with, for a ring whose results never share memory. */
  recycle?(a: T): void;
  /** Whether a·b = b·a always, which allows determinants. */
  readonly commutative?: boolean;
  /** The relative rounding of one operation, in a ring with a `norm`. `Number.EPSILON` by default. */
  readonly epsilon?: number;
  /** `a` times a real number, in a ring with a `norm`. By default the number is built from `one`. */
  scale?(a: T, factor: number): T;
  /** a = sign·exp(log), for `a` that is not zero. By default it comes from `norm`. */
  polar?(a: T): SignedLog<T>;
  /**
   * The ring for blocks of these elements, where one is faster than {@link matrixRing}. A name stands for the SIMD
   * kernels on numbers, on `{ re, im }` or on `{ hi, lo }`. A copy of a built-in ring does not inherit its name.
   */
  readonly blocks?: 'real' | 'complex' | 'double-double' | BlockRing<T, unknown>;
}

/**
 * A ring whose elements stand for blocks of `T`.
 * @category Rings
 */
export interface BlockRing<T, B> extends Ring<B> {
  /** The block of these rows. */
  fromRows(rows: T[][]): B;
  /** The rows of a block. */
  toRows(block: B): T[][];
}

/**
 * The number sign·exp(log).
 * @category Rings
 */
export interface SignedLog<T> {
  /** Of modulus 1. */
  readonly sign: T;
  /** The natural logarithm of the modulus. */
  readonly log: number;
}

/**
 * Operations that also take a looser form `Like` of the elements, such as an array of rows for a matrix.
 * @category Rings
 */
export interface LenientOperations<T, Like> {
  /** a + b */
  add(a: Like, b: Like): T;
  /** −a */
  neg(a: Like): T;
  /** a·b */
  mul(a: Like, b: Like): T;
  /** a⁻¹ */
  inv(a: Like): T;
  /** Whether `a` is exactly zero. */
  isZero(a: Like): boolean;
  /** A checked copy, as an element. */
  copy(a: Like): T;
  /** a⁻¹, a⁻¹·b and c·a⁻¹ */
  divide(a: Like, b: Like | null, c: Like | null): [T, T | null, T | null];
}

/**
 * A ring that takes `Like` wherever it takes its own elements.
 * @category Rings
 */
export type LenientRing<T, Like> = LenientOperations<T, Like> & Ring<T>;

/** Freezes a ring with the name of its blocks. A spread copy may change the arithmetic, so it must not see the name. */
export function withBlocks<R extends Ring<unknown>>(blocks: Ring<unknown>['blocks'], ring: R): R {
  return Object.freeze(Object.defineProperty(ring, 'blocks', { value: blocks }));
}

export function noInverse(what: string): PathSumError {
  return new PathSumError('NOT_INVERTIBLE', `${what} has no inverse; pass a regular element.`);
}

/** What each ring from a factory was made from, so that two calls with equal arguments count as one ring. */
const recipes = /* @__PURE__ */ new WeakMap<object, readonly unknown[]>();

export function madeFrom<R extends object>(recipe: readonly unknown[], ring: R): R {
  recipes.set(ring, recipe);
  return Object.freeze(ring);
}

export function isSameRing(a: unknown, b: unknown): boolean {
  const [first, second] = [a, b].map((ring) => recipes.get(ring as object));
  return a === b || (!!first && !!second && first.every((part, k) => isSameRing(part, second[k])));
}
