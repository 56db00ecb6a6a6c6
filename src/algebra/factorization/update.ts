// The Sherman-Morrison-Woodbury formula. If D is zero outside k rows and columns, which P picks, then with Σ = J⁻¹,
// W = Σ·P, Z = Pᵀ·Σ and the k×k capacitance matrix C = I + D·Pᵀ·W:
//
//     (J + D)⁻¹ = Σ − W·C⁻¹·D·Z        det(J + D) = det J · det C
import { unlessRefused } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import { buildBlock } from '../dense/block.js';
import { logDeterminant } from '../dense/divide.js';
import { addScaled, dot } from '../dense/vector.js';
import { type Adjacency, concatenate, owners, search } from '../graph/adjacency.js';
import { Candidate } from '../numerics/candidate.js';
import { type Determinant, isOdd } from '../numerics/determinant.js';
import type { Entries, Factor, Selection } from '../numerics/factor.js';
import { agreesWithSolves } from '../numerics/inverse-tests.js';
import type { Scales } from '../numerics/scaling.js';
import { TestedFactor } from '../numerics/tested-factor.js';
import { smallErrorOf } from '../numerics/tolerances.js';
import { wholeSquare } from '../rings/blocks.js';
import { DenseLu, divideByElimination } from '../rings/elimination.js';
import { realRing } from '../rings/real.js';
import { resolve } from '../rings/resolved.js';
import { addRowProducts, type Rows } from '../rings/rows.js';
import { CompressedRows, unitColumn } from '../sparse/compressed-rows.js';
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

/** Whether J + D is positive definite if J is: whether Pᵀ·W + Pᵀ·W·D·Pᵀ·W is. */
function staysDefinite(sigma: Rows<number>, d: Rows<number>, capacitance: Rows<number>): boolean {
  const product = addRowProducts(resolve(realRing), null, sigma, capacitance, 1);
  const isSymmetric = d.every((row, a) => row.every((value, b) => (value ?? 0) === (d[b][a] ?? 0)));
  return (
    isSymmetric && !Number.isNaN(logDeterminant(buildBlock(d.length, d.length, (a, b) => product[a][b] ?? 0)))
  );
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
  const [k, rank] = [touched.length, touched.length + (earlier?.rank ?? 0)];
  // The bound on the error below does not cover derivatives.
  if (
    ring.isOpaque ||
    ring.partNorms ||
    rank > MAX_RANK ||
    2 * k > size ||
    (isDefinite ? k : 2 * k) > worthInSolves
  )
    return undefined;
  // The results of an ill-conditioned J have errors that J + D may not allow.
  let error = earlier?.error ?? (ring.norm ? first.errors.residual : 0);
  if (!(error <= smallErrorOf(ring))) return undefined;

  const units = touched.map((j) => unitColumn(matrix, j));
  const columns = base.solve(units);
  const [sigma, d] = [
    tabulate(k, k, (a, b) => columns[b].get(touched[a])),
    tabulate(k, k, (a, b) => change.at(touched[a], touched[b])),
  ];
  const capacitance = addRowProducts(
    ring,
    tabulate(k, k, (a, b) => (a === b ? ring.one(1) : null)),
    d,
    sigma,
    1,
  );
  const quotients = unlessRefused('NOT_INVERTIBLE', () => divideByElimination(ring, capacitance, d, null));
  if (
    !quotients ||
    (isDefinite && !staysDefinite(...([sigma, d, capacitance] as [Rows<number>, Rows<number>, Rows<number>])))
  )
    return undefined;
  const [inverse, core] = quotients as Rows<T>[];
  const rows = isDefinite ? columns : base.solve(units, true);

  if (ring.norm) {
    // Rounding J, or the terms of J + D, moves Pᵀ·W by ε·|Z|·|J|·|W|. That moves C by D times as much.
    const [ofRows, ofColumns] = [rows, columns].map((lines) => lines.map((line) => line.sizes()));
    const products = ofColumns.map((w) => absoluteProduct(matrix.pattern, matrix.magnitudes, w));
    if (terms)
      ofColumns.forEach((w, b) =>
        addScaled(products[b], 1, absoluteProduct(terms.lost.pattern, terms.sizes, w)),
      );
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
  get hasBorrowedScales(): boolean {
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
    const at = search(pattern.neighbors, i, pattern.start[i], pattern.start[i + 1]);
    const least = earlier.terms?.[i] ?? growth * scales.rowScale[i] * scales.columnScale[i];
    terms[i] = Math.max(least, before[at]);
    if (!(terms[i] <= allowed * after[at])) return undefined;
  }
  const solve = (b: Vector<T>, isLeft?: boolean) => tested.solve([b], isLeft)[0];
  return isDefinite || agreesWithSolves(factor, solve, pattern, { values }, 0)
    ? { values, terms }
    : undefined;
}
