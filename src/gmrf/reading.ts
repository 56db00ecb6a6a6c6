// What the graph of a precision matrix says (Speed and Kiiveri, section 2), and which paths carry a covariance.
import { logDeterminant } from '../dense/divide.js';
import { invalidInput, PathSumError, unlessRefused } from '../errors.js';
import { neighborsOf } from '../graph/adjacency.js';
import { simplePaths, take } from '../graph/simple-paths.js';
import { filterEntries, mapEntries, withoutZeros } from '../matrix/algebra.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { pathSum, type Path } from '../pathsum/path-sum.js';
import { realRing } from '../rings/real.js';
import type { Inference } from './inference.js';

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

export function positiveDiagonal(precision: SparseMatrix): Float64Array {
  const diagonal = precision.diagonal();
  const bad = diagonal.findIndex((value) => value <= 0);
  if (bad < 0) return diagonal;
  const message = `The diagonal entry of variable ${bad} is ${diagonal[bad]}; a precision needs a positive one.`;
  throw new PathSumError('NOT_POSITIVE_DEFINITE', message, { indices: [bad] });
}

/** R = I − D^(−1/2)·J·D^(−1/2), with only its non-zero entries stored. */
export function partialCorrelationsOf(precision: SparseMatrix): SparseMatrix {
  const root = positiveDiagonal(precision).map(Math.sqrt);
  const edges = filterEntries(precision, (i, j, value) => i !== j && value !== 0);
  return mapEntries(edges, (i, j, value) => -value / (root[i] * root[j]));
}

/** Past this many states, a few solves for each path are quicker. */
const QUICK_STATES = 100_000;

/**
 * The paths of a proper model. Where the scalar path-sum is out of reach, each term comes from the formula of Jones
 * and West: (−1)ˡ · (the product of its edges) · det Σ[path, path].
 */
export function covariancePaths(
  inference: Inference,
  i: number,
  j: number,
  limit: number,
): Generator<Path<number>> {
  inference.moments();
  const precision = withoutZeros(inference.field.precision);
  const sum = pathSum(new RingMatrix(realRing, precision.pattern, precision.values), {
    maxStates: QUICK_STATES,
  });
  if (unlessRefused('LIMIT_EXCEEDED', () => sum.paths(i, j).next())) return sum.paths(i, j, { limit });
  return take(i === j ? [[j]] : simplePaths(precision.pattern, j, i), limit, (vertices) => {
    const weights = vertices.slice(1).map((v, k) => -precision.get(v, vertices[k]));
    const log = weights.reduce(
      (total, weight) => total + Math.log(Math.abs(weight)),
      logDeterminant(inference.covariance(Int32Array.from(vertices))),
    );
    return { vertices, value: weights.reduce((sign, weight) => sign * Math.sign(weight), 1) * Math.exp(log) };
  });
}
