// Where L is singular or only partly known, no positive definite matrix need agree with it on the graph. The cyclic
// algorithm then creeps towards a singular one and never says so.
import { type Block, buildBlock, divideDefinite, dot, gather } from '../../algebra/index.js';
import type { PathSumError } from '../../core/errors.js';
import { cloneBlock, submatrix } from '../arithmetic/dense.js';
import { edgesOf } from './cliques.js';
import { aboutColumns, inverseIfNonsingular, type Problem } from './problem.js';

/** Newton's method takes the cube of the number of free entries, so it is tried only up to this many. */
const MAX_FREE_ENTRIES = 1500;

/** Names the columns whose precision diverges: those within a factor of 1000 of the largest. */
export function noEstimate({ names, columns: given }: Problem, precision: Block): PathSumError {
  const diagonal = precision.diag();
  const largest = Math.max(...diagonal);
  const columns = [...diagonal.keys()]
    .filter((k) => !(diagonal[k] < largest / 1000))
    .map((k) => given?.[k] ?? k);
  const message =
    'The estimate does not exist: no positive definite matrix has these covariances on the edges among the columns #. Use more rows or fewer edges.';
  return aboutColumns('NOT_POSITIVE_DEFINITE', columns, names, message);
}

/**
 * Damped Newton steps on tr(P·L) − log det P, over the entries of the precision P on the graph. The function is
 * self-concordant, so a Newton decrement below 1 proves a minimum; without one, P grows geometrically.
 */
function checkByNewton(problem: Problem, pairs: number[][], start: Block): void {
  const precision = cloneBlock(start);
  for (let step = 0; step < 1000; step++) {
    const [k] = divideDefinite(precision) ?? [];
    // A millionfold growth leaves a variable no variance of its own.
    if (!k || Math.max(...precision.diag()) > 1e6 * Math.max(1, Math.min(...start.diag()))) break;
    const gradient = buildBlock(
      pairs.length,
      1,
      (e) => problem.target.get(pairs[e][0], pairs[e][1]) - k.get(pairs[e][0], pairs[e][1]),
    );
    const hessian = buildBlock(pairs.length, pairs.length, (e, f) => {
      const [[a, b], [c, d]] = [pairs[e], pairs[f]];
      return (k.get(a, c) * k.get(b, d) + k.get(a, d) * k.get(b, c)) / 2;
    });
    const [, direction] = divideDefinite(hessian, gradient) ?? [];
    if (!direction) break;
    const decrement = Math.sqrt(Math.max(0, dot(direction.data, gradient.data)));
    if (decrement < 0.5) return;
    pairs.forEach(([a, b], e) => {
      const change = direction.data[e] / (2 * (1 + decrement));
      precision.set(a, b, precision.get(a, b) - change).set(b, a, precision.get(b, a) - change);
    });
  }
  throw noEstimate(problem, precision);
}

/** If the columns of largest precision have no estimate among themselves, neither has the whole. */
function checkSuspects({ target, scales, joined, names }: Problem, precision: Block): void {
  const suspects: number[] = [];
  let count = 0;
  for (const v of [...joined.keys()].sort((a, b) => precision.get(b, b) - precision.get(a, a))) {
    count += 1 + suspects.filter((w) => joined[v][w]).length;
    if (count > MAX_FREE_ENTRIES) break;
    suspects.push(v);
  }
  const part = {
    target: submatrix(target, suspects),
    scales: gather(scales, suspects),
    joined: suspects.map((v) => Uint8Array.from(suspects, (w) => joined[v][w])),
    names,
    columns: suspects,
  };
  checkByNewton(part, freePairs(part), submatrix(precision, suspects));
}

function freePairs({ joined }: Problem): number[][] {
  return [...joined.map((_, v) => [v, v]), ...edgesOf(joined)];
}

/** Whether the solution is known to exist, given an iterate. Throws if it is known not to. */
export function provesExistence(problem: Problem, covariance: Block, precision: Block): boolean {
  const { target, joined } = problem;
  const pasted = buildBlock(target.rows, target.rows, (i, j) =>
    (i === j || joined[i][j] ? target : covariance).get(i, j),
  );
  if (inverseIfNonsingular(pasted)) return true;
  const pairs = freePairs(problem);
  if (pairs.length <= MAX_FREE_ENTRIES) checkByNewton(problem, pairs, precision);
  else checkSuspects(problem, precision);
  return pairs.length <= MAX_FREE_ENTRIES;
}
