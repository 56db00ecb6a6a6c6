import { Block, Determinant, realRing, realVector, resolve, scale } from '../../algebra/index.js';
import { checkChoice, checkOptions, checkSize, checkVector } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { Assembly } from '../arithmetic/sparse.js';
import type { ModelFactor } from '../gmrf/engines.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import type { Specification } from '../gmrf/specification.js';
import type { Term } from '../gmrf/terms.js';
import { prior, type PriorOptions, sampled, slidingRows, wholeSquares } from './prior.js';

/**
 * A random walk that starts at zero is white noise summed `order` times. The condition of its precision grows as
 * size^(2·order), which no factorization survives for long; the sums lose nothing.
 */
function closedForm(size: number, order: number, precision: number): Specification['closedForm'] {
  const sumUp = ({ data, columns }: Block, factor: number) => {
    data.fill(0, 0, order * columns);
    for (let pass = 0; pass < order; pass++)
      for (let at = columns; at < data.length; at++) data[at] += data[at - columns];
    return new Block(size, columns, scale(data, factor));
  };
  const factor: ModelFactor = {
    solve: (vectors) =>
      vectors.map((b) => {
        const x = b.parts![0].slice();
        for (let pass = 0; pass < order; pass++) for (let i = size - 2; i >= 0; i--) x[i] += x[i + 1];
        return realVector(sumUp(new Block(size, 1, x), 1 / precision).data);
      }),
    // It has no `holding`, so only its diagonal is asked for: the sum of the squared weights, i ones or 1, 2, …, i − 1.
    entriesOn: () => ({
      values: realVector(
        new Float64Array(size).map((_, i) => (order === 1 ? i : ((i - 1) * i * (2 * i - 1)) / 6) / precision),
      ),
    }),
    determinant() {
      const determinant = new Determinant(resolve(realRing));
      for (let i = order; i < size; i++) determinant.times(precision);
      return determinant;
    },
    correlate: (noise) => sumUp(noise, 1 / Math.sqrt(precision)),
  };
  // The roundings of a running sum add up like a walk themselves.
  return { grounded: order === 1 ? [0] : [0, 1], factor, error: Number.EPSILON * (4 + Math.sqrt(size)) };
}

/**
 * The changes of level or of slope, each with a variance in proportion to the length that it stands for (Lindgren and
 * Rue, "On the Second-Order Random Walk Model for Irregular Locations").
 */
function unevenTerm(positions: Float64Array, order: number): Term {
  const bad = positions.findIndex((position, i) => i > 0 && !(position > positions[i - 1]));
  if (bad >= 0)
    throw invalidInput(
      `positions[${bad}] is ${positions[bad]}, after ${positions[bad - 1]}; pass each position once, in ascending order.`,
    );
  const differences = new Assembly();
  const factors = new Float64Array(positions.length - order).map((_, i) => {
    const [first, second] = [positions[i + 1] - positions[i], positions[i + order] - positions[i + 1]];
    // The shorter step is taken from the rounded sum, so that a row adds up to exactly 0.
    const span = first + second;
    const weights =
      order === 1 ? [-1, 1] : first < second ? [second, -span, span - second] : [span - first, -span, first];
    weights.forEach((weight, k) => differences.add(i, i + k, weight));
    return order === 1 ? 1 / first : 2 / span / (first * second) ** 2;
  });
  return { rows: differences.build(factors.length, positions.length), factors };
}

/**
 * A sequence whose differences of the given order are white noise. Its density is constant along constants, and for order 2
 * along lines.
 *
 * @example
 * ```js
 * import { randomWalk } from 'pathsum';
 *
 * randomWalk(3, { positions: [0, 1, 4] }).condition({ indices: [0, 2], values: [0, 8] }).mean(); // → [2]
 * ```
 * @category Models
 */
export function randomWalk(
  size: number,
  options: PriorOptions & {
    /** 1 by default. */
    order?: 1 | 2;
    /** The time or place of each variable, ascending; 0, 1, 2, … by default. */
    positions?: ArrayLike<number>;
  } = {},
): Gmrf {
  const order = checkChoice(
    checkOptions(options, ['order', 'positions', 'precision', 'scale']).order ?? 1,
    [1, 2],
    'order',
  );
  checkSize(size, 'size', order + 1);
  const positions =
    options.positions === undefined ? undefined : checkVector(options.positions, size, 'positions');
  const nullVectors = sampled(
    size,
    [() => 1, (i: number) => (positions ? positions[i] - positions[0] : i)].slice(0, order),
  );
  if (positions) return prior(unevenTerm(positions, order), { nullVectors }, options);
  const differences = slidingRows(size, order === 1 ? [-1, 1] : [1, -2, 1]);
  return prior(
    wholeSquares(differences),
    { nullVectors, closedForm: (precision) => closedForm(size, order, precision) },
    options,
  );
}
