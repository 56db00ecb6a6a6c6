import { expect } from 'vitest';
import { PathSumError } from '../../src/index.js';

export const flat = (x) => (typeof x === 'number' ? [x] : Array.from(x.to2DArray?.() ?? x).flatMap(flat));

/** Equal up to `tolerance` times the largest expected magnitude, or times `floor` if that is larger. */
export function expectClose(actual, expected, tolerance = 1e-10, floor = 0) {
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  const scale = b.reduce((largest, value) => Math.max(largest, Math.abs(value)), floor);
  const error = a.reduce((largest, value, k) => Math.max(largest, Math.abs(value - b[k])), 0);
  expect(error).toBeLessThanOrEqual(tolerance * scale);
}

export function expectRefusal(action, code, message = /./) {
  let error;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(PathSumError);
  expect(error.message).toMatch(message);
  expect(error.code).toBe(code);
  return error;
}
