import { checkFinite } from './real.js';
import { builtIn, noInverse, type Ring } from './ring.js';

/**
 * The number w + x·i + y·j + z·k, where i² = j² = k² = ijk = −1.
 * @category Rings
 */
export interface Quaternion {
  /** The real part. */
  readonly w: number;
  /** The coefficient of i. */
  readonly x: number;
  /** The coefficient of j. */
  readonly y: number;
  /** The coefficient of k. */
  readonly z: number;
}

const norm = (a: Quaternion) => Math.hypot(a.w, a.x, a.y, a.z);

/**
 * Quaternions in double precision: scalars that do not commute.
 * @category Rings
 */
export const quaternionRing: Ring<Quaternion> = /* @__PURE__ */ builtIn<Ring<Quaternion>>(
  { name: 'quaternionRing' },
  {
    zero: () => ({ w: 0, x: 0, y: 0, z: 0 }),
    one: () => ({ w: 1, x: 0, y: 0, z: 0 }),
    add: (a, b) => ({ w: a.w + b.w, x: a.x + b.x, y: a.y + b.y, z: a.z + b.z }),
    neg: (a) => ({ w: 0 - a.w, x: 0 - a.x, y: 0 - a.y, z: 0 - a.z }),
    mul: (a, b) => ({
      w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
      x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
      y: a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
      z: a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
    }),
    inv(a) {
      const length = norm(a);
      if (!Number.isFinite(length) || !Number.isFinite(1 / length))
        throw noInverse(`A quaternion of length ${length}`);
      const over = (part: number) => part / length / length;
      return { w: over(a.w), x: 0 - over(a.x), y: 0 - over(a.y), z: 0 - over(a.z) };
    },
    isZero: (a) => a.w === 0 && a.x === 0 && a.y === 0 && a.z === 0,
    norm,
    conjugate: (a) => ({ w: a.w, x: 0 - a.x, y: 0 - a.y, z: 0 - a.z }),
    scale: (a, factor) => ({ w: a.w * factor, x: a.x * factor, y: a.y * factor, z: a.z * factor }),
    copy: (a) => ({
      w: checkFinite(a?.w, 'Its w'),
      x: checkFinite(a.x, 'Its x'),
      y: checkFinite(a.y, 'Its y'),
      z: checkFinite(a.z, 'Its z'),
    }),
  },
);
