// The Sherman-Morrison-Woodbury formula. If D is zero outside k rows and columns, which P picks, then with Σ = J⁻¹,
// W = Σ·P, Z = Pᵀ·Σ and the k×k capacitance matrix C = I + D·Pᵀ·W:
//
//     (J + D)⁻¹ = Σ − W·C⁻¹·D·Z        det(J + D) = det J · det C
import { unlessRefused } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import { buildBlock } from '../dense/block.js';
import { logDeterminant } from '../dense/divide.js';
import { addScaled, scaleEach } from '../dense/vector.js';
import { type Adjacency, concatenate, owners } from '../graph/adjacency.js';
import { nonzeroPart } from '../lu/driver.js';
import { type Determinant, isOdd } from '../numerics/determinant.js';
import type { Factor, Selection } from '../numerics/factor.js';
import { solveAccurately } from '../numerics/refinement.js';
import type { Scales } from '../numerics/scaling.js';
import { wholeSquare } from '../rings/blocks.js';
import { isOpaque, mulAdd, sizeOf } from '../rings/defaults.js';
import { divideByElimination, DenseLu } from '../rings/elimination.js';
import { realRing } from '../rings/real.js';
import { addMultiple, addRowProducts, type Rows } from '../rings/rows.js';
import { asReal, doubles, type RingRows, unitColumn, type Vector } from '../sparse/ring-rows.js';

/** The updates since a factorization may have this total rank. Each adds two dense vectors to memory and to every solve. */
const MAX_RANK = 48;
/** A result may be this many times smaller than the terms that it is the difference of, which costs four digits. */
const MAX_CANCELLATION = 1e4;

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
  /** By how much errors have grown since the last factorization, and how many rows have changed. */
  readonly amplification: number;
  readonly rank: number;
}

