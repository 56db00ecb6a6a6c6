import type { Gmrf } from '../gmrf/gmrf.js';
import {
  checkSettings,
  iterate,
  systemOf,
  type IterativeOptions,
  type IterativeResult,
} from './iteration.js';

/**
 * The mean by the Gauss-Jacobi iteration, whose step k adds the walks of length k − 1. It converges for every
 * walk-summable model.
 * @category Walk-sums
 */
export function gaussJacobi(model: Gmrf, options: IterativeOptions = {}): IterativeResult {
  const system = systemOf(model, 'gaussJacobi');
  return iterate(system, checkSettings(options, model.size), {
    step(x, residual) {
      for (let i = 0; i < x.length; i++) residual[i] = x[i] + residual[i] / system.diagonal[i];
      return residual;
    },
  });
}
