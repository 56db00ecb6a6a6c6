// What a result must meet. It passes if its error is small in itself, or if rounding the entries of J would cause as much.
import type { ResolvedRing } from '../rings/resolved.js';

/** A stable method acts like a change of each entry of J by up to this many ε. */
export const STABLE_ROUNDINGS = 1e3;

/**
 * A relative error that is small in itself: a little over half of the digits, which is 1e-9 in doubles. Stable elimination
 * of a large indefinite matrix comes within a few digits of this, and a stronger way takes many times as long.
 */
export function smallErrorOf<T>(ring: ResolvedRing<T>): number {
  return Math.sqrt(ring.epsilon) / 16;
}

/** Where rounding could leave an entry of an inverse fewer than six digits, it is computed with more, or refused. */
export const MAX_ERROR = 1e-6;
