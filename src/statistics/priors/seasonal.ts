import { filled } from '../../algebra/index.js';
import { checkBytes, checkCount, checkOptions, checkSize, DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import { Assembly } from '../arithmetic/sparse.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { prior, type PriorOptions, slidingRows, wholeSquares } from './prior.js';

/**
 * A season that drifts: the sum of any `period` successive values is white noise. Its density is constant along every pattern that
 * repeats and sums to zero.
 * @category Models
 */
export function seasonal(
  size: number,
  options: PriorOptions & {
    /** The length of the season, from 2 to `size`. */
    period: number;
  },
): Gmrf {
  const period = checkCount(checkOptions(options, ['period', 'precision', 'scale']).period, 'period', 2);
  checkSize(size, 'size', period);
  checkBytes(
    100 * size * period,
    DEFAULT_MAX_BYTES,
    `A season of ${period} over ${size} steps`,
    'Use a few harmonics as fixed columns.',
  );
  const patterns = new Assembly();
  for (let t = 0; t < size; t++) {
    const phase = t % period;
    if (phase < period - 1) patterns.add(phase, t, 1);
    if (phase > 0) patterns.add(phase - 1, t, -1);
  }
  return prior(
    wholeSquares(slidingRows(size, filled(period, 1))),
    { nullVectors: patterns.build(period - 1, size) },
    options,
  );
}
