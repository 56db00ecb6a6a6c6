import { checkFinite } from './real.js';
import { builtIn, noInverse, type Ring } from './ring.js';

/**
 * The number re + i·im.
 * @category Rings
 */
export interface Complex {
  /** The real part. */
  readonly re: number;
  /** The imaginary part. */
  readonly im: number;
}

const norm = (a: Complex) => Math.max(Math.abs(a.re), Math.abs(a.im));

/** Math.hypot is slow, and needed only where the squares leave the range of doubles. */
export function modulus(re: number, im: number): number {
  const squared = re * re + im * im;
  if (squared > 1e-280 && squared < 1e280) return Math.sqrt(squared);
  return im === 0 ? Math.abs(re) : Math.hypot(re, im);
}

/**
 * Complex numbers in double precision.
 * @category Rings
 */
export const complexRing: Ring<Complex> = /* @__PURE__ */ builtIn<Ring<Complex>>(
  { name: 'complexRing', blocks: 'complex' },
  {
    zero: () => ({ re: 0, im: 0 }),
    one: () => ({ re: 1, im: 0 }),
    add: (a, b) => ({ re: a.re + b.re, im: a.im + b.im }),
    neg: (a) => ({ re: 0 - a.re, im: 0 - a.im }),
    mul: (a, b) => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re }),
    inv(a) {
      // Scaled first, so that the squares neither overflow nor underflow.
      const scale = norm(a);
      const [re, im] = [a.re / scale, a.im / scale];
      const factor = 1 / (re * re + im * im) / scale;
      if (!Number.isFinite(factor)) throw noInverse(`${a.re} + ${a.im}i`);
      return { re: re * factor, im: 0 - im * factor };
    },
    isZero: (a) => a.re === 0 && a.im === 0,
    norm: (a) => modulus(a.re, a.im),
    copy: (a) => ({ re: checkFinite(a?.re, 'Its re'), im: checkFinite(a.im, 'Its im') }),
    mulAdd: (c, a, b, sign) => ({
      re: (c?.re ?? 0) + sign * (a.re * b.re - a.im * b.im),
      im: (c?.im ?? 0) + sign * (a.re * b.im + a.im * b.re),
    }),
    commutative: true,
    conjugate: (a) => ({ re: a.re, im: 0 - a.im }),
    scale: (a, factor) => ({ re: a.re * factor, im: a.im * factor }),
  },
);
