// Null vectors N and constraints C·x = d, by a correction of low rank. With G the inverse that pins one variable
// for each null vector, the mean solves J·x = h + Cᵀλ, so x = G·(h + Cᵀλ) + N·β. With
//
//     U = [G·Cᵀ  N]      K = [ C·G·Cᵀ  C·N ]
//                            [ (C·N)ᵀ   0  ]
//
// the mean is G·h + U·K⁻¹·[d − C·G·h; −Nᵀh] and the covariance is G − U·K⁻¹·Uᵀ.
import { combine } from '../dense/basis.js';
import { Block, buildBlock } from '../dense/block.js';
import { packedDivide } from '../dense/divide.js';
import { REAL } from '../dense/kernels/numbers.js';
import { pack } from '../dense/packed.js';
import { product } from '../dense/product.js';
import { dot, gather, scale, scatterAdd } from '../dense/vector.js';
import { PathSumError } from '../errors.js';
import { search } from '../graph/adjacency.js';
import { lu } from '../lu/lu.js';
import type { Cluster } from './constraints/components.js';
import type { Inverse } from './engine.js';

interface Correction {
  readonly cluster: Cluster;
  /** N, scaled so that the blocks of K are of one size. */
  readonly nullVectors: Float64Array[];
  /** The columns of U. */
  readonly u: Float64Array[];
  /** The columns of U·K⁻¹. */
  readonly weighted: Float64Array[];
  readonly logDeterminant: number;
}

/** G·Cᵀ for each cluster. Clusters do not interact, so one solve serves a row of each. */
function solveRows(clusters: Cluster[], inverse: Inverse, size: number): Float64Array[][] {
  const solved = clusters.map((): Float64Array[] => []);
  for (
    let k = 0, open = [...clusters.keys()];
    (open = open.filter((c) => k < clusters[c].rows.length)).length;
    k++
  ) {
    const b = new Float64Array(size);
    for (const c of open) scatterAdd(b, clusters[c].variables, clusters[c].rows[k]);
    const x = inverse.solve(b);
    for (const c of open) solved[c].push(gather(x, clusters[c].variables));
  }
  return solved;
}

function correctionOf(cluster: Cluster, solved: Float64Array[]): Correction {
  const { rows, variables } = cluster;
  const unit = rows.reduce((largest, row, k) => Math.max(largest, dot(row, solved[k])), 0) || 1;
  const nullVectors = cluster.nullVectors.map((vector) => scale(vector.slice(), unit));
  const u = [...solved, ...nullVectors];
  const k = new Block(u.length, u.length);
  rows.forEach((row, i) => {
    for (let j = i; j < u.length; j++) k.set(j, i, k.set(i, j, dot(row, u[j])).get(i, j));
  });
  const whole = buildBlock(u.length, variables.length, (i, j) => u[i][j]);
  const [inverse] = packedDivide(pack(REAL, k), null, null) ?? [];
  if (!inverse) {
    const message = `The constraints around variable ${variables[0]} depend on each other up to rounding; remove the redundant ones.`;
    throw new PathSumError('NOT_INVERTIBLE', message, { indices: [variables[0]] });
  }
  const { data } = product(inverse.part(0), whole);
  const weighted = u.map((_, i) => data.subarray(i * variables.length, (i + 1) * variables.length));
  return { cluster, nullVectors, u, weighted, logDeterminant: logAbsDeterminant(k) };
}

/** The mean and covariance Σ of a field, from the inverse that either engine gives. */
export class Moments<I extends Inverse = Inverse> {
  private readonly corrections: Correction[];
  private correctionOfVariable?: (Correction | undefined)[];

  constructor(
    readonly inverse: I,
    clusters: Cluster[],
    private readonly size: number,
  ) {
    const solved = solveRows(clusters, inverse, size);
    this.corrections = clusters.map((cluster, c) => correctionOf(cluster, solved[c]));
  }

  /** y + U·K⁻¹·[d − C·y; −Nᵀh], in place. Without `isAffine` d is 0, and without h so is Nᵀh. */
  correct(y: Float64Array, isAffine = false, h?: Float64Array): Float64Array {
    for (const { cluster, nullVectors, weighted } of this.corrections) {
      const { variables, rows, values } = cluster;
      const [localY, localH] = [gather(y, variables), h && gather(h, variables)];
      const shortfall = [
        ...rows.map((row, k) => (isAffine ? values[k] : 0) - dot(row, localY)),
        ...nullVectors.map((vector) => (localH ? -dot(vector, localH) : 0)),
      ];
      scatterAdd(y, variables, combine(weighted, shortfall, variables.length));
    }
    return y;
  }

  mean(potential: Float64Array): Float64Array {
    return this.correct(this.inverse.solve(potential), true, potential);
  }

  /** Σ·b */
  times(b: Float64Array): Float64Array {
    return this.correct(this.inverse.solve(b), false, b);
  }

  variances(): Float64Array {
    const variances = this.inverse.diagonal();
    for (const { cluster, u, weighted } of this.corrections) {
      cluster.variables.forEach((v, i) => {
        for (let k = 0; k < u.length; k++) variances[v] -= u[k][i] * weighted[k][i];
        // A variable that the constraints fix comes out as rounding of either sign.
        variances[v] = Math.max(0, variances[v]);
      });
    }
    return variances;
  }

  /** G[i, j] − Σ[i, j] */
  lowRankEntry(i: number, j: number): number {
    if (this.corrections.length === 0) return 0;
    if (!this.correctionOfVariable) {
      this.correctionOfVariable = new Array<undefined>(this.size).fill(undefined);
      for (const correction of this.corrections)
        for (const v of correction.cluster.variables) this.correctionOfVariable[v] = correction;
    }
    const correction = this.correctionOfVariable[i];
    if (!correction || correction !== this.correctionOfVariable[j]) return 0;
    const [a, b] = [i, j].map((v) => search(correction.cluster.variables, v));
    return correction.u.reduce((sum, column, k) => sum + column[a] * correction.weighted[k][b], 0);
  }

  /** The log determinant of J on the set C·x = d, less that of J without its pins: log |det K| − 2 log |det N[pins]|. */
  logDeterminantCorrection(): number {
    const isPin = new Set(this.inverse.pins);
    return this.corrections.reduce((sum, { cluster, nullVectors, logDeterminant }) => {
      const places = [...cluster.variables.keys()].filter((i) => isPin.has(cluster.variables[i]));
      const atPins = buildBlock(places.length, places.length, (k, i) => nullVectors[k][places[i]]);
      return sum + logDeterminant - 2 * logAbsDeterminant(atPins);
    }, 0);
  }
}
const logAbsDeterminant = (k: Block) => (k.rows ? lu(k).signedLogDeterminant().log : 0);
