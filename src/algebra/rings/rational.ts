import Fraction from 'fraction.js';
import { invalidInput, show } from '../../core/errors.js';
import { builtIn, noInverse, type Ring } from './ring.js';

/**
 * An exact number: a fraction, a number, or text such as `'3/5'`, `'0.3'` or `'1e-3'`. A whole number stands for itself,
 * and any other double for its shortest decimal, so 0.1 is 1/10.
 * @category Rings
 */
export type RationalLike = Fraction | bigint | number | string;

/** 10 to a larger power would take seconds to write out. */
const MAX_EXPONENT = 100_000;

function fromText(text: string): Fraction | undefined {
  const [digits, exponent = '0', ...rest] = text.trim().replace(/^\+/, '').split(/e/i);
  // fraction.js reads a lone sign or point as 0.
  if (!/\d/.test(digits) || rest.length > 0 || !/^[+-]?\d+$/.test(exponent)) return undefined;
  if (Math.abs(Number(exponent)) > MAX_EXPONENT || (/e/i.test(text) && /[/:]/.test(digits))) return undefined;
  const power = 10n ** BigInt(Math.abs(Number(exponent)));
  return Number(exponent) < 0 ? new Fraction(digits).div(power) : new Fraction(digits).mul(power);
}

/** log(n / d), also where n and d are too large for doubles. */
function logRatio(n: bigint, d: bigint): number {
  const [top, bottom] = [n, d].map((x) => Math.max(0, 4 * x.toString(16).length - 64));
  return Math.log(Number(n >> BigInt(top)) / Number(d >> BigInt(bottom))) + (top - bottom) * Math.LN2;
}

export function toFraction(value: RationalLike): Fraction {
  try {
    if (typeof value === 'object') return new Fraction(value.s * value.n, value.d);
    // fraction.js would replace a double by a nearby fraction, so it gets the digits.
    const isText = typeof value === 'string' || (typeof value === 'number' && !Number.isInteger(value));
    const fraction = isText ? fromText(String(value)) : new Fraction(BigInt(value));
    if (fraction && typeof value !== 'boolean') return fraction;
  } catch {
    // Refused below.
  }
  throw invalidInput(
    `${show(value)} is not an exact number; pass a Fraction, a finite number or text like "3/5".`,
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
export const rationalRing: RationalRing = /* @__PURE__ */ builtIn<RationalRing>(
  {
    name: 'rationalRing',
    nilpotency: 1,
    fractions: {
      split: ({ s, n, d }: Fraction) => [s * n, d],
      join: (top, bottom) => new Fraction(top, bottom),
      doGrow: true,
    },
  },
  {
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
    commutative: true,
    polar: ({ s, n, d }) => ({ sign: new Fraction(s), log: logRatio(n, d) }),
  },
);
