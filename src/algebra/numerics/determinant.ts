import { invalidInput, PathSumError } from '../../core/errors.js';
import { nearestPowerOfTwo } from '../dense/vector.js';
import type { ResolvedRing } from '../rings/resolved.js';
import type { SignedLog } from '../rings/ring.js';
import type { Scales } from './scaling.js';

export function checkCommutative<T>(ring: ResolvedRing<T>): void {
  if (ring.commutative) return;
  throw invalidInput(
    'A determinant needs entries that commute, or it would depend on the order of the pivots. If your ring does commute, give it commutative: true; if its elements are blocks, name their scalars.',
  );
}

/** Whether the permutation that takes `from[k]` to `to[k]` is odd. */
export function isOdd(from: ArrayLike<number>, to: ArrayLike<number>): boolean {
  const next = new Int32Array(from.length);
  for (let k = 0; k < from.length; k++) next[from[k]] = to[k];
  let exchanges = 0;
  for (let k = 0; k < next.length; k++)
    for (let j; (j = next[k]) !== k; exchanges++) [next[k], next[j]] = [next[j], j];
  return exchanges % 2 === 1;
}

/** A copy of a determinant. Its value is kept in range, but parts that `norm` leaves out may have overflowed. */
export function checkDerivatives<T>(ring: ResolvedRing<T>, determinant: T): T {
  if (ring.partNorms?.(determinant).every(Number.isFinite) ?? true) return ring.copy(determinant);
  const message =
    'A derivative of the determinant overflows; rescale the derivatives, or use signedLogDeterminant.';
  throw new PathSumError('LIMIT_EXCEEDED', message, { reason: 'overflow' });
}

/** A product of pivots. In a ring that rounds, it keeps its power of two apart, so that it cannot overflow. */
export class Determinant<T> {
  #mantissa: T;
  #exponent = 0;

  constructor(private readonly ring: ResolvedRing<T>) {
    checkCommutative(ring);
    this.#mantissa = ring.one(1);
  }

  times(pivot: T): void {
    this.#mantissa = this.#nearOne(this.ring.mul(this.#mantissa, this.#nearOne(pivot)));
  }

  negate(): void {
    this.#mantissa = this.ring.neg(this.#mantissa);
  }

  /** Turns the determinant of R·J·C into that of J. */
  unscale({ rowScale, columnScale }: Scales): void {
    for (const scale of [rowScale, columnScale])
      for (const factor of scale) this.#exponent -= Math.round(Math.log2(factor));
  }

  #nearOne(a: T): T {
    const size = this.ring.norm?.(a) ?? 1;
    if (size > 2 ** -16 && size < 2 ** 16) return a;
    const power = nearestPowerOfTwo(size);
    this.#exponent += Math.round(Math.log2(power));
    return this.ring.scale(a, 1 / power);
  }

  value(): T {
    const { ring } = this;
    const bits = this.#exponent + Math.log2(ring.norm?.(this.#mantissa) ?? 1);
    const first = this.#exponent >> 1;
    if (bits > -1022 && bits < 1024)
      return checkDerivatives(
        ring,
        ring.scale(ring.scale(this.#mantissa, 2 ** first), 2 ** (this.#exponent - first)),
      );
    const message = `The determinant is about 1e${Math.round(bits * Math.log10(2))}, beyond the range of doubles; use signedLogDeterminant.`;
    throw new PathSumError('LIMIT_EXCEEDED', message, { reason: 'overflow' });
  }

  signedLog(): SignedLog<T> {
    const polar = this.ring.polar(checkDerivatives(this.ring, this.#mantissa));
    checkDerivatives(this.ring, polar.sign);
    return { ...polar, log: polar.log + this.#exponent * Math.LN2 };
  }
}
