// What the graph of a precision matrix says (Speed and Kiiveri, section 2), and which paths carry a covariance.
import {
  logDeterminant,
  neighborsOf,
  type Path,
  pathSum,
  ringMatrixOf,
  simplePaths,
  type SparseMatrix,
  take,
  withoutZeros,
} from '../../algebra/index.js';
import { invalidInput, unlessRefused } from '../../core/errors.js';
import type { Moments } from './moments.js';

/** Whether every path from A to B passes through D. */
export function separates(precision: SparseMatrix, a: Int32Array, b: Int32Array, given: Int32Array): boolean {
  const [IN_A, IN_B, GIVEN] = [1, 2, 3];
  const role = new Uint8Array(precision.rows);
  [a, b, given].forEach((set, k) => {
    for (const v of set) {
      if (role[v] && role[v] !== k + 1)
        throw invalidInput(`Variable ${v} is in two of the sets; pass disjoint ones.`);
      role[v] = k + 1;
    }
  });
  const { pattern } = withoutZeros(precision);
  const reached = [...a];
  for (const v of reached) {
    for (const w of neighborsOf(pattern, v)) {
      if (role[w] === IN_B) return false;
      if (role[w] === IN_A || role[w] === GIVEN) continue;
      role[w] = IN_A;
      reached.push(w);
    }
  }
  return true;
}

/** Past this many states, a few solves for each path are quicker. */
const QUICK_STATES = 100_000;

/**
 * The paths of a proper model. Where the scalar path-sum is out of reach, each term comes from the formula of Jones
 * and West: (−1)ˡ · (the product of its edges) · det Σ[path, path].
 */
export function covariancePaths(
  moments: Moments,
  i: number,
  j: number,
  limit: number,
): Generator<Path<number>> {
  moments.mean();
  const precision = withoutZeros(moments.spec.precision);
  const sum = pathSum(ringMatrixOf(precision.storage), {
    maxStates: QUICK_STATES,
  });
  if (unlessRefused('LIMIT_EXCEEDED', () => sum.paths(i, j).next())) return sum.paths(i, j, { limit });
  return take(i === j ? [[j]] : simplePaths(precision.pattern, j, i), limit, (vertices) => {
    const weights = vertices.slice(1).map((v, k) => -precision.get(v, vertices[k]));
    const log = weights.reduce(
      (total, weight) => total + Math.log(Math.abs(weight)),
      logDeterminant(moments.covariance(Int32Array.from(vertices))),
    );
    return { vertices, value: weights.reduce((sign, weight) => sign * Math.sign(weight), 1) * Math.exp(log) };
  });
}
