// One column of the graphical lasso: the β that minimizes ½·βᵀWβ − sᵀβ + Σ λₖ·|βₖ|, with β[j] = 0.
import { addScaled, Block, divideDefinite, gather } from '../../algebra/index.js';
import { rowIn, submatrix } from '../arithmetic/dense.js';

/**
 * Coordinate descent that has not converged in this many passes is making slow progress on correlated variables, so a
 * direct solve takes over.
 */
const PASSES = 12;
/** Each round adds variables or ends at a change of sign, so few are the rule. */
const MAX_ROUNDS = 200;

/** The lasso on a few variables, which are dense here. */
class ActiveSet {
  readonly beta: Float64Array;
  private readonly gram: Block;
  private readonly penalty: Float64Array;
  /** s − W·β */
  private readonly slack: Float64Array;

  constructor(
    w: Block,
    readonly members: number[],
    s: Float64Array,
    penalty: Float64Array,
    beta: Float64Array,
  ) {
    const { length } = members;
    [this.beta, this.penalty, this.slack, this.gram] = [
      gather(beta, members),
      gather(penalty, members),
      gather(s, members),
      new Block(length, length),
    ];
    for (let a = 0, at = 0; a < length; a++)
      for (let b = 0, row = members[a] * w.columns; b < length; b++)
        this.slack[a] -= (this.gram.data[at++] = w.data[row + members[b]]) * this.beta[b];
  }

  private move(a: number, to: number): number {
    const { beta, slack, gram } = this;
    const change = to - beta[a];
    beta[a] = to;
    if (change !== 0)
      for (let b = 0, row = a * beta.length; b < beta.length; b++) slack[b] -= change * gram.data[row + b];
    return Math.abs(change);
  }

  /** Coordinate descent, for W with a unit diagonal. True once it has settled. */
  descend(tolerance: number): boolean {
    const { beta, slack, penalty } = this;
    for (let pass = 0; pass < PASSES; pass++) {
      let largest = 0;
      for (let a = 0; a < beta.length; a++) {
        const free = beta[a] + slack[a];
        largest = Math.max(
          largest,
          this.move(a, Math.abs(free) > penalty[a] ? free - Math.sign(free) * penalty[a] : 0),
        );
      }
      if (largest <= tolerance) return true;
    }
    return false;
  }

  /** With the signs held, the minimum solves a linear system. Goes there, or as far as the first change of sign. */
  leap(): void {
    const { beta, slack, penalty } = this;
    const support = [...beta.keys()].filter((a) => beta[a] !== 0);
    const descent = Float64Array.from(support, (a) => slack[a] - Math.sign(beta[a]) * penalty[a]);
    const step = divideDefinite(submatrix(this.gram, support), new Block(support.length, 1, descent))?.[1]
      .data;
    if (!step) return;
    const reaches = support.map((a, k) =>
      penalty[a] > 0 && step[k] * beta[a] < 0 ? -beta[a] / step[k] : Infinity,
    );
    const length = reaches.reduce((least, reach) => Math.min(least, reach), 1);
    support.forEach((a, k) => this.move(a, reaches[k] === length ? 0 : beta[a] + length * step[k]));
  }
}

/** Improves `beta` in place, and returns W·β. Only variables that are not zero, or want to move, are worked on. */
export function solveColumn(
  w: Block,
  j: number,
  s: Float64Array,
  penalty: Float64Array,
  beta: Float64Array,
  tolerance: number,
): Float64Array {
  const fitted = new Float64Array(beta.length);
  let members = [...beta.keys()].filter((k) => beta[k] !== 0);
  for (let round = 0; ; round++) {
    const active = new ActiveSet(w, members, s, penalty, beta);
    const isSettled = active.descend(tolerance);
    if (!isSettled) active.leap();
    fitted.fill(0);
    members.forEach((k, a) => (beta[k] = active.beta[a]) !== 0 && addScaled(fitted, beta[k], rowIn(w, k)));
    members = [];
    let isWanted = false;
    for (let k = 0; k < beta.length; k++) {
      const wants = beta[k] === 0 && k !== j && Math.abs(s[k] - fitted[k]) > penalty[k] + tolerance;
      if (wants || beta[k] !== 0) members.push(k);
      isWanted ||= wants;
    }
    if ((isSettled && !isWanted) || round === MAX_ROUNDS) return fitted;
  }
}
