import {
  addTerm,
  type Adjacency,
  batchWidth,
  Block,
  type DoubleDoubles,
  filterEntries,
  forEachEntry,
  identityOrder,
  mapEntries,
  NONE,
  type Packed,
  packedZeros,
  pick,
  product,
  productError,
  REAL,
  rowLength,
  search,
  SparseMatrix,
  sparseOf,
} from '../../algebra/index.js';
import { addAccurateTerm, doubleDoubleZeros, entriesOfBlock } from '../arithmetic/double-double.js';
import { selection, stack } from '../arithmetic/sparse.js';
import type { Correction } from './constraints/correction.js';
import { type Echelon, echelonOf, exactRow, type TrackedRow } from './constraints/echelon.js';
import type { GroundedInverse } from './grounded-inverse.js';
import type { CorrectionRows } from './specification.js';

/** A result with an estimate of its relative error, and where that is largest. */
export interface Estimate<T> {
  readonly value: T;
  readonly error: number;
  readonly place?: number;
}

/** A combination of more variables than this has more pairs than a solve takes operations. */
const shortRowLength = (size: number) => Math.max(32, 2 * Math.sqrt(size));
/**
 * If a variance is this many times smaller than its terms, it is tested for being exactly zero by the constraints. The
 * value only decides when that test is worth its time.
 */
const SUSPECT_CANCELLATION = 1e5;

/** For each row a: the quadratic form aᵀ·G·a, and the square root of the size of its terms. */
interface Forms {
  readonly sums: DoubleDoubles;
  readonly magnitudes: Float64Array;
}

