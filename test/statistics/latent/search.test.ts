// The search for parameters, on functions whose maxima are known.
import { expect, test } from 'vitest';
import { Search } from '../../../src/statistics/latent/search.js';
import { expectClose } from '../../support/assertions.js';

/** Searches from `start`. The function gives its value and its gradient, or nothing where it cannot be computed. */
function maximize(f, start, maxIterations = 200) {
  const pointAt = (coordinates) => {
    const [value, ...gradient] = f(...coordinates) ?? [];
    const derivatives = () => ({
      gradient: Float64Array.from(gradient),
      curvatures: coordinates.map(() => 1),
    });
    return value === undefined ? undefined : { coordinates, value, derivatives };
  };
  return new Search(pointAt(Float64Array.from(start)), pointAt).run(maxIterations, () => undefined);
}

const valley = (x, y) => [
  -((1 - x) ** 2) - 100 * (y - x * x) ** 2,
  2 * (1 - x) + 400 * x * (y - x * x),
  -200 * (y - x * x),
];

test('a quadratic gives its top and the standard errors of its curvature', () => {
  // The negative Hessian is [[4, 1], [1, 3]], whose inverse has the diagonal 3/11, 4/11.
  const { point, failure, standardError } = maximize(
    (x, y) => [-2 * x * x - x * y - 1.5 * y * y + 6 * x + 7 * y, 6 - 4 * x - y, 7 - x - 3 * y],
    [9, -9],
  );
  expect(failure).toBeUndefined();
  expectClose(point.coordinates, [1, 2], 1e-4);
  expectClose(
    [standardError(Float64Array.of(1, 0)), standardError(Float64Array.of(0, 1))],
    [3 / 11, 4 / 11].map(Math.sqrt),
    1e-6,
  );
});

test("it follows Rosenbrock's valley, and says when its steps run out", () => {
  expectClose(maximize(valley, [-1.2, 1]).point.coordinates, [1, 1], 1e-3);
  expect(maximize(valley, [-1.2, 1], 3)).toMatchObject({ iterations: 3, failure: { kind: 'iterations' } });
});

test('a coordinate that is best at infinity is held there', () => {
  const { point, held, failure } = maximize(
    (x, y) => [-Math.exp(-x) - (y - 2) ** 2, Math.exp(-x), 4 - 2 * y],
    [0, 0],
  );
  expect([held, failure]).toEqual([[0], undefined]);
  expect(point.value).toBeGreaterThan(-1e-6);
});

test('a function with no maximum, and one that ends on a slope, are failures', () => {
  expect(maximize((x) => [x, 1], [0]).failure.kind).toBe('unbounded');
  expect(maximize((x) => (x < 5 ? [x, 1] : undefined), [0]).failure.kind).toBe('stalled');
});

test('a held coordinate ends within 1e-6 of its limit, although another has steepened its slope', () => {
  const { point, held } = maximize(
    (x, y) => {
      const tail = Math.exp(2 * y - x);
      return [-tail - (y - 3) ** 4 / 50, tail, -2 * tail - 0.08 * (y - 3) ** 3];
    },
    [0, -2],
  );
  expect(held).toEqual([0]);
  expect(point.value).toBeGreaterThan(-1e-6);
});
