import Fraction from 'fraction.js';
import { invalidInput, PathSumError, show } from '../../../core/errors.js';
import { type RationalLike, toFraction } from '../rational.js';
import { checkFinite } from '../real.js';
import { builtIn, noInverse, type Ring } from '../ring.js';
import { add, divideExactly, evaluate, format, gcd, multiply, type Polynomial } from './polynomial.js';

/** A double as the fraction that it is. */
function exactly(x: number): Fraction {
  let denominator = 1n;
  for (; !Number.isInteger(x); x *= 2) denominator *= 2n;
  return new Fraction(BigInt(x), denominator);
}

/** n / d as a double, also where n and d themselves are too large for one. */
function ratio(n: bigint, d: bigint): number {
  const shift = 80 + 4 * (d.toString(16).length - n.toString(16).length);
  const quotient = shift > 0 ? (n << BigInt(shift)) / d : n / (d << BigInt(-shift));
  return Number(quotient) * 2 ** -80 * 2 ** (80 - shift);
}

/**
 * A quotient of polynomials in lowest terms: an element of {@link rationalFunctionRing}.
 * @category Rings
 */
export interface RationalFunction {
  /** The name of the variable. */
  readonly variable: string;
  /** Whole coefficients, from the constant term up. */
  readonly numerator: readonly bigint[];
  /** Whole coefficients, from the constant term up. The first that is not zero is positive. */
  readonly denominator: readonly bigint[];
  /** The value at a number, computed exactly and then rounded. */
  evaluate(x: number): number;
  /** The exact value at an exact number. */
  evaluate(x: Fraction | bigint | string): Fraction;
  /** For example `(1 - r^2)/(1 - 2*r^2)`. */
  toString(): string;
}

class Quotient implements RationalFunction {
  readonly numerator: Polynomial;
  readonly denominator: Polynomial;

  /** The two have no common factor, unless the numerator is zero. */
  constructor(
    readonly variable: string,
    numerator: Polynomial,
    denominator: Polynomial,
  ) {
    const reduced = [numerator, numerator.length > 0 ? denominator : [1n]];
    const sign = (reduced[1].find((a) => a !== 0n) ?? 1n) < 0n ? -1n : 1n;
    [this.numerator, this.denominator] = reduced.map((p) => Object.freeze(p.map((a) => sign * a)));
    Object.freeze(this);
  }

  evaluate(x: number): number;
  evaluate(x: Fraction | bigint | string): Fraction;
  evaluate(x: RationalLike): Fraction | number {
    const at = typeof x === 'number' ? exactly(checkFinite(x, this.variable)) : toFraction(x);
    const degree = Math.max(this.numerator.length, this.denominator.length) - 1;
    const [n, d] = [this.numerator, this.denominator].map((p) => evaluate(p, at.s * at.n, at.d, degree));
    if (d === 0n)
      throw new PathSumError(
        'NOT_INVERTIBLE',
        `${this.variable} = ${String(x)} is a pole; pass another value.`,
      );
    return typeof x === 'number' ? ratio(n, d) : new Fraction(n, d);
  }

  toString(): string {
    const [top, bottom] = [this.numerator, this.denominator].map((p) => format(p, this.variable));
    if (bottom === '1') return top;
    return `${top.includes(' ') ? `(${top})` : top}/${/[ *]/.test(bottom) ? `(${bottom})` : bottom}`;
  }
}

/** Both without their greatest common divisor, and that divisor. */
function cancel(p: Polynomial, q: Polynomial): [Polynomial, Polynomial, Polynomial] {
  const common = gcd(p, q);
  return [divideExactly(p, common), divideExactly(q, common), common];
}

/**
 * The type of {@link rationalFunctionRing}.
 * @category Rings
 */
export interface RationalFunctionRing extends Ring<RationalFunction> {
  /** The variable itself. */
  readonly variable: RationalFunction;
  /** A constant. */
  of(value: RationalLike): RationalFunction;
}

/**
 * Quotients of polynomials over the rationals, in one variable: a path-sum over them is a closed form.
 *
 * @example
 * ```js
 * import { pathSum, rationalFunctionRing, RingMatrix } from 'pathsum';
 *
 * const ring = rationalFunctionRing('r');
 * const [one, r] = [ring.of(1), ring.variable];
 * String(pathSum(RingMatrix.fromRows(ring, [[one, r], [r, one]])).entry(1, 0)); // → '-r/(1 - r^2)'
 * ```
 * @category Rings
 */
export function rationalFunctionRing(name: string): RationalFunctionRing {
  if (typeof name !== 'string' || name === '')
    throw invalidInput(`The name of the variable is ${show(name)}; pass text such as "r".`);
  const quotient = (top: Polynomial, bottom: Polynomial) => new Quotient(name, top, bottom);
  const own = (a: RationalFunction) => {
    if (a instanceof Quotient && a.variable === name) return a;
    throw invalidInput(
      `The value is not a function of ${show(name)}; build it from ring.of and ring.variable.`,
    );
  };
  function of(value: RationalLike) {
    const { s, n, d } = toFraction(value);
    return quotient(n === 0n ? [] : [s * n], [d]);
  }
  return builtIn<RationalFunctionRing>(
    { name: `rationalFunctionRing(${show(name)})`, origin: [rationalFunctionRing, name] },
    {
      variable: quotient([0n, 1n], [1n]),
      of,
      zero: () => quotient([], [1n]),
      one: () => quotient([1n], [1n]),
      // Operands in lowest terms can share factors only crosswise, so those are cancelled before multiplying (Henrici).
      add(a, b) {
        const [left, right, shared] = cancel(own(a).denominator, own(b).denominator);
        const [top, rest] = cancel(add(multiply(a.numerator, right), multiply(b.numerator, left)), shared);
        return quotient(top, multiply(multiply(left, right), rest));
      },
      neg: (a) => quotient(multiply(own(a).numerator, [-1n]), a.denominator),
      mul(a, b) {
        const [[p, s], [r, q]] = [
          cancel(own(a).numerator, own(b).denominator),
          cancel(b.numerator, a.denominator),
        ];
        return quotient(multiply(p, r), multiply(q, s));
      },
      inv(a) {
        if (own(a).numerator.length === 0) throw noInverse('0');
        return quotient(a.denominator, a.numerator);
      },
      isZero: (a) => a.numerator.length === 0,
      copy: (a) => (typeof a === 'object' && !(a instanceof Fraction) ? own(a) : of(a)),
      commutative: true,
    },
  );
}