/** Σ = G − U·K⁻¹·Uᵀ in one kind of number. A difference loses the digits that cancel, and each result says so. */
export class Covariance {
  readonly size: number;
  /** By how much the error of G grows in K⁻¹. */
  readonly amplification: number;
  /** The correction of each variable, and its row there. */
  readonly #homeOf: Int32Array;
  readonly #placeOf: Int32Array;
  readonly #factors: {
    readonly response: DoubleDoubles;
    readonly gain: DoubleDoubles;
    readonly rank: number;
    readonly first: number;
  }[];
  #fixed?: Echelon;
  #variances?: Estimate<Float64Array>;

  constructor(
    readonly groundedInverse: GroundedInverse,
    readonly rows: CorrectionRows,
    private readonly corrections: readonly Correction[],
  ) {
    this.size = groundedInverse.units.length;
    this.amplification = corrections.reduce(
      (most, correction) => Math.max(most, correction.sensitivity()),
      1,
    );
    this.#homeOf = new Int32Array(corrections.length && this.size).fill(NONE);
    this.#placeOf = this.#homeOf.slice();
    let end = 0;
    this.#factors = corrections.map(({ component, response, gain }, c) => {
      component.variables.forEach((v, place) => {
        this.#homeOf[v] = c;
        this.#placeOf[v] = place;
      });
      return {
        response: entriesOfBlock(response),
        gain: entriesOfBlock(gain),
        rank: gain.columns,
        first: (end += gain.columns) - gain.columns,
      };
    });
  }

  /** Turns x from G·b into the solution with the rows, as {@link Correction.apply} does. */
  correct(x: Packed, b?: Packed, d?: Packed, multipliers?: Packed): Packed {
    for (const correction of this.corrections) correction.apply(x, b, d, multipliers);
    return x;
  }

  /** The log determinant of J, with the long rows, on the set where the other rows hold; plus log det of their C·Cᵀ. */
  logDeterminant(): number {
    const grounded = new Set(this.groundedInverse.grounded);
    const weights = this.rows.noise.reduce(
      (sum, variance) => sum - (variance && Math.log(Math.abs(variance))),
      0,
    );
    return this.corrections.reduce(
      (sum, correction) => sum + correction.logDeterminant(grounded),
      this.groundedInverse.factor.determinant!().signedLog().log + weights,
    );
  }

  variances(): Estimate<Float64Array> {
    if (this.#variances) return this.#variances;
    const sums = this.groundedInverse.diagonal();
    const isPlain = this.corrections.length === 0 && sums.hi.every((value) => value > 0);
    return (this.#variances = isPlain
      ? { value: sums.hi, error: this.groundedInverse.errorAfter(1) }
      : this.#corrected(SparseMatrix.identity(this.size), { sums, magnitudes: sums.hi.map(Math.sqrt) }));
  }

  /** The diagonal of A·Σ·Aᵀ. `pairs` is a pattern that holds that of AᵀA, if one is at hand. */
  variancesOf(a: SparseMatrix, pairs?: SparseMatrix): Estimate<Float64Array> {
    const forms = { sums: doubleDoubleZeros(a.rows), magnitudes: new Float64Array(a.rows) };
    const short = pairs ? a : filterEntries(a, (i) => rowLength(a, i) <= shortRowLength(this.size));
    const pattern = pairs ?? pairsOf(short);
    const entries = this.groundedInverse.entriesOn(pattern, pairs ? Infinity : a.rows);
    if (entries) addForms(forms, short, pattern.pattern, entries, this.groundedInverse.format === REAL);
    this.#solveForms(
      forms,
      a,
      identityOrder(a.rows).filter((i) => !entries || rowLength(short, i) < rowLength(a, i)),
    );
    return this.#corrected(a, forms);
  }

  /** Σ[indices, indices], exactly symmetric. */
  block(indices: Int32Array): Estimate<Block> {
    const { length } = indices;
    const [rows, block] = [selection(indices, this.size), new Block(length, length)];
    const forms = { sums: doubleDoubleZeros(length), magnitudes: new Float64Array(length) };
    this.#solveForms(forms, rows, identityOrder(length), (batch, b, x) => {
      this.correct(x, b);
      batch.forEach((j, k) => indices.forEach((v, i) => block.set(i, j, x.get(v, k))));
    });
    const { value: variances, ...estimate } = this.#corrected(rows, forms);
    for (let i = 0; i < length; i++) {
      block.set(i, i, variances[i]);
      for (let j = 0; j < i; j++)
        block.set(j, i, block.set(i, j, variances[i] && variances[j] && block.get(i, j)).get(i, j));
    }
    return { ...estimate, value: block };
  }

  /** Σ on a symmetric pattern, unless that costs more than this many solves. */
  entriesOn(pattern: SparseMatrix, solves: number): Estimate<SparseMatrix | undefined> {
    const entries = this.groundedInverse.entriesOn(pattern, solves);
    if (!entries) return { value: undefined, error: 0 };
    const { value: variances, ...estimate } = this.variances();
    const { start, neighbors } = pattern.pattern;
    for (let i = 0; this.corrections.length > 0 && i < this.size; i++) {
      if (this.#homeOf[i] === NONE) continue;
      const { response, gain, rank } = this.#factors[this.#homeOf[i]];
      for (let at = start[i]; at < start[i + 1]; at++) {
        const j = neighbors[at];
        if (this.#homeOf[j] !== this.#homeOf[i]) continue;
        const p = this.#placeOf[Math.min(i, j)] * rank;
        const q = this.#placeOf[Math.max(i, j)] * rank;
        for (let k = 0; k < rank; k++) addAccurateTerm(entries, at, -1, response, p + k, gain, q + k);
        if (variances[i] === 0 || variances[j] === 0) entries.hi[at] = 0;
      }
    }
    return { ...estimate, value: sparseOf(this.size, pattern.pattern, entries.hi, true) };
  }

  /** The forms of some rows of A, by solving for them a batch at a time. */
  #solveForms(
    { sums, magnitudes }: Forms,
    a: SparseMatrix,
    list: Int32Array,
    visit?: (batch: Int32Array, b: Packed, x: Packed) => void,
  ): void {
    for (let first = 0; first < list.length; first += batchWidth(this.size)) {
      const batch = list.subarray(first, first + batchWidth(this.size));
      const rows = pick(a, batch);
      const b = packedZeros(this.groundedInverse.format, this.size, batch.length);
      forEachEntry(rows, (k, j, value) => (b.data[b.offset + j * batch.length + k] = value));
      const x = this.groundedInverse.solve(b);
      forEachEntry(rows, (k, j, value) => {
        const at = x.offset + j * batch.length + k;
        addTerm(sums, batch[k], value, x.data[at], x.format === REAL ? 0 : x.data[at + x.area]);
        magnitudes[batch[k]] += Math.abs(value * x.data[at]);
      });
      for (const i of batch) magnitudes[i] = Math.sqrt(magnitudes[i]);
      visit?.(batch, b, x);
    }
  }

  /**
   * aᵀ·G·a − (Uᵀa)ᵀ·K⁻¹·(Uᵀa) for each row a. That equals the quadratic form of G at a − Cᵀλ, where λ is the first
   * part of K⁻¹·Uᵀa. So the error of G enters in proportion to the squared magnitudes of a and of each λₖ·cₖ, whose
   * errors are independent.
   */
  #corrected(a: SparseMatrix, { sums, magnitudes }: Forms): Estimate<Float64Array> {
    const { start, neighbors } = a.pattern;
    const total = this.#factors.reduce((sum, { rank }) => sum + rank, 0);
    const [seen, gained] = [doubleDoubleZeros(total), doubleDoubleZeros(total)];
    const lastRow = new Int32Array(this.corrections.length).fill(NONE);
    const homes: number[] = [];
    let [worst, place] = [1, 0];
    for (let i = 0; i < a.rows; i++) {
      let [magnitude, terms] = [magnitudes[i] ** 2, 0];
      for (let at = start[i]; at < start[i + 1]; at++) {
        const c = total > 0 ? this.#homeOf[neighbors[at]] : NONE;
        if (c === NONE) continue;
        if (lastRow[c] !== i) homes.push(c);
        lastRow[c] = i;
        terms += (a.values[at] * this.groundedInverse.units[neighbors[at]]) ** 2;
        const { response, gain, rank, first } = this.#factors[c];
        for (let k = 0, from = this.#placeOf[neighbors[at]] * rank; k < rank; k++, from++) {
          addTerm(seen, first + k, a.values[at], response.hi[from], response.lo[from]);
          addTerm(gained, first + k, a.values[at], gain.hi[from], gain.lo[from]);
        }
      }
      for (let c; (c = homes.pop()) !== undefined;) {
        const { rank, first } = this.#factors[c];
        const rowMagnitudes = this.corrections[c].magnitudes;
        for (let k = first; k < first + rank; k++) {
          addAccurateTerm(sums, i, -1, seen, k, gained, k);
          terms += Math.abs(seen.hi[k] * gained.hi[k]);
          if (k - first < rowMagnitudes.length) magnitude += (gained.hi[k] * rowMagnitudes[k - first]) ** 2;
          seen.hi[k] = seen.lo[k] = gained.hi[k] = gained.lo[k] = 0;
        }
      }
      const amplification = sums.hi[i] > 0 ? Math.max(terms, 2 * magnitude) / sums.hi[i] : Infinity;
      if (amplification > SUSPECT_CANCELLATION && this.#isFixed(exactRow(a, i))) sums.hi[i] = 0;
      else if (!(amplification <= worst)) [worst, place] = [amplification, neighbors[start[i]]];
    }
    return {
      value: sums.hi,
      error: Math.max(
        this.groundedInverse.errorAfter(worst),
        this.groundedInverse.epsilon * this.amplification * worst,
      ),
      place,
    };
  }

  /** Whether the hard constraints and the null directions determine a linear combination completely. */
  #isFixed(row: TrackedRow): boolean {
    return (this.#fixed ??= echelonOf(
      stack(this.rows.hard, this.rows.nullDirections),
      this.groundedInverse.units.map((unit) => unit || 1),
    )).spans(row);
  }
}

