import { checkLimit, checkList, checkOptions } from '../../core/arguments.js';
import { invalidInput, messageOf, PathSumError } from '../../core/errors.js';
import { checkRing, copyOf, divide, equals, mulAdd, shapeOf } from './defaults.js';
import type { Ring } from './ring.js';

/**
 * What {@link checkRingLaws} tests a ring on.
 * @category Rings
 */
export interface RingLawOptions<T> {
  /** A few elements; every triple is tried. Blocks must be square and of one size. At least one must be invertible. */
  samples: readonly T[];
  /** Your own equality. By default a − b must be zero, or small where the ring has a `norm`. */
  equals?: (a: T, b: T) => boolean;
  /** The error allowed in a ring with a `norm`, relative to the size of the operands. 1e-9 by default. */
  tolerance?: number;
}

/** A law holds if its two sides are equal, or it returns true. */
type Law<T> = [name: string, sides: (a: T, b: T, c: T) => [T, T] | boolean];

function lawsOf<T>(ring: Ring<T>, size: number, inverseOf: (a: T) => T | undefined): Law<T>[] {
  const [zero, one] = [() => ring.zero(size, size), () => ring.one(size)];
  const [add, mul, neg] = [ring.add.bind(ring), ring.mul.bind(ring), ring.neg.bind(ring)];
  const ifRegular = (a: T, sides: (inverse: T) => [T, T]) => {
    const inverse = inverseOf(a);
    return inverse === undefined || sides(inverse);
  };
  return [
    ['isZero(0) and not isZero(1)', () => ring.isZero(zero()) && !ring.isZero(one())],
    ['a + 0 = a', (a) => [add(a, zero()), a]],
    ['a + (−a) = 0', (a) => [add(a, neg(a)), zero()]],
    ['isZero(a) only if a = 0', (a) => !ring.isZero(a) || [add(a, one()), one()]],
    ['a + b = b + a', (a, b) => [add(a, b), add(b, a)]],
    ['(a + b) + c = a + (b + c)', (a, b, c) => [add(add(a, b), c), add(a, add(b, c))]],
    ['1·a = a', (a) => [mul(one(), a), a]],
    ['a·1 = a', (a) => [mul(a, one()), a]],
    ['(a·b)·c = a·(b·c)', (a, b, c) => [mul(mul(a, b), c), mul(a, mul(b, c))]],
    ['a·(b + c) = a·b + a·c', (a, b, c) => [mul(a, add(b, c)), add(mul(a, b), mul(a, c))]],
    ['(a + b)·c = a·c + b·c', (a, b, c) => [mul(add(a, b), c), add(mul(a, c), mul(b, c))]],
    ['inv(0) throws', () => inverseOf(zero()) === undefined],
    ['a·inv(a) = 1', (a) => ifRegular(a, (inverse) => [mul(a, inverse), one()])],
    ['inv(a)·a = 1', (a) => ifRegular(a, (inverse) => [mul(inverse, a), one()])],
    ['copy(a) = a', (a) => [copyOf(ring, a), a]],
    ['mulAdd(null, a, b, 1) = a·b', (a, b) => [mulAdd(ring, null, a, b, 1), mul(a, b)]],
    ['mulAdd(c, a, b, −1) = c − a·b', (a, b, c) => [mulAdd(ring, c, a, b, -1), add(c, neg(mul(a, b)))]],
    ['divide gives inv(a)', (a) => ifRegular(a, (inverse) => [divide(ring, a, null, null)[0], inverse])],
    ['divide gives inv(a)·b', (a, b) => ifRegular(a, () => [mul(a, divide(ring, a, b, null)[1] as T), b])],
    ['divide gives b·inv(a)', (a, b) => ifRegular(a, () => [mul(divide(ring, a, null, b)[2] as T, a), b])],
    ['a·b = b·a in a commutative ring', (a, b) => !ring.commutative || [mul(a, b), mul(b, a)]],
    ['scale(a, 2) = a + a', (a) => !ring.scale || [ring.scale(a, 2), add(a, a)]],
  ];
}

/** All that a value holds, as text. */
function snapshot(value: unknown): string {
  const seen = new Set<unknown>();
  return JSON.stringify(value, (_, part: unknown) => {
    if (typeof part === 'bigint' || (typeof part === 'number' && !Number.isFinite(part))) return String(part);
    if (typeof part !== 'object' || part === null) return part;
    if (seen.has(part)) return '…';
    seen.add(part);
    return part instanceof Map || part instanceof Set ? Array.from<unknown>(part) : part;
  });
}

function* tuples(count: number, length: number): Generator<number[]> {
  if (length === 0) yield [];
  else for (const head of tuples(count, length - 1)) for (let k = 0; k < count; k++) yield [...head, k];
}

/**
 * Tests a ring on sample elements: the ring axioms, inverses, the optional members, and that no operation changes
 * its operands. It needs no test framework.
 * @throws `INVALID_INPUT` naming the first law that fails and its operands, whose places in `samples` are the
 * error's `indices`.
 * @category Rings
 */
export function checkRingLaws<T>(ring: Ring<T>, options: RingLawOptions<T>): void {
  checkRing(ring);
  const samples = Array.from(
    checkList(checkOptions(options, ['samples', 'equals', 'tolerance']).samples, 'samples'),
  );
  const tolerance = checkLimit(options.tolerance ?? 1e-9, 'tolerance');
  if (samples.length === 0) throw invalidInput('samples is empty; pass a few elements of the ring.');
  const before = samples.map(snapshot);
  const inverseOf = (a: T) => {
    try {
      return ring.inv(a);
    } catch {
      return undefined;
    }
  };

  const faultOf = (sides: Law<T>[1], operands: T[]): string | undefined => {
    try {
      const result = sides(operands[0], operands[1], operands[2]);
      if (typeof result === 'boolean') return result ? undefined : 'does not hold';
      const scale = operands.reduce((product, x) => product * (1 + (ring.norm?.(x) ?? 0)), 1);
      const holds = options.equals ? options.equals(...result) : equals(ring, ...result, tolerance * scale);
      return holds ? undefined : 'does not hold';
    } catch (error) {
      return `throws "${messageOf(error)}"`;
    }
  };

  for (const [name, sides] of lawsOf(ring, shapeOf(ring, samples[0])[0], inverseOf)) {
    for (const indices of tuples(samples.length, sides.length)) {
      const operands = indices.map((k) => samples[k]);
      let fault = faultOf(sides, operands);
      if (indices.some((k) => snapshot(samples[k]) !== before[k])) fault = 'leaves an operand changed';
      if (!fault) continue;
      const named = indices.map((k, at) => `, ${'abc'[at]} = samples[${k}] = ${before[k].slice(0, 80)}`);
      const message = `The law "${name}" ${fault}${named.join('')}. Correct the ring; if it rounds, give it a norm.`;
      throw new PathSumError('INVALID_INPUT', message, { indices });
    }
  }
  if (samples.every((a) => inverseOf(a) === undefined))
    throw invalidInput('inv throws on every sample; correct it, or add an invertible sample.');
}
