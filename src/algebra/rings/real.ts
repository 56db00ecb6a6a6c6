import { invalidInput, show } from '../../core/errors.js';
import { builtIn, noInverse, type Ring } from './ring.js';

export function checkFinite(value: number, name: string): number {
  if (Number.isFinite(value)) return value;
  throw invalidInput(`${name} is ${show(value)}; pass a finite number.`);
}

/**
 * Double-precision numbers.
 * @category Rings
 */
export const realRing: Ring<number> = /* @__PURE__ */ builtIn<Ring<number>>(
  { name: 'realRing', blocks: 'real' },
  {
    zero: () => 0,
    one: () => 1,
    add: (a, b) => a + b,
    neg: (a) => 0 - a,
    mul: (a, b) => a * b,
    inv(a) {
      if (!Number.isFinite(1 / a) || !Number.isFinite(a)) throw noInverse(String(a));
      return 1 / a;
    },
    isZero: (a) => a === 0,
    norm: (a) => Math.abs(a),
    copy: (a) => checkFinite(a, 'The value'),
    mulAdd: (c, a, b, sign) => (c ?? 0) + sign * a * b,
    commutative: true,
    scale: (a, factor) => a * factor,
    polar: (a) => ({ sign: Math.sign(a), log: Math.log(Math.abs(a)) }),
  },
);
