import { filled } from '../../algebra/index.js';
import { checkOptions, checkSize } from '../../core/arguments.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { prior, type PriorOptions } from './prior.js';

/**
 * Independent variables of mean 0 and variance 1 / precision: the effects of groups.
 * @category Models
 */
export function independent(size: number, options: PriorOptions = {}): Gmrf {
  return prior(
    { factors: filled(checkSize(size, 'size', 1), 1) },
    {},
    checkOptions(options, ['precision', 'scale']),
  );
}
