// Friedman, Hastie and Tibshirani, "Sparse Inverse Covariance Estimation with the Graphical Lasso". The dual problem
// maximizes log det W with |W − S| ≤ λ, one column at a time. All is scaled to a unit diagonal.
import {
  addScaled,
  Block,
  buildBlock,
  DisjointSets,
  divideDefinite,
  dot,
  groupByLabel,
  identityOrder,
  logDeterminant,
  maxNorm,
  membersOf,
  packedSum,
  scatterAdd,
} from '../../algebra/index.js';
import { rowIn, submatrix } from '../arithmetic/dense.js';
import { solveColumn } from './lasso-column.js';

export interface LassoState {
  /** W, which is K⁻¹ once a solve has ended. */
  readonly covariance: Block;
  /** K */
  readonly precision: Block;
}

export interface LassoOutcome {
  iterations: number;
  /** The largest miss of an optimality condition. */
  violation: number;
  logDeterminant: number;
}

export interface LassoSettings {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly onSweep: (change: number) => void;
}

/** K⁻¹ must equal S on the diagonal, S + λ·sign K where K is not zero, and be within λ of S elsewhere. */
function violationOf(target: Block, penalty: Block, { covariance, precision }: LassoState): number {
  return maxNorm(
    precision.data.map((entry, at) => {
      const gap = covariance.data[at] - target.data[at];
      return entry === 0
        ? Math.max(0, Math.abs(gap) - penalty.data[at])
        : gap - Math.sign(entry) * penalty.data[at];
    }),
  );
}

/** K from the regression of each variable on the others. An edge stays only where both of its ends have it. */
function precisionFrom(w: Block, betas: Block): Block {
  const diagonal = new Float64Array(w.rows).map((_, j) => 1 / (1 - dot(rowIn(w, j), rowIn(betas, j))));
  return buildBlock(w.rows, w.rows, (i, j) =>
    i === j
      ? diagonal[i]
      : betas.get(i, j) * betas.get(j, i) > 0
        ? -(betas.get(i, j) * diagonal[i] + betas.get(j, i) * diagonal[j]) / 2
        : 0,
  );
}

/** Sweeps that change less than this only stir rounding. */
const STIRRING = 1e-14;

function solveComponent(
  target: Block,
  penalty: Block,
  start: LassoState,
  { tolerance, maxIterations, onSweep }: LassoSettings,
): LassoState & LassoOutcome {
  const { rows: size } = target;
  // Moving towards S keeps W definite, and brings it within the penalty.
  const gaps = packedSum(start.covariance, target, -1).part(0).data;
  const share = gaps.reduce(
    (least, gap, at) => (penalty.data[at] > 0 ? Math.min(least, penalty.data[at] / Math.abs(gap)) : least),
    1,
  );
  const w = new Block(size, size, addScaled(target.data.slice(), share, gaps));
  const betas = buildBlock(size, size, (j, k) =>
    j === k ? 0 : -start.precision.get(j, k) / start.precision.get(j, j),
  );

  for (let iterations = 1, goal = tolerance; ; iterations++) {
    let change = 0;
    for (let j = 0; j < size; j++) {
      const column = solveColumn(
        w,
        j,
        rowIn(target, j),
        rowIn(penalty, j),
        rowIn(betas, j),
        Math.max(goal / 10, STIRRING / 10),
      );
      column[j] = 1;
      change = Math.max(change, maxNorm(addScaled(rowIn(w, j), -1, column)));
      for (let k = 0; k < size; k++) w.data[j * size + k] = w.data[k * size + j] = column[k];
    }
    onSweep(change);
    const isLast = iterations >= maxIterations || !(change > STIRRING);
    if (change > goal && !isLast) continue;
    const precision = precisionFrom(w, betas);
    const [covariance] = divideDefinite(precision) ?? [];
    const violation = covariance ? violationOf(target, penalty, { covariance, precision }) : Infinity;
    if (violation <= tolerance || isLast)
      return {
        covariance: covariance ?? w,
        precision,
        iterations,
        violation,
        logDeterminant: logDeterminant(precision),
      };
    goal = change / 10;
  }
}

/** Improves a state in place. The components of the graph |S| > λ are separate problems (Mazumder and Hastie). */
export function solveLasso(
  target: Block,
  penalty: Block,
  state: LassoState,
  settings: LassoSettings,
): LassoOutcome {
  const sets = new DisjointSets(target.rows);
  target.data.forEach(
    (entry, at) =>
      Math.abs(entry) > penalty.data[at] && sets.union(Math.floor(at / target.rows), at % target.rows),
  );
  const components = groupByLabel(identityOrder(target.rows).map((v) => sets.find(v)));
  const outcome = { iterations: 0, violation: 0, logDeterminant: 0 };
  for (let p = 0; p < components.count; p++) {
    const members = membersOf(components, p);
    const part = (block: Block) => submatrix(block, members);
    const solved = solveComponent(
      part(target),
      part(penalty),
      { covariance: part(state.covariance), precision: part(state.precision) },
      members.length > 1 ? settings : { ...settings, onSweep() {} },
    );
    for (const key of ['covariance', 'precision'] as const)
      members.forEach((v, a) => scatterAdd(rowIn(state[key], v).fill(0), members, rowIn(solved[key], a)));
    outcome.iterations = Math.max(outcome.iterations, solved.iterations);
    outcome.violation = Math.max(outcome.violation, solved.violation);
    outcome.logDeterminant += solved.logDeterminant;
  }
  return outcome;
}
