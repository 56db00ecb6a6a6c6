// The optional members of a ring, each with its default in terms of the required ones.
import { invalidInput, show } from '../../core/errors.js';
import { bytesOfEach } from '../kernels/object-heap.js';
import type { Ring, SignedLog } from './ring.js';

const REQUIRED = ['zero', 'one', 'add', 'neg', 'mul', 'inv', 'isZero'] as const;
// prettier-ignore
const OPTIONAL = [
  'copy', 'equals', 'conjugate', 'polar', 'norm', 'partNorms', 'scale', 'shape', 'zeroLike', 'toRows', 'fromRows', 'join',
  'slice', 'mulAdd', 'divide', 'recycle',
] as const;
const SCALAR = [1, 1] as const;

export function checkRing<T>(ring: Ring<T>): Ring<T> {
  const missing = REQUIRED.filter((name) => typeof ring?.[name] !== 'function');
  if (missing.length > 0)
    throw invalidInput(`The ring is ${show(ring)} without ${missing.join(', ')}; give it these functions.`);
  const wrong = OPTIONAL.find((name) => typeof (ring[name] ?? checkRing) !== 'function');
  if (wrong)
    throw invalidInput(
      `The ring's ${wrong} is ${show((ring as unknown as Record<string, unknown>)[wrong])}; make it a function, or leave it out.`,
    );
  if (ring.scalars && !(ring.toRows && ring.fromRows && ring.shape))
    throw invalidInput('The ring names its scalars; give it shape, toRows and fromRows too.');
  return ring;
}

/** A plain object with the members of a ring, which may be an instance of a class. */
export function membersOfRing<T>(ring: Ring<T>): Ring<T> {
  const bound = [...REQUIRED, ...OPTIONAL].map((name) => [
    name,
    (ring[name] as (() => T) | undefined)?.bind(ring),
  ]);
  return { ...(Object.fromEntries(bound) as Ring<T>), epsilon: ring.epsilon, commutative: ring.commutative };
}

/** a + b, where null is zero. */
export function addOrNull<T>(ring: Ring<T>, a: T | null, b: T | null): T | null {
  return a === null ? b : b === null ? a : ring.add(a, b);
}

/** The norm of an element of a ring that rounds, where null is zero. */
export function sizeOf<T>(ring: Ring<T>, a: T | null): number {
  return a === null ? 0 : ring.norm!(a);
}

/**
 * Whether the elements may stand for blocks or operators that the engines cannot look into. An entry off the diagonal
 * may then be rectangular, so it is a pivot only as a last resort.
 */
export function isOpaque<T>(ring: Ring<T>): boolean {
  return !!ring.shape || !(ring.commutative || ring.norm);
}

export function shapeOf<T>(ring: Ring<T>, a: T): readonly [number, number] {
  return ring.shape ? ring.shape(a) : SCALAR;
}

/** About the least that a new element takes of the heap. */
export function bytesOfZero<T>(ring: Ring<T>, rows = 1, columns = 1): number {
  return bytesOfEach(() => ring.zero(rows, columns));
}

export function copyOf<T>(ring: Ring<T>, a: T): T {
  return ring.copy ? ring.copy(a) : a;
}

export function zeroLike<T>(ring: Ring<T>, a: T, b: T): T {
  return ring.zeroLike ? ring.zeroLike(a, b) : ring.zero(shapeOf(ring, a)[0], shapeOf(ring, b)[1]);
}

export function mulAdd<T>(ring: Ring<T>, c: T | null, a: T, b: T, sign: 1 | -1): T {
  if (ring.mulAdd) return ring.mulAdd(c, a, b, sign);
  const term = sign > 0 ? ring.mul(a, b) : ring.neg(ring.mul(a, b));
  return c === null ? term : ring.add(c, term);
}

export function divide<T>(ring: Ring<T>, a: T, b: T | null, c: T | null): [T, T | null, T | null] {
  if (ring.divide) return ring.divide(a, b, c);
  const inverse = ring.inv(a);
  return [inverse, b === null ? null : ring.mul(inverse, b), c === null ? null : ring.mul(c, inverse)];
}

export function epsilonOf<T>(ring: Ring<T>): number {
  return ring.epsilon ?? Number.EPSILON;
}

/** A double as an element: its binary digits, by doubling and adding. */
function constant<T>(ring: Ring<T>, size: number, value: number): T {
  let exponent = 0;
  for (; !Number.isInteger(value); value *= 2) exponent++;
  const one = ring.one(size);
  const whole = (digits: string) =>
    Array.from(digits).reduce(
      (sum, digit) => (digit === '1' ? ring.add(ring.add(sum, sum), one) : ring.add(sum, sum)),
      ring.zero(size, size),
    );
  const magnitude = ring.mul(whole(Math.abs(value).toString(2)), ring.inv(whole('1' + '0'.repeat(exponent))));
  return value < 0 ? ring.neg(magnitude) : magnitude;
}

/** a·factor, in a ring with a norm. */
export function scaled<T>(ring: Ring<T>, a: T, factor: number): T {
  if (factor === 1) return a;
  return ring.scale ? ring.scale(a, factor) : ring.mul(a, constant(ring, shapeOf(ring, a)[1], factor));
}

export function equals<T>(ring: Ring<T>, a: T, b: T, tolerance: number): boolean {
  if (ring.equals) return ring.equals(a, b, tolerance);
  const difference = ring.add(a, ring.neg(b));
  return ring.norm ? ring.norm(difference) <= tolerance : ring.isZero(difference);
}

/** Refuses operands whose shapes do not allow `operation`. */
export function checkFit(
  fits: boolean,
  operation: string,
  a: readonly [number, number],
  b: readonly [number, number],
): void {
  if (!fits)
    throw invalidInput(
      `Cannot ${operation} blocks of ${a.join('×')} and ${b.join('×')}; pass sizes that fit.`,
    );
}

export function checkSquareBlock([rows, columns]: readonly [number, number]): void {
  if (rows !== columns) throw invalidInput(`Cannot invert a block of ${rows}×${columns}; pass a square one.`);
}

export function polarOf<T>(ring: Ring<T>, a: T): SignedLog<T> {
  if (ring.polar) return ring.polar(a);
  const size = ring.norm?.(a);
  if (size) return { sign: scaled(ring, a, 1 / size), log: Math.log(size) };
  throw invalidInput('The elements of this ring have no size to take the logarithm of; use determinant.');
}
