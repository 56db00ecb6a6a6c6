// Dekker, "A Floating-Point Technique for Extending the Available Precision"; Hida, Li and Bailey, "Library for
// Double-Double and Quad-Double Arithmetic".
import { PathSumError } from '../../core/errors.js';
import { DOUBLE_DOUBLE_EPSILON, productError, sumError } from '../kernels/rounding-errors.js';
import { checkFinite } from './real.js';
import { builtIn, noInverse, type Ring } from './ring.js';

/**
 * The number hi + lo, where `hi` is the double nearest to it.
 * @category Rings
 */
export interface DoubleDouble {
  /** The first 16 digits. */
  readonly hi: number;
  /** The next 16. */
  readonly lo: number;
}

/**
 * The type of {@link doubleDoubleRing}.
 * @category Rings
 */
export interface DoubleDoubleRing extends Ring<DoubleDouble> {
  /** Exactly this double. */
  of(value: number): DoubleDouble;
}

/** Below this, `lo` is under the normal range and has lost its digits. */
const SMALLEST_ACCURATE = 2 ** -969;

function outOfRange(what: string): PathSumError {
  return new PathSumError('LIMIT_EXCEEDED', `A double-double result ${what}; rescale the input.`, {
    reason: 'overflow',
  });
}

function normalized(large: number, small: number): DoubleDouble {
  const hi = large + small;
  if (!Number.isFinite(hi)) throw outOfRange('overflows');
  return { hi, lo: small - (hi - large) + 0 };
}

/** Accurate relative to the sum, also where the terms cancel. */
function add(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const [high, low] = [a.hi + b.hi, a.lo + b.lo];
  const carry = sumError(a.hi, b.hi, high) + low;
  const sum = high + carry;
  return normalized(sum, sumError(high, carry, sum) + sumError(a.lo, b.lo, low));
}

function times(a: DoubleDouble, hi: number, lo: number): DoubleDouble {
  const product = a.hi * hi;
  return normalized(product, productError(a.hi, hi, product) + (a.hi * lo + a.lo * hi));
}

function checkUnderflow(result: DoubleDouble, isZero: boolean): DoubleDouble {
  if (isZero || Math.abs(result.hi) >= SMALLEST_ACCURATE) return result;
  throw outOfRange('is below 2e-292, where it cannot have 32 digits');
}

/**
 * Numbers of about 32 digits, as the sum of two doubles. A result that overflows is `LIMIT_EXCEEDED`, and so is one of
 * `mul` or `inv` below 2e-292, which cannot have its digits. `mulAdd` lets a term fade to zero, as doubles do.
 *
 * @example
 * ```js
 * import { doubleDoubleRing as ring } from 'pathsum';
 *
 * ring.add(ring.add(ring.of(1e20), ring.of(1)), ring.of(-1e20)).hi; // → 1
 * ```
 * @category Rings
 */
export const doubleDoubleRing: DoubleDoubleRing = /* @__PURE__ */ builtIn<DoubleDoubleRing>(
  { name: 'doubleDoubleRing', blocks: 'double-double' },
  {
    of: (value) => ({ hi: checkFinite(value, 'The value'), lo: 0 }),
    zero: () => ({ hi: 0, lo: 0 }),
    one: () => ({ hi: 1, lo: 0 }),
    add,
    neg: (a) => ({ hi: 0 - a.hi, lo: 0 - a.lo }),
    mul: (a, b) => checkUnderflow(times(a, b.hi, b.lo), a.hi === 0 || b.hi === 0),
    inv(a) {
      if (a.hi === 0) throw noInverse('0');
      // One step of Newton's method: 1/a = r + r·(1 − r·a).
      const rough = 1 / a.hi;
      const { hi, lo } = times(a, rough, 0);
      return checkUnderflow(normalized(rough, rough * (1 - hi - lo)), false);
    },
    isZero: (a) => a.hi === 0,
    norm: (a) => Math.abs(a.hi),
    copy(a) {
      if (typeof a === 'number') return doubleDoubleRing.of(a);
      const hi = checkFinite(a?.hi, 'Its hi') + checkFinite(a.lo, 'Its lo');
      return { hi: checkFinite(hi, 'Its sum'), lo: sumError(a.hi, a.lo, hi) + 0 };
    },
    mulAdd(c, a, b, sign) {
      const term = times(a, sign * b.hi, sign * b.lo);
      return c ? add(c, term) : term;
    },
    commutative: true,
    epsilon: DOUBLE_DOUBLE_EPSILON,
    scale: (a, factor) => times(a, factor, 0),
    polar: ({ hi, lo }) => ({ sign: { hi: Math.sign(hi), lo: 0 }, log: Math.log(Math.abs(hi)) + lo / hi }),
  },
);
