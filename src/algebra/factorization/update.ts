// The Sherman-Morrison-Woodbury formula. Let the change be P·D·Q with a k×k matrix D, where P and Q pick the rows and columns
// that it touches, or are the two vectors of a change of rank one. With Σ = J⁻¹, W = Σ·P, Z = Q·Σ and the capacitance matrix
// C = I + D·Q·W:
//
//     (J + P·D·Q)⁻¹ = Σ − W·C⁻¹·D·Z        det(J + P·D·Q) = det J · det C
import { unlessRefused } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import { buildBlock } from '../dense/block.js';
import { logDeterminant } from '../dense/divide.js';
import { dot, indexOfLargest } from '../dense/vector.js';
import { type Adjacency, concatenate, owners, search } from '../graph/adjacency.js';
import { Candidate } from '../numerics/candidate.js';
import { type Determinant, isOdd } from '../numerics/determinant.js';
import type { Entries, Factor, Selection } from '../numerics/factor.js';
import { agreesWithSolves } from '../numerics/inverse-tests.js';
import type { Scales } from '../numerics/scaling.js';
import { TestedFactor } from '../numerics/tested-factor.js';
import { smallErrorOf } from '../numerics/tolerances.js';
import { wholeSquare } from '../rings/blocks.js';
import { DenseLu, divideByElimination, tryInverse } from '../rings/elimination.js';
import { realRing } from '../rings/real.js';
import { resolve } from '../rings/resolved.js';
import { addRowProducts, type Rows, transposedRows } from '../rings/rows.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { vectorOf, zeroVector } from '../sparse/typed-vector.js';
import { absoluteProduct, Vector } from '../sparse/vector.js';
import type { Terms } from './running-sum.js';

/** The updates since a factorization may have this total rank. Each adds two dense vectors to memory and to every solve. */
const MAX_RANK = 48;

/** The diagonal blocks of an inverse. For an updated one, `terms` has the largest size that each has been computed from. */
export interface InverseDiagonal<T> {
  readonly values: Vector<T>;
  readonly terms?: Float64Array;
}

interface Woodbury<T> {
  readonly columns: Vector<T>[];
  readonly rows: Vector<T>[];
  /** C⁻¹·D */
  readonly core: Rows<T>;
  /** Of C. */
  readonly pivots: T[];
  readonly isOdd: boolean;
  /** The relative error of the last factorization and of every C since, and how many rows have changed since. */
  readonly error: number;
  readonly rank: number;
}

/** A change as P·D·Q. The columns of P and the rows of Q are given on the variables that it touches. */
interface Factored<T> {
  readonly p: Rows<T>;
  readonly d: Rows<T>;
  readonly q: Rows<T>;
}

/** A change that touches more variables than this is not looked at entry by entry. */
const MAX_TOUCHED = 256;

/** An edge of a graph, an observation and a single entry all have rank one, and then take one solve and not several. */
function factorChange<T>(
  matrix: CompressedRows<T>,
  change: CompressedRows<T>,
  touched: number[],
): Factored<T> {
  const { ring } = matrix;
  const k = touched.length;
  const d = tabulate(k, k, (a, b) => change.at(touched[a], touched[b]));
  const identity = tabulate(k, k, (a, b) => (a === b ? ring.one(1) : null));
  // A pivot on the diagonal keeps a symmetric change symmetric.
  const rowOf = owners(change.pattern);
  const at = indexOfLargest(
    change.magnitudes.map((size, slot) => (rowOf[slot] === change.pattern.neighbors[slot] ? 2 * size : size)),
  );
  const [row, column] = [rowOf[at], change.pattern.neighbors[at]].map((v) => touched.indexOf(v));
  const { inverse } = tryInverse(ring, d[row][column]);
  if (k === 1 || inverse === undefined) return { p: identity, d, q: identity };
  const p = [d.map((line) => (line[column] === null ? null : ring.mul(line[column], inverse)))];
  const rest = addRowProducts(ring, d, transposedRows(p), [d[row]], -1);
  // What is left may be the rounding of J + D, which the bound on the error allows for.
  const isNegligible = (x: T | null, a: number, b: number) =>
    x === null ||
    ring.isZero(x) ||
    (!!ring.norm &&
      ring.norm(x) <=
        2 * ring.epsilon * (ring.sizeOf(d[a][b]) + ring.sizeOf(matrix.at(touched[a], touched[b]))));
  if (!rest.every((line, a) => line.every((x, b) => isNegligible(x, a, b))))
    return { p: identity, d, q: identity };
  return { p, d: [[d[row][column]]], q: [d[row].map((x) => (x === null ? null : ring.mul(inverse, x)))] };
}

