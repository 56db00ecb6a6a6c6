import { iterate } from './iterate.js';
import { checkSettings, type IterativeOptions, type IterativeResult, type System } from './iteration.js';

export function solveByJacobi(system: System, options: IterativeOptions): IterativeResult {
  return iterate(system, checkSettings(options, system.diagonal.length), () => ({
    step(x, residual) {
      for (let i = 0; i < x.length; i++) residual[i] = x[i] + residual[i] / system.diagonal[i];
      return residual;
    },
  }));
}
