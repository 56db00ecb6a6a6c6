// J = J_T − K, where J_T is a tree and the cutting matrix K is a sum of terms of rank one.
import { checkChoice, checkCount, checkList } from '../../core/arguments.js';
import { FailedPivot, invalidInput, PathSumError } from '../../core/errors.js';
import { diagonalPattern } from '../graph/adjacency.js';
import { quotientGraph } from '../graph/grouping.js';
import { add, diagonalMatrix, filterEntries, forEachEntry, overReals } from '../matrix/algebra.js';
import { checkPartition, Partition, type PartitionLike } from '../matrix/partition.js';
import { inverseOn } from '../numerics/factor.js';
import { sumDefinite } from '../pathsum/driver.js';
import { doubles, realVector } from '../sparse/typed-vector.js';
import type { System } from './iteration.js';
import { checkTree, heaviestTrees, slotOf } from './spanning-trees.js';

/**
 * Which trees to embed, and how.
 * @category Walk-sums
 */
export interface TreeOptions {
  /**
   * How many spanning trees to cycle through: 1 by default, of the strongest partial correlations; 2 gives an
   * alternating pair that shares as few edges as can be. Or your own trees, each a list of edges between nodes.
   */
  trees?: number | ArrayLike<Iterable<ArrayLike<number>>>;
  /**
   * `'semidefinite'`, the default, converges for every positive definite model. `'zero-diagonal'` is often faster,
   * and safe for walk-summable ones.
   */
  cutting?: 'semidefinite' | 'zero-diagonal';
  /** The nodes, if they are vectors. */
  partition?: PartitionLike;
}

/** weight·uuᵀ, where u is `a` at s and `b` at t. */
export type RankOne = [weight: number, s: number, t: number, a: number, b: number];

export interface Splitting {
  /** J_T⁻¹, by path-sum. */
  readonly inverse: { solve(b: Float64Array): Float64Array; diagonal(): Float64Array };
  /** The terms of K. */
  terms(): Generator<RankOne>;
}

function split(
  { precision, diagonal }: System,
  nodes: Partition,
  isKept: (s: number, t: number) => boolean,
  isSemidefinite: boolean,
): Splitting {
  // u = e_s − sign(J[s, t])·e_t, in the units in which J has a unit diagonal.
  const ratio = (s: number, t: number) => Math.sqrt(diagonal[s]) / Math.sqrt(diagonal[t]);
  const cut = filterEntries(precision, (s, t) => !isKept(s, t));
  const added = new Float64Array(precision.rows);
  if (isSemidefinite) forEachEntry(cut, (s, t, value) => (added[s] += Math.abs(value) * ratio(s, t)));

  const inverse = sumDefinite(
    overReals(add(filterEntries(precision, isKept), diagonalMatrix(added))),
    nodes.grouping,
    {},
  );
  if (inverse instanceof FailedPivot) {
    const remedy = isSemidefinite
      ? 'so the model is not either; check it with cholesky'
      : "so the model is not walk-summable; use cutting: 'semidefinite'";
    const message = `The embedded tree is not positive definite at variable ${inverse.variable}, ${remedy}.`;
    throw new PathSumError('NOT_POSITIVE_DEFINITE', message, { indices: [inverse.variable] });
  }

  function* terms(): Generator<RankOne> {
    for (let s = 0; s < cut.rows; s++) {
      for (let at = cut.pattern.start[s]; at < cut.pattern.start[s + 1]; at++) {
        const [t, value] = [cut.pattern.neighbors[at], cut.values[at]];
        if (t < s) continue;
        const a = Math.sqrt(ratio(s, t));
        const weight = isSemidefinite ? Math.abs(value) : Math.abs(value) / 2;
        yield [weight, s, t, a, -Math.sign(value) / a];
        if (!isSemidefinite) yield [-weight, s, t, a, Math.sign(value) / a];
      }
    }
  }
  return {
    inverse: {
      solve: (b) => doubles(inverse.solve([realVector(b)])[0]),
      diagonal: () => doubles(inverseOn(inverse, diagonalPattern(cut.rows))),
    },
    terms,
  };
}

export function prepareTrees(
  system: System,
  { trees = 1, cutting = 'semidefinite', partition }: TreeOptions,
): Splitting[] {
  checkChoice(cutting, ['semidefinite', 'zero-diagonal'], 'cutting');
  const { precision, diagonal } = system;
  const nodes =
    partition === undefined
      ? Partition.uniform(precision.rows, 1)
      : checkPartition(partition, precision.rows);
  const { groupOf } = nodes.grouping;
  const graph =
    partition === undefined ? precision.pattern : quotientGraph(precision.pattern, nodes.grouping);
  const slot = (s: number, t: number) => slotOf(graph, groupOf[s], groupOf[t]);

  let chosen: Uint8Array[];
  if (typeof trees === 'number') {
    if (checkCount(trees, 'trees', 1) > 100) throw invalidInput(`trees is ${trees}; pass at most 100.`);
    const weights = new Float64Array(graph.neighbors.length);
    forEachEntry(
      precision,
      (s, t, value) => s < t && (weights[slot(s, t)] += (value / diagonal[s]) * (value / diagonal[t])),
    );
    chosen = heaviestTrees(graph, weights, trees);
  } else chosen = Array.from(checkList(trees, 'trees'), (edges, k) => checkTree(graph, edges, `trees[${k}]`));
  if (chosen.length === 0) throw invalidInput('trees is empty; pass at least one.');
  return chosen.map((kept) =>
    split(
      system,
      nodes,
      (s, t) => groupOf[s] === groupOf[t] || kept[slot(s, t)] === 1,
      cutting === 'semidefinite',
    ),
  );
}
