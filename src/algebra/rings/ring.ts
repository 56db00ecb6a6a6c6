import { PathSumError } from '../../core/errors.js';
import { Block } from '../dense/block.js';

/**
 * The operations of a ring over values of type `T`. None may change its operands. Elements may be rectangular
 * blocks; scalar rings ignore the sizes. These seven members are all that a ring needs; the
 * optional ones are grouped in the interfaces that it extends.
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
export interface Ring<T> extends ElementMembers<T>, RoundingMembers<T>, BlockMembers<T>, SpeedMembers<T> {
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
}

/**
 * What a ring may say about its elements.
 * @category Rings
 */
export interface ElementMembers<T> {
  /** A private copy of a value that enters or leaves the library. Throws if it is not an element. */
  copy?(a: T): T;
  /** Equality up to an absolute tolerance, where `isZero` and `norm` of a − b do not decide it. */
  equals?(a: T, b: T, tolerance: number): boolean;
  /** Whether a·b = b·a always, which allows determinants. */
  readonly commutative?: boolean;
  /** The conjugate of a scalar, which must reverse the order of products. By default a scalar is its own conjugate. */
  conjugate?(a: T): T;
  /** a = sign·exp(log), for `a` that is not zero. By default it comes from `norm`. */
  polar?(a: T): SignedLog<T>;
}

/**
 * The members of a ring that rounds.
 * @category Rings
 */
export interface RoundingMembers<T> {
  /** The size of `a`. It chooses pivots, and lets an engine refuse a result that has lost its accuracy. */
  norm?(a: T): number;
  /** Where `norm` leaves parts of an element out, such as derivatives: `norm` itself, and then the size of each. */
  partNorms?(a: T): number[];
  /** The relative rounding of one operation. `Number.EPSILON` by default. */
  readonly epsilon?: number;
  /** `a` times a real number. By default the number is built from `one`. */
  scale?(a: T, factor: number): T;
}

/**
 * The members of a ring whose elements are blocks. With `scalars`, `toRows` and `fromRows`, or else with `join` and
 * `slice`, the engines scale, pivot and judge a matrix by its scalars. Without them, its blocks are opaque.
 * @category Rings
 */
export interface BlockMembers<T> {
  /** Rows and columns. */
  shape?(a: T): readonly [number, number];
  /** The zero with the rows of `a` and the columns of `b`, where two sizes do not describe it. */
  zeroLike?(a: T, b: T): T;
  /** The ring of the entries of a block. A copy of a built-in ring does not inherit it. */
  readonly scalars?: Ring<unknown>;
  /** The entries of a block. */
  toRows?(a: T): unknown[][];
  /** The block of these entries. */
  fromRows?(rows: unknown[][]): T;
  /** One block from a grid of them. */
  join?(grid: T[][]): T;
  /** The part of a block with this corner and this shape. */
  slice?(a: T, row: number, column: number, rows: number, columns: number): T;
}

/**
 * The members that only make a ring faster or more accurate.
 * @category Rings
 */
export interface SpeedMembers<T> {
  /** c + sign·a·b in one step, where a null `c` is zero. */
  mulAdd?(c: T | null, a: T, b: T, sign: 1 | -1): T;
  /** a⁻¹, a⁻¹·b and c·a⁻¹ from one factorization, which rounds less than products with a⁻¹. Null is zero. */
  divide?(a: T, b: T | null, c: T | null): [T, T | null, T | null];
  /** Takes back a result of `mulAdd` that an engine is done with, for a ring whose results never share memory. */
  recycle?(a: T): void;
  /**
   * The ring for blocks of these elements, where one is faster than {@link matrixRing}. A name stands for the SIMD
   * kernels on numbers, on `{ re, im }` or on `{ hi, lo }`. A copy of a built-in ring does not inherit it.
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
  /** Over {@link dualRing}, the derivative of the logarithm: a′/a. For a determinant that is the trace of J⁻¹·J′. */
  readonly derivative?: T extends Record<'derivative', infer Part> ? Part : unknown;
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

/**
 * A ring whose matrices take plain values `Like` as entries, such as a number or text for a fraction. Its `copy` converts them.
 * @category Rings
 */
export interface ConvertingRing<T, Like> extends Ring<T> {
  /** The element with this value. */
  of(value: Like): T;
}

/** An element is the sum, over the parts of its ring, of `unit` times its `copy` in that part (the Chinese remainder theorem). */
export interface RingPart<T> {
  readonly ring: Ring<T>;
  readonly unit: T;
}

/** What the library knows of its own rings. */
export interface BuiltInMembers<T> extends Pick<Ring<T>, 'blocks' | 'scalars'> {
  /** How the ring is written, such as `matrixRing(realRing)`, for messages. */
  readonly name: string;
  /** Blocks on the kernels, for a ring that `blocks` has no name for. It is a `Blocks<T>`. */
  readonly kernelBlocks?: unknown;
  /** For blocks of real, complex or double-double numbers: one real block for each part of the numbers, and back. */
  readonly typedBlocks?: {
    split(a: T): Block[];
    join(parts: Block[]): T;
  };
  /** For the fractions, and the rings that they map onto: an element as a fraction, and back. */
  readonly fractions?: {
    split(a: T): [numerator: bigint, denominator: bigint];
    join(numerator: bigint, denominator: bigint): T;
    /** Whether elements grow longer in the course of an elimination. */
    readonly doGrow: boolean;
  };
  /** The least k for which any product of k elements without inverses is zero, if there is one. In a field it is 1. */
  readonly nilpotency?: number;
  /** For residues, those modulo each of the coprime factors of the modulus, if it has several. */
  coprimeParts?(): RingPart<T>[] | undefined;
  /** The factory and its arguments. Two rings with equal origins count as one ring. */
  readonly origin?: readonly unknown[];
}

/**
 * Freezes a ring with members that a spread copy does not get. Such a copy may change the arithmetic, and these members
 * would let an engine bypass it.
 */
export function builtIn<R extends object>(members: BuiltInMembers<unknown>, ring: R): R {
  for (const [key, value] of Object.entries(members)) Object.defineProperty(ring, key, { value });
  return Object.freeze(ring);
}

export function builtInMembersOf<T>(ring: Ring<T>): Partial<BuiltInMembers<T>> {
  return ring;
}

export function nameOf(ring: object): string {
  const { name } = ring as Partial<BuiltInMembers<unknown>>;
  return typeof name === 'string' ? name : 'a ring of your own';
}

export function noInverse(what: string, cause?: unknown): PathSumError {
  return new PathSumError(
    'NOT_INVERTIBLE',
    `${what} has no inverse; pass a nonsingular element.`,
    cause === undefined ? {} : { cause },
  );
}

export function isSameRing(a: unknown, b: unknown): boolean {
  const [first, second] = [a, b].map((ring) => (ring as Partial<BuiltInMembers<unknown>>).origin);
  return (
    a === b ||
    (Array.isArray(first) && Array.isArray(second) && first.every((part, k) => isSameRing(part, second[k])))
  );
}
