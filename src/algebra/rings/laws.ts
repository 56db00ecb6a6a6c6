import { checkLimit, checkList, checkOptions } from '../../core/arguments.js';
import { invalidInput, messageOf, PathSumError } from '../../core/errors.js';
import { checkRing } from './checks.js';
import { resolve, type ResolvedRing } from './resolved.js';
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

function lawsOf<T>(
  ring: ResolvedRing<T>,
  size: number,
  inverseOf: (a: T) => T | undefined,
  isNegligible: (error: T, beside: T) => boolean,
): Law<T>[] {
  const [zero, one] = [() => ring.zero(size, size), () => ring.one(size)];
  const { add, mul, neg } = ring;
  const ifInvertible = (a: T, sides: (inverse: T) => [T, T]) => {
    const inverse = inverseOf(a);
    return inverse === undefined || sides(inverse);
  };
  const isSame = (a: T, b: T) => snapshot(a) === snapshot(b);
  const cancels = (a: T) => isNegligible(add(a, neg(a)), a);

  const { conjugate, toRows, fromRows, join, slice } = ring;
  return [
    ['isZero(0) and not isZero(1)', () => ring.isZero(zero()) && !ring.isZero(one())],
    // By default equality is a test of a + (−b), so these come before the laws that rely on it.
    ['norm(0) = 0 and norm(1) > 0', () => !ring.norm || (ring.norm(zero()) === 0 && ring.norm(one()) > 0)],
    ['norm(a) ≥ 0', (a) => !ring.norm || ring.norm(a) >= 0],
    ['equals(a, a)', (a) => !ring.given.equals || ring.equals(a, a, 0)],
    ['not equals(0, 1)', () => !ring.given.equals?.(zero(), one(), 0)],
    ['a + 0 = a', (a) => isSame(add(a, zero()), ring.copy(a)) || cancels(a)],
    ['a + (−a) = 0', cancels],
    ['a + 0 = a', (a) => [add(a, zero()), a]],

    ['isZero(a) only if a = 0', (a) => !ring.isZero(a) || [add(a, one()), one()]],
    ['a + b = b + a', (a, b) => [add(a, b), add(b, a)]],
    ['(a + b) + c = a + (b + c)', (a, b, c) => [add(add(a, b), c), add(a, add(b, c))]],
    ['1·a = a', (a) => [mul(one(), a), a]],
    ['a·1 = a', (a) => [mul(a, one()), a]],
    ['(a·b)·c = a·(b·c)', (a, b, c) => [mul(mul(a, b), c), mul(a, mul(b, c))]],
    ['a·(b + c) = a·b + a·c', (a, b, c) => [mul(a, add(b, c)), add(mul(a, b), mul(a, c))]],
    ['(a + b)·c = a·c + b·c', (a, b, c) => [mul(add(a, b), c), add(mul(a, c), mul(b, c))]],
    ['inv(0) throws', () => inverseOf(zero()) === undefined],
    ['isZero(a) only if a has no inverse', (a) => !ring.isZero(a) || inverseOf(a) === undefined],
    ['a·inv(a) = 1', (a) => ifInvertible(a, (inverse) => [mul(a, inverse), one()])],
    ['inv(a)·a = 1', (a) => ifInvertible(a, (inverse) => [mul(inverse, a), one()])],
    ['copy(a) = a', (a) => [ring.copy(a), a]],
    ['mulAdd(null, a, b, 1) = a·b', (a, b) => [ring.mulAdd(null, a, b, 1), mul(a, b)]],
    ['mulAdd(c, a, b, −1) = c − a·b', (a, b, c) => [ring.mulAdd(c, a, b, -1), add(c, neg(mul(a, b)))]],
    ['divide gives inv(a)', (a) => ifInvertible(a, (inverse) => [ring.divide(a, null, null)[0], inverse])],
    ['divide gives inv(a)·b', (a, b) => ifInvertible(a, () => [mul(a, ring.divide(a, b, null)[1] as T), b])],
    ['divide gives b·inv(a)', (a, b) => ifInvertible(a, () => [mul(ring.divide(a, null, b)[2] as T, a), b])],
    ['a·b = b·a in a commutative ring', (a, b) => !ring.commutative || [mul(a, b), mul(b, a)]],
    ['scale(a, 2) = a + a', (a) => !ring.given.scale || [ring.scale(a, 2), add(a, a)]],
    [
      'conjugate(a·b) = conjugate(b)·conjugate(a)',
      (a, b) => !conjugate || [conjugate(mul(a, b)), mul(conjugate(b), conjugate(a))],
    ],
    ['fromRows(toRows(a)) = a', (a) => !toRows || !fromRows || [fromRows(toRows(a)), a]],
    [
      'slice(join([[a, b]])) = b',
      (a, b) => !join || !slice || [slice(join([[a, b]]), 0, size, size, size), b],
    ],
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
  checkLaws(resolve(checkRing(ring)), options);
}

function checkLaws<T>(ring: ResolvedRing<T>, options: RingLawOptions<T>): void {
  const samples = Array.from(
    checkList(checkOptions(options, ['samples', 'equals', 'tolerance']).samples, 'samples'),
  );
  const tolerance = checkLimit(options.tolerance ?? 1e-9, 'tolerance');
  if (samples.length === 0) throw invalidInput('samples is empty; pass a few elements of the ring.');
  const before = samples.map(snapshot);
  let inverseError: unknown;
  const inverseOf = (a: T) => {
    try {
      return ring.inv(a);
    } catch (error) {
      inverseError = error;
      return undefined;
    }
  };

  let cause: unknown;
  const faultOf = (sides: Law<T>[1], operands: T[]): string | undefined => {
    try {
      const result = sides(operands[0], operands[1], operands[2]);
      if (typeof result === 'boolean') return result ? undefined : 'does not hold';
      const scale = operands.reduce((product, x) => product * (1 + (ring.norm?.(x) ?? 0)), 1);
      const holds = options.equals ? options.equals(...result) : ring.equals(...result, tolerance * scale);
      return holds ? undefined : 'does not hold';
    } catch (error) {
      return `throws "${messageOf((cause = error))}"`;
    }
  };

  const [size] = ring.shapeOf(samples[0]);
  const isNegligible = (error: T, beside: T) => {
    const [zero, allowed] = [ring.zero(size, size), tolerance * (1 + (ring.norm?.(beside) ?? 0))];
    if (options.equals || ring.given.equals)
      return options.equals?.(error, zero) ?? ring.equals(error, zero, allowed);
    return ring.norm ? ring.norm(error) <= allowed : ring.isZero(error);
  };

  for (const [name, sides] of lawsOf(ring, size, inverseOf, isNegligible)) {
    for (const indices of tuples(samples.length, sides.length)) {
      const operands = indices.map((k) => samples[k]);
      let fault = faultOf(sides, operands);
      if (indices.some((k) => snapshot(samples[k]) !== before[k])) fault = 'leaves an operand changed';
      if (!fault) continue;
      const named = indices.map((k, at) => `, ${'abc'[at]} = samples[${k}] = ${before[k].slice(0, 80)}`);
      const message = `The law "${name}" ${fault}${named.join('')}. Correct the ring; if it rounds, give it a norm.`;
      throw new PathSumError('INVALID_INPUT', message, { indices, cause });
    }
  }
  if (samples.every((a) => inverseOf(a) === undefined))
    throw new PathSumError(
      'INVALID_INPUT',
      `inv throws on every sample, last "${messageOf(inverseError)}"; correct it, or add an invertible sample.`,
      { cause: inverseError },
    );
}
