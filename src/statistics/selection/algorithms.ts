// The two cyclic algorithms of Speed and Kiiveri, "Gaussian Markov Distributions over Finite Graphs".
import { type Block, buildBlock, divideDefinite, identityBlock } from '../../algebra/index.js';
import { PathSumError } from '../../core/errors.js';
import { cloneBlock, submatrix } from '../arithmetic/dense.js';
import { chordalCliques, complementGraph, countPairs, coveringCliques, edgesOf } from './cliques.js';
import { cycleThrough, type Goal } from './margins.js';
import { aboutColumns, inverseIfNonsingular, type Problem } from './problem.js';

/**
 * Cycle over the cliques of the graph, over those of its complement, or over the missing edges one by one (Wermuth
 * and Scheidt). The last two need a nonsingular covariance.
 * @category Fitting
 */
export type FitMethod = 'cliques' | 'complement' | 'edges';

/** K and K⁻¹ as they stand, and the step that improves them. */
export interface Algorithm {
  readonly method: FitMethod;
  readonly covariance: Block;
  readonly precision: Block;
  /** False at a breakdown. */
  cycle(): boolean;
  /** Inverts afresh, to remove the rounding that the updates have gathered. */
  refresh(): void;
}

function invertInto(target: Block, source: Block): void {
  const [inverse] = divideDefinite(source) ?? [];
  if (inverse) target.data.set(inverse.data);
}

/** Fewer columns that are still singular, for the message. */
function smallestSingular({ target }: Problem, clique: number[]): number[] {
  let columns = clique;
  for (const v of clique.length <= 200 ? clique.toReversed() : []) {
    const others = columns.filter((w) => w !== v);
    if (!inverseIfNonsingular(submatrix(target, others))) columns = others;
  }
  return columns;
}

/** K⁻¹ starts at M and changes only on the graph; K is brought to L clique by clique. */
function overCliques(problem: Problem, cliques: number[][], isChordal: boolean): Algorithm {
  const { target, rest, names } = problem;
  const goals = cliques.map((clique): ReturnType<Goal> => {
    const margin = submatrix(target, clique);
    const inverse = inverseIfNonsingular(margin);
    if (inverse) return [margin, inverse];
    const message =
      'The columns # are all joined, and their covariance is singular or indefinite. Use more rows, or remove one of them or an edge between them.';
    throw aboutColumns('NOT_POSITIVE_DEFINITE', smallestSingular(problem, clique), names, message);
  });
  const precision = rest ? cloneBlock(rest) : identityBlock(target.rows);
  // From M alone, the first cycle on a large grid inflates variances by many orders, and its rounding with them.
  // Starting from too much precision does not.
  if (!isChordal)
    cliques.forEach((clique, k) =>
      clique.forEach((v, i) =>
        clique.forEach((w, j) => precision.set(v, w, precision.get(v, w) + goals[k][1].get(i, j))),
      ),
    );
  const [covariance] = divideDefinite(precision) ?? [];
  if (!covariance)
    throw new PathSumError(
      'NOT_POSITIVE_DEFINITE',
      'The given precision is not positive definite; enlarge its diagonal, which does not change the result.',
    );

  return {
    method: 'cliques',
    covariance,
    precision,
    cycle: cycleThrough(cliques, covariance, precision, (k) => goals[k]),
    refresh: () => invertInto(covariance, precision),
  };
}

/** K starts at L and changes only off the graph; K⁻¹ is made diagonal on each set of unjoined variables. */
function overComplement(
  { target }: Problem,
  inverse: Block | undefined,
  sets: number[][],
  method: FitMethod,
): Algorithm {
  if (!inverse)
    throw new PathSumError(
      'NOT_POSITIVE_DEFINITE',
      (say) =>
        `The covariance is singular, and method '${method}' starts from its inverse; use ${say.option('method', 'cliques')}.`,
    );
  const diagonal = (size: number, entry: (i: number) => number) =>
    buildBlock(size, size, (i, j) => (i === j ? entry(i) : 0));
  const goal: Goal = (_, b) => [
    diagonal(b.rows, (i) => 1 / b.get(i, i)),
    diagonal(b.rows, (i) => b.get(i, i)),
  ];
  const [covariance, precision] = [cloneBlock(target), cloneBlock(inverse)];
  return {
    method,
    covariance,
    precision,
    cycle: cycleThrough(sets, precision, covariance, goal),
    refresh: () => invertInto(precision, covariance),
  };
}

/** `inverse` is L⁻¹, if there is one. Without a `method`, the one whose cycle is cheaper. */
export function chooseAlgorithm(problem: Problem, inverse: Block | undefined, method?: FitMethod): Algorithm {
  const { joined } = problem;
  const missing = () => complementGraph(joined);
  if (method === 'edges') return overComplement(problem, inverse, edgesOf(missing()), method);
  if (method === 'complement') return overComplement(problem, inverse, coveringCliques(missing()), method);

  const chordal = chordalCliques(joined);
  if (chordal) return overCliques(problem, chordal, true);
  const isolated = [...joined.keys()].filter((v) => !joined[v].includes(1));
  const cliques = [...coveringCliques(joined), ...isolated.map((v) => [v])];
  const pairs = countPairs(joined);
  if (!method && inverse && pairs.missing < 2 * pairs.edges) {
    const others = coveringCliques(missing());
    if (others.flat().length < cliques.flat().length)
      return overComplement(problem, inverse, others, 'complement');
  }
  return overCliques(problem, cliques, false);
}
