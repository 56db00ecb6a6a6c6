import Fraction from 'fraction.js';
import { invalidInput, show } from '../errors.js';
import { noInverse, type Ring } from './ring.js';

/**
 * An exact number: a fraction, a whole number, or text such as `'3/5'` or `'0.3'`.
 * @category Rings
 */
export type RationalLike = Fraction | bigint | number | string;

export function toFraction(value: RationalLike): Fraction {
  try {
    if (typeof value === 'object') return new Fraction(value.s * value.n, value.d);
    // fraction.js would replace any other number by a nearby fraction.
    if (typeof value === 'number') return new Fraction(BigInt(value));
    if (value !== undefined) return new Fraction(value);
  } catch {
    // Refused below.
  }
  throw invalidInput(
    `${show(value)} is not an exact number; pass a Fraction, a whole number or text like "3/5".`,
  );
}

/**
 * The type of {@link rationalRing}.
 * @category Rings
 */
export interface RationalRing extends Ring<Fraction> {
  /** The fraction with this value. */
  of(value: RationalLike): Fraction;
}

/**
 * Exact fractions of any size, as fraction.js values.
 * @category Rings
 */
export const rationalRing: RationalRing = /* @__PURE__ */ Object.freeze<RationalRing>({
  of: toFraction,
  zero: () => new Fraction(0),
  one: () => new Fraction(1),
  add: (a, b) => a.add(b),
  neg: (a) => a.neg(),
  mul: (a, b) => a.mul(b),
  inv(a) {
    if (a.n === 0n) throw noInverse('0');
    return a.inverse();
  },
  isZero: (a) => a.n === 0n,
  copy: toFraction,
});