/** The pattern of the pairs of variables that share a row. */
export function pairsOf(rows: SparseMatrix): SparseMatrix {
  const ones = mapEntries(rows, () => 1);
  return product(ones.transpose(), ones);
}

/** Each form from the entries of G on a pattern. Entries that are doubles have no digits for a double-double sum to keep. */
function addForms(
  { sums, magnitudes }: Forms,
  a: SparseMatrix,
  { start, neighbors }: Adjacency,
  entries: DoubleDoubles,
  isReal: boolean,
): void {
  const { start: first, neighbors: columns } = a.pattern;
  for (let i = 0; i < a.rows; i++) {
    for (let p = first[i]; p < first[i + 1]; p++) {
      for (let q = p, at = start[columns[p]]; q < first[i + 1]; q++) {
        at = search(neighbors, columns[q], at, start[columns[p] + 1]);
        const [left, right] = [a.values[p], q === p ? a.values[q] : 2 * a.values[q]];
        if (q === p) magnitudes[i] += Math.abs(left) * Math.sqrt(entries.hi[at]);
        if (isReal) sums.hi[i] += left * right * entries.hi[at];
        else
          for (const part of [left * right, productError(left, right, left * right)])
            addTerm(sums, i, part, entries.hi[at], entries.lo[at]);
      }
    }
  }
}
