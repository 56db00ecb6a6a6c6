import { expect } from 'vitest';
import { PathSumError } from '../../src/index.js';

export const flat = (x) => (typeof x === 'number' ? [x] : Array.from(x.to2DArray?.() ?? x).flatMap(flat));

/**
 * Each value within `tolerance` of its own expected size plus `floor`. An expected zero needs some floor, so by default
 * that is a thousandth of the largest expected size.
 */
export function expectClose(actual, expected, tolerance = 1e-10, floor = undefined) {
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  floor ??= b.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) / 1000;
  const wrong = b.findIndex((value, k) => !(Math.abs(a[k] - value) <= tolerance * (Math.abs(value) + floor)));
  expect(wrong, `Value ${wrong} is ${a[wrong]}, not ${b[wrong]}.`).toBe(-1);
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
