import { refusal, type Wording } from '../../../core/errors.js';
import { maxNorm, scaleEach } from '../../dense/vector.js';
import {
  findNullVariable,
  multiplyOver,
  probeVector,
  singular,
  sizeOf,
  weightedOnes,
} from '../../numerics/singularity.js';
import type { GroupInverse } from '../group-inverse.js';

/** Six digits, which is what the library promises of a model. */
const MAX_CYCLE_ERROR = 1e-6;

/** Around a cycle the sum multiplies explicit inverses, whose errors add up. Solving for a known vector measures them. */
export function checkCycles<T>(inverse: GroupInverse<T>): GroupInverse<T> {
  const { matrix, scales } = inverse;
  const { ring } = matrix;
  const known =
    ring.norm &&
    inverse.sum.sweep().loopy.size > 0 &&
    weightedOnes(matrix, scaleEach(probeVector(matrix.size), scales.columnScale));
  if (!known) return inverse;
  const found = inverse.solve(multiplyOver(matrix, known).product);
  const error = maxNorm(
    scales.columnScale.map(
      (unit, i) => sizeOf(ring, found[i] === null ? known[i] : ring.add(found[i], ring.neg(known[i]))) / unit,
    ),
  );
  if (error <= MAX_CYCLE_ERROR) return inverse;
  const message = (say: Wording) =>
    `On this partition the path-sum has errors of ${error.toExponential(0)}: the matrix is ill-conditioned and the block graph has cycles. Leave the ${say.option('partition')} out.`;
  throw refusal('NOT_INVERTIBLE', message, { reason: 'inaccurate' });
}

/** A matrix can be singular up to rounding although no single pivot was. */
export function checkRegular<T>(inverse: GroupInverse<T>, isDominant: boolean): GroupInverse<T> {
  const variable = isDominant ? undefined : findNullVariable(inverse);
  if (variable !== undefined) throw singular(variable);
  return checkCycles(inverse);
}
