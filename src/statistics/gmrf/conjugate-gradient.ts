import {
  asDoubleDoubles,
  byColumns,
  checkSettings,
  conjugateGradientMethod,
  type DoubleDoubles,
  type Engine,
  iterate,
  REAL,
  systemOf,
} from '../../algebra/index.js';
import { PathSumError } from '../../core/errors.js';

/** The residual that a solve must reach. A solve that is reported as converged has at least six digits. */
const TOLERANCE = 1e-12;

function unsolved(): PathSumError {
  const message =
    "Conjugate gradients do not converge on this model, which is too ill-conditioned; use solver: 'cholesky'.";
  return new PathSumError('LIMIT_EXCEEDED', message, { reason: 'inaccurate' });
}

/** Solves, and nothing else, with memory in proportion to J. */
export const conjugateGradientEngine: Engine = {
  real(matrix) {
    const system = systemOf(matrix, new Float64Array(matrix.rows));
    const settings = checkSettings({ tolerance: TOLERANCE }, matrix.rows);
    const method = conjugateGradientMethod(system, 'diagonal');
    const solve = ({ hi: potential }: DoubleDoubles) => {
      const { mean, converged } = iterate({ ...system, potential }, settings, method);
      if (converged) return asDoubleDoubles(mean);
      throw unsolved();
    };
    return {
      format: REAL,
      solve: (b) => byColumns(b, solve),
    };
  },
  doubleDouble() {
    throw unsolved();
  },
};