/** Whether J + P·D·Q is positive definite if J is and the change is symmetric: whether Q·W + Q·W·D·Q·W is. */
function staysDefinite(sigma: Rows<number>, capacitance: Rows<number>): boolean {
  const product = addRowProducts(resolve(realRing), null, sigma, capacitance, 1);
  return !Number.isNaN(logDeterminant(buildBlock(sigma.length, sigma.length, (a, b) => product[a][b] ?? 0)));
}

/** The sum of |A[a, b]|·|B[b, a]|, which does not depend on the units of the variables. */
function absoluteTrace(a: number[][], b: number[][]): number {
  return a.reduce((sum, row, i) => row.reduce((total, value, j) => total + value * b[j][i], sum), 0);
}

/** The parts of the formula; or undefined if a new factorization would be quicker, or the formula inaccurate. */
function woodburyOf<T>(
  base: TestedFactor<T>,
  change: CompressedRows<T>,
  terms?: Terms<T>,
): Woodbury<T> | undefined {
  const { matrix, first } = base;
  const { ring, size } = matrix;
  const { isDefinite, worthInSolves } = first.factor;
  const earlier =
    first.factor instanceof UpdatedFactor ? (first.factor as UpdatedFactor<T>).woodbury : undefined;
  const touched = [...new Set(concatenate(owners(change.pattern), change.pattern.neighbors))];
  // The bound on the error below does not cover derivatives.
  if (ring.isOpaque || ring.partNorms || touched.length > MAX_TOUCHED || (isDefinite && !change.isSymmetric))
    return undefined;
  const { p, d, q } = factorChange(matrix, change, touched);
  const [k, rank] = [d.length, d.length + (earlier?.rank ?? 0)];
  if (rank > MAX_RANK || 2 * touched.length > size || (isDefinite ? k : 2 * k) > worthInSolves)
    return undefined;
  // The results of an ill-conditioned J have errors that J + D may not allow.
  let error = earlier?.error ?? (ring.norm ? first.errors.residual : 0);
  if (!(error <= smallErrorOf(ring))) return undefined;

  const spread = (lines: Rows<T>) =>
    lines.map((line) => zeroVector(ring, size).add(vectorOf(ring, line), 1, touched));
  const columns = base.solve(spread(p));
  const sigma = addRowProducts(
    ring,
    null,
    q,
    tabulate(touched.length, k, (a, b) => columns[b].get(touched[a])),
    1,
  );
  const capacitance = addRowProducts(
    ring,
    tabulate(k, k, (a, b) => (a === b ? ring.one(1) : null)),
    d,
    sigma,
    1,
  );
  const quotients = unlessRefused('NOT_INVERTIBLE', () => divideByElimination(ring, capacitance, d, null));
  if (!quotients || (isDefinite && !staysDefinite(sigma as Rows<number>, capacitance as Rows<number>)))
    return undefined;
  const [inverse, core] = quotients as Rows<T>[];
  const rows = isDefinite ? columns : base.solve(spread(q), true);

  if (ring.norm) {
    // Rounding J, or the terms of J + D, moves Q·W by ε·|Z|·|J|·|W|. That moves C by D times as much.
    const ofColumns = columns.map((line) => line.sizes());
    const ofRows = isDefinite ? ofColumns : rows.map((line) => line.sizes());
    const products = ofColumns.map((w) => absoluteProduct(matrix.pattern, matrix.magnitudes, w));
    if (terms)
      ofColumns.forEach((w, b) => absoluteProduct(terms.lost.pattern, terms.sizes, w, false, products[b]));
    const [ofInverse, ofChange] = [inverse, d].map((square) => square.map((row) => row.map(ring.sizeOf)));
    const ofSigma = tabulate(k, k, (a, b) => dot(ofRows[a], products[b]));
    const ofCapacitance = addRowProducts(
      resolve(realRing),
      tabulate(k, k, (a, b) => Number(a === b)),
      ofChange,
      ofSigma,
      1,
    ) as number[][];
    // A heavy D nearly cancels Σ on the rows that it touches, and costs those digits too.
    const shrinking = absoluteTrace(
      ofChange,
      sigma.map((row) => row.map(ring.sizeOf)),
    );
    error += ring.epsilon * (absoluteTrace(ofInverse, ofCapacitance) + shrinking);
    if (!(error <= smallErrorOf(ring))) return undefined;
  }
  const { pivots, rowOrder, columnOrder } = new DenseLu(ring, capacitance, wholeSquare(k)).run();
  return { columns, rows, core, pivots, isOdd: isOdd(rowOrder, columnOrder), error, rank };
}

/** A factor of J + D from one of J. What the formula does not give comes from a new factor, which tests it. */
class UpdatedFactor<T> implements Factor<T> {
  readonly isStable = true;
  readonly isDefinite: boolean;
  readonly worthInSolves: number;
  readonly scales: Scales;

