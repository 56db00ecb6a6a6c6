// The ways in which a model gets a factor of its precision, whose entries are real or double-double numbers.
import {
  Analyses,
  checkSettings,
  CompressedRows,
  conjugateGradientMethod,
  eliminateDefinite,
  type Factor,
  type InverseOptions,
  iterate,
  Partition,
  realRing,
  realVector,
  SparseMatrix,
  sumDefiniteOn,
  systemOf,
  Vector,
} from '../../algebra/index.js';
import { FailedPivot, PathSumError } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';

/** What a model asks of a factor. One that gives only solves serves only means and samples by the conjugate process. */
export type ModelFactor = Pick<Factor<unknown>, 'solve'> & Partial<Omit<Factor<unknown>, 'solve'>>;

export interface Factored {
  readonly factor: ModelFactor;
  /** Its relative error, where that does not follow from the condition; infinite where only measuring tells. */
  readonly error?: number;
}

export type Engine = (matrix: CompressedRows<unknown>) => Factored | FailedPivot;

export function eliminationEngine(analyses: Analyses, options?: ExecutionOptions): Engine {
  return (matrix) => {
    const factor = eliminateDefinite(matrix, analyses, options);
    return factor instanceof FailedPivot ? factor : { factor };
  };
}

export function pathSumEngine(partition: Partition | undefined, options: InverseOptions): Engine {
  return (matrix) => {
    const factor = sumDefiniteOn(matrix, partition, options);
    if (factor instanceof FailedPivot) return factor;
    // Around a cycle the sum multiplies explicit inverses, whose errors no condition number bounds.
    return { factor, error: factor.hasCycles ? Infinity : undefined };
  };
}

/** The residual that a solve must reach. A solve that is reported as converged has at least six digits. */
const TOLERANCE = 1e-12;

function unsolved(): PathSumError {
  const message =
    "Conjugate gradients do not converge on this model, which is too ill-conditioned; use solver: 'cholesky'.";
  return new PathSumError('LIMIT_EXCEEDED', message, { reason: 'inaccurate' });
}

/** Solves in doubles, and nothing else, with memory in proportion to J. */
export const conjugateGradientEngine: Engine = (matrix) => {
  if (matrix.ring.given !== realRing) throw unsolved();
  const system = systemOf(new SparseMatrix(matrix as CompressedRows<number>), new Float64Array(matrix.size));
  const settings = checkSettings({ tolerance: TOLERANCE }, matrix.size);
  const method = conjugateGradientMethod(system, 'diagonal');
  const solve = ({ parts }: Vector<unknown>) => {
    const { mean, converged } = iterate({ ...system, potential: parts![0] }, settings, method);
    if (converged) return realVector(mean);
    throw unsolved();
  };
  return { factor: { solve: (vectors) => vectors.map(solve) } };
};
