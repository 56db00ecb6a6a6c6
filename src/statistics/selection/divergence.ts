import { type Block, divideDefinite, dot, logDeterminant, type MatrixLike } from '../../algebra/index.js';
import { invalidInput, PathSumError } from '../../core/errors.js';
import { denseSymmetric } from './sample.js';

/** I(P | R), from R⁻¹. Rounding could take it below zero. */
export function divergence(p: Block, inverse: Block): number {
  return Math.max(0, (dot(p.data, inverse.data) - p.rows - logDeterminant(p) - logDeterminant(inverse)) / 2);
}

/**
 * The I-divergence −½(log det P·R⁻¹ + tr(I − P·R⁻¹)) of two positive definite covariances: the Kullback-Leibler
 * divergence of their Gaussians.
 * @category Fitting
 */
export function iDivergence(P: MatrixLike, R: MatrixLike): number {
  const [p, r] = [denseSymmetric(P), denseSymmetric(R)];
  if (p.rows !== r.rows)
    throw invalidInput(`P has ${p.rows} rows and R has ${r.rows}; pass matrices of one size.`);
  const inverses = [p, r].map((matrix, k) => {
    const [inverse] = divideDefinite(matrix) ?? [];
    if (inverse) return inverse;
    throw new PathSumError(
      'NOT_POSITIVE_DEFINITE',
      `${'PR'[k]} is singular or indefinite; pass a positive definite covariance.`,
    );
  });
  return divergence(p, inverses[1]);
}
