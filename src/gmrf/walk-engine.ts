import { scale } from '../dense/vector.js';
import type { Engine } from './engine.js';

/**
 * A random walk that starts at zero is white noise summed `order` times. The condition of its precision grows as
 * size^(2·order), which no factorization survives for long; the sums lose nothing.
 */
export function walkEngine(size: number, order: number, precision: number): Engine {
  const sumUp = (x: Float64Array, factor: number) => {
    x.fill(0, 0, order);
    for (let pass = 0; pass < order; pass++) for (let i = 1; i < size; i++) x[i] += x[i - 1];
    return scale(x, factor);
  };
  return {
    pins: order === 1 ? [0] : [0, 1],
    solve(b) {
      const x = b.slice();
      for (let pass = 0; pass < order; pass++) for (let i = size - 2; i >= 0; i--) x[i] += x[i + 1];
      return sumUp(x, 1 / precision);
    },
    // The sum of the squared weights: i ones, or 1, 2, …, i − 1.
    diagonal: () =>
      new Float64Array(size).map((_, i) => (order === 1 ? i : ((i - 1) * i * (2 * i - 1)) / 6) / precision),
    logDeterminant: () => (size - order) * Math.log(precision),
    colour: (noise) => sumUp(noise, 1 / Math.sqrt(precision)),
  };
}