/** Whether J + D is positive definite if J is: whether Pᵀ·W + Pᵀ·W·D·Pᵀ·W is. */
function staysDefinite(sigma: Rows<number>, d: Rows<number>, capacitance: Rows<number>): boolean {
  const product = addRowProducts(realRing, null, sigma, capacitance, 1);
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
function woodburyOf<T>(base: Factor<T>, change: RingRows<T>): Woodbury<T> | undefined {
  const { ring, size } = base.matrix;
  const earlier = base instanceof UpdatedFactor ? (base as UpdatedFactor<T>) : undefined;
  const isDefinite = earlier?.staysDefinite ?? base.isDefinite;
  const touched = [...new Set(concatenate(owners(change.pattern), change.pattern.neighbors))];
  const [k, rank] = [touched.length, touched.length + (earlier?.woodbury.rank ?? 0)];
  if (isOpaque(ring) || rank > MAX_RANK || 2 * k > size || (isDefinite ? k : 2 * k) > base.worthInSolves)
    return undefined;

  const units = touched.map((j) => unitColumn(base.matrix, j));
  const columns = isDefinite ? base.solve(units) : solveAccurately(base, units);
  const [sigma, d] = [
    tabulate(k, k, (a, b) => columns[b][touched[a]]),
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

  let amplification = earlier?.woodbury.amplification ?? 1;
  if (ring.norm) {
    const [ofInverse, ofChange, ofSigma, ofCapacitance] = [quotients[0], d, sigma, capacitance].map((rows) =>
      rows.map((row) => row.map((x) => sizeOf(ring, x))),
    );
    const terms = addRowProducts(
      realRing,
      tabulate(k, k, (a, b) => Number(a === b)),
      ofChange,
      ofSigma,
      1,
    ) as number[][];
    // Digits are lost where C cancels, which makes Σ grow, and where C is large, which makes Σ shrink.
    if (!(Math.max(absoluteTrace(ofInverse, terms), absoluteTrace(ofChange, ofSigma)) <= MAX_CANCELLATION))
      return undefined;
    amplification *= Math.max(
      1,
      ...[ofInverse, ofCapacitance].flatMap((rows) => rows.map((row, a) => row[a])),
    );
    if (amplification > MAX_CANCELLATION ** 1.5) return undefined;
  }
  const { pivots, rowOrder, columnOrder } = new DenseLu(ring, capacitance, wholeSquare(k)).run();
  const rows = isDefinite ? columns : solveAccurately(base, units, true);
  return {
    columns,
    rows,
    core: quotients[1]!,
    pivots,
    isOdd: isOdd(rowOrder, columnOrder),
    amplification,
    rank,
  };
}

/** {@link UpdatedFactor.correct} for a diagonal of doubles. Ring operations would box each one, and double the time of an update. */
function correctReal(
  { columns, rows, core }: Woodbury<number>,
  { values, terms }: InverseDiagonal<number>,
): InverseDiagonal<number> | undefined {
  const [corrected, others] = [doubles(values), rows.map(doubles)];
  const largest = corrected.map((value, i) => Math.max(Math.abs(value), terms?.[i] ?? 0));
  core.forEach((weights, a) => {
    const gain = others.reduce(
      (sum, row, b) => addScaled(sum, weights[b] ?? 0, row),
      new Float64Array(values.length),
    );
    addScaled(corrected, -1, scaleEach(gain, doubles(columns[a])));
  });
  return corrected.every((value, i) => largest[i] <= MAX_CANCELLATION * Math.abs(value))
    ? { values: corrected, terms: largest }
    : undefined;
}

/** A factor of J + D from one of J. What the formula does not give cheaply and accurately comes from a new factor. */
export class UpdatedFactor<T> implements Factor<T> {
  /** The formula subtracts, so solutions are refined even if the matrix is definite. */
  readonly isDefinite = false;
  readonly staysDefinite: boolean;
  readonly worthInSolves: number;

  private constructor(
    private readonly base: Factor<T>,
    readonly matrix: RingRows<T>,
    readonly woodbury: Woodbury<T>,
    private readonly fresh: () => Factor<T>,
  ) {
    this.staysDefinite = base instanceof UpdatedFactor ? base.staysDefinite : base.isDefinite;
    this.worthInSolves = base.worthInSolves;
  }

  static of<T>(
    base: Factor<T>,
    change: RingRows<T>,
    sum: RingRows<T>,
    fresh: () => Factor<T>,
  ): UpdatedFactor<T> | undefined {
    const woodbury = woodburyOf(base, nonzeroPart(change));
    return woodbury && new UpdatedFactor(base, sum, woodbury, fresh);
  }

  get scales(): Scales {
    return this.base.scales;
  }

  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const { ring } = this.matrix;
    const { columns, rows, core } = this.woodbury;
    const [inner, outer] = (isLeft ? [columns, rows] : [rows, columns]) as Rows<T>[];
    // From the left, every product is taken the other way round.
    const plus = (sum: T | null, a: T | null, x: T | null, sign: 1 | -1) =>
      a === null || x === null ? sum : isLeft ? mulAdd(ring, sum, x, a, sign) : mulAdd(ring, sum, a, x, sign);
    return this.base.solve(vectors, isLeft).map((solved, v) => {
      const seen = inner.map((line) => line.reduce((sum, a, i) => plus(sum, a, vectors[v][i], 1), null));
      const x = solved as (T | null)[];
      outer.forEach((line, a) => {
        const weight = seen.reduce(
          (sum, value, b) => plus(sum, isLeft ? core[b][a] : core[a][b], value, 1),
          null,
        );
        for (let i = 0; i < x.length; i++) x[i] = plus(x[i], line[i], weight, -1);
      });
      return x;
    });
  }

  /** The diagonal blocks of the new inverse from those of the old, unless too many digits cancel. */
  correct(
    { values, terms }: InverseDiagonal<T>,
    { size, start, neighbors }: Adjacency,
  ): InverseDiagonal<T> | undefined {
    const { ring } = this.matrix;
    const { columns, rows, core } = this.woodbury;
    if (asReal(this.matrix) && values.length === size)
      return correctReal(
        this.woodbury as Woodbury<unknown> as Woodbury<number>,
        { values, terms } as InverseDiagonal<unknown> as InverseDiagonal<number>,
      ) as InverseDiagonal<T> | undefined;
    const corrected = new Array<T | null>(values.length);
    const largest = terms?.slice() ?? new Float64Array(size);
    const gains = core.map((weights) => {
      const gain = new Array<T | null>(size).fill(null);
      weights.forEach((weight, b) => addMultiple(ring, gain, weight, rows[b] as (T | null)[], 1));
      return gain;
    });
    for (let i = 0; i < size; i++) {
      for (let at = start[i]; at < start[i + 1]; at++) {
        let value = values[at];
        for (let a = 0; a < gains.length; a++) {
          const left = columns[a][i];
          const right = gains[a][neighbors[at]];
          if (left !== null && right !== null) value = mulAdd<T>(ring, value, left, right, -1);
        }
        corrected[at] = value;
        if (!ring.norm || neighbors[at] !== i) continue;
        largest[i] = Math.max(largest[i], sizeOf(ring, values[at]));
        if (!(largest[i] <= MAX_CANCELLATION * sizeOf(ring, value))) return undefined;
      }
    }
    return { values: corrected, terms: largest };
  }

  diagonal(): Vector<T> {
    return this.fresh().diagonal();
  }

  entriesOn(wanted: Adjacency): Vector<T> {
    return this.fresh().entriesOn(wanted);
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