  constructor(
    readonly base: TestedFactor<T>,
    readonly matrix: CompressedRows<T>,
    readonly woodbury: Woodbury<T>,
    private readonly fresh: () => TestedFactor<T>,
  ) {
    const { factor } = base.first;
    [this.isDefinite, this.worthInSolves, this.scales] = [
      factor.isDefinite,
      factor.worthInSolves,
      factor.scales,
    ];
  }

  /** Those of a definite matrix follow its diagonal, which the formula changes by a bounded factor. */
  get hasUnbalancedScales(): boolean {
    return !this.isDefinite;
  }

  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const { ring } = this.matrix;
    const { columns, rows, core } = this.woodbury;
    return this.base.first.factor.solve(vectors, isLeft).map((x, v) => {
      // From the left, every product is taken the other way round.
      const b = vectors[v];
      const weights = isLeft
        ? addRowProducts(ring, null, [columns.map((column) => b.dot(column))], core, 1)[0]
        : addRowProducts(
            ring,
            null,
            core,
            rows.map((row) => [row.dot(b)]),
            1,
          ).map(([weight]) => weight);
      return weights.reduce(
        (sum, weight, a) => sum.addMultiple(weight, (isLeft ? rows : columns)[a], -1, !isLeft),
        x,
      );
    });
  }

  holding(): this {
    return this;
  }

  entriesOn(wanted: Adjacency): Entries<T> {
    return { values: this.fresh().inverseOn(wanted) };
  }

  selection(): Selection<T> {
    return this.fresh().selection();
  }

  determinant(): Determinant<T> {
    const determinant = this.base.determinant();
    for (const pivot of this.woodbury.pivots) determinant.times(pivot);
    if (this.woodbury.isOdd) determinant.negate();
    return determinant;
  }
}

/** The factor of `sum` by the formula, with a `fresh` one as its stronger way; or undefined if only that will do. */
export function updatedFactor<T>(
  base: TestedFactor<T>,
  change: CompressedRows<T>,
  sum: CompressedRows<T>,
  terms: Terms<T> | undefined,
  fresh: () => TestedFactor<T>,
): TestedFactor<T> | undefined {
  const woodbury = woodburyOf(base, change, terms);
  return woodbury && new TestedFactor(new Candidate(new UpdatedFactor(base, sum, woodbury, fresh)), fresh);
}

/** Σ − W·C⁻¹·D·Z on a pattern that holds the diagonal. */
function correct<T>({ columns, rows, core }: Woodbury<T>, values: Vector<T>, pattern: Adjacency): Vector<T> {
  const isDiagonal = values.length === pattern.size;
  const rowOf = isDiagonal ? undefined : owners(pattern);
  return core.reduce((sum, weights, a) => {
    const gain = weights.reduce((line, weight, b) => line.addMultiple(weight, rows[b], 1), rows[a].zeros());
    return rowOf
      ? sum.addEachProduct(columns[a].pick(rowOf), gain.pick(pattern.neighbors), -1)
      : sum.addEachProduct(columns[a], gain, -1);
  }, values.slice());
}

/** The diagonal blocks of an updated inverse from those of the old, unless too many digits cancel. */
export function correctedDiagonal<T>(
  tested: TestedFactor<T>,
  earlier: InverseDiagonal<T>,
  pattern: Adjacency,
): InverseDiagonal<T> | undefined {
  const factor = tested.first.factor as UpdatedFactor<T>;
  const { matrix, scales, woodbury, isDefinite } = factor;
  const { ring, size } = matrix;
  const values = correct(woodbury, earlier.values, pattern);
  if (!ring.norm) return { values };

  // A diagonal entry of a definite inverse has a relative error. Any other has one relative to the whole inverse.
  const growth = isDefinite || earlier.terms ? 0 : factor.base.first.probe.growth;
  const [terms, allowed] = [new Float64Array(size), smallErrorOf(ring) / woodbury.error];
  const [before, after] = [earlier.values.sizes(), values.sizes()];
  for (let i = 0; i < size; i++) {
    const at =
      values.length === size ? i : search(pattern.neighbors, i, pattern.start[i], pattern.start[i + 1]);
    const least = earlier.terms?.[i] ?? growth * scales.rowScale[i] * scales.columnScale[i];
    terms[i] = Math.max(least, before[at]);
    if (!(terms[i] <= allowed * after[at])) return undefined;
  }
  const solve = (b: Vector<T>, isLeft?: boolean) => tested.solve([b], isLeft)[0];
  return isDefinite || agreesWithSolves(factor, solve, pattern, { values }, 0)
    ? { values, terms }
    : undefined;
}
