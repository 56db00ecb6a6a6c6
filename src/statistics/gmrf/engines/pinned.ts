// G, the covariance of a field whose pins are held at zero, and how far it can be trusted. Its error is relative in
// the norm of J, so it bounds that of every variance aᵀ·G·a.
import {
  absolute,
  type Adjacency,
  blockOfEntries,
  copyWide,
  dominanceOf,
  dot,
  entriesOfBlock,
  indexOfLargest,
  multiply,
  norm,
  overReals,
  type Packed,
  packedScale,
  probeVector,
  REAL,
  search,
  SparseMatrix,
  type Wide,
  WIDE_EPSILON,
  widen,
  zeroRange,
} from '../../../algebra/index.js';
import { echelonOf } from '../constraints/echelon.js';
import { unitsOf } from '../constraints/hard.js';
import type { Field } from '../field.js';
import { addPull, centred, energyOf, isRounded, type Term } from '../terms.js';
import type { Inverse } from './engine.js';

/** What an estimate must stay under: a tenth of the six digits that are promised. */
export const TARGET = 1e-7;
/** One probe sees a part of the weakest direction, and an entry has several roundings. */
const SAFETY = 4;
/** A triangular factor has the root of the condition, and errors gather over many fronts. */
const TRIANGULAR_ROUNDINGS = 100;
/** Past this condition, it is worth asking whether the rounding of the caller's entries decides the result. */
const SUSPECT_CONDITION = 1e5;

/** One variable for each null vector, such that fixing them makes J regular. Strongly coupled ones are best. */
export function pinsOf({ precision, nullSpace }: Field): number[] {
  return nullSpace.vectors.rows === 0
    ? []
    : echelonOf(
        nullSpace.vectors,
        unitsOf(precision).map((unit) => 1 / (unit || 1)),
      ).pivots;
}

/** Values on the pattern of J, with each pin cut off from the rest. The pattern stays, and so does its analysis. */
export function cutOff(
  { start, neighbors }: Adjacency,
  values: Float64Array,
  pins: readonly number[],
  diagonal: number,
): Float64Array {
  for (const pin of pins) {
    for (let at = start[pin]; at < start[pin + 1]; at++) {
      const j = neighbors[at];
      values[at] = values[search(neighbors, pin, start[j], start[j + 1])] = j === pin ? diagonal : 0;
    }
  }
  return values;
}

export function pinnedMatrix(precision: SparseMatrix, pins: readonly number[]): SparseMatrix {
  const { pattern, values } = overReals(precision);
  if (pins.length === 0 && values === precision.values) return precision;
  return new SparseMatrix(
    precision.columns,
    pattern,
    cutOff(pattern, Float64Array.from(values), pins, 1),
    true,
  );
}

/** How many roundings an entry of J may be off by, beside its diagonal. A long sum of like terms drifts one way. */
function roundingsOf(terms: readonly Term[]): number {
  if (terms.some(({ source }) => source === 'noise')) return Infinity;
  return terms.reduce((sum, { rows }) => sum + (rows ? longestColumn(rows) / 16 : 0), SAFETY);
}

const longestColumns = /* @__PURE__ */ new WeakMap<Adjacency, number>();

function longestColumn({ pattern, columns }: SparseMatrix): number {
  if (longestColumns.has(pattern)) return longestColumns.get(pattern)!;
  const counts = new Int32Array(columns);
  let longest = 0;
  for (let at = 0; at < pattern.neighbors.length; at++)
    longest = Math.max(longest, ++counts[pattern.neighbors[at]]);
  longestColumns.set(pattern, longest);
  return longest;
}

export class PinnedInverse {
  readonly format: number;
  readonly epsilon: number;
  /** The standard deviation of each variable given all others. */
  readonly units: Float64Array;
  /** ‖G‖ where J has a unit diagonal, from above or as estimated. */
  readonly condition: number;
  readonly #terms: readonly Term[];
  readonly #roundings: number;
  #probe?: { readonly b: Wide; readonly x: Wide };
  #measured?: number;

  constructor(
    readonly field: Field,
    readonly pins: readonly number[],
    readonly inverse: Inverse,
  ) {
    this.format = inverse.format;
    this.epsilon = inverse.format === REAL ? Number.EPSILON : WIDE_EPSILON;
    this.units = unitsOf(field.precision);
    this.#terms = centred(field.terms);
    this.#roundings = roundingsOf(field.terms);
    const dominance = pins.length > 0 ? 0 : dominanceOf(field.precision.pattern, field.precision.values);
    this.condition =
      dominance > 1 / SUSPECT_CONDITION
        ? 1 / dominance
        : (inverse.error ?? Infinity) < Infinity
          ? 1
          : this.#estimateCondition();
  }

  /** G·b, as a new block. */
  solve(b: Packed): Packed {
    const copy = packedScale(b, 1);
    for (const pin of this.pins)
      for (let part = 0; part < b.parts; part++)
        zeroRange(copy.data, copy.offset + part * b.area + pin * b.columns, b.columns);
    return this.inverse.solve(copy);
  }

  diagonal(): Wide {
    const diagonal = this.inverse.diagonal!();
    for (const pin of this.pins) diagonal.hi[pin] = diagonal.lo[pin] = 0;
    return diagonal;
  }

  entriesOn(pattern: SparseMatrix, solves: number): Wide | undefined {
    const entries = this.inverse.entriesOn?.(pattern, solves);
    for (const part of entries ? [entries.hi, entries.lo] : []) cutOff(pattern.pattern, part, this.pins, 0);
    return entries;
  }

  /** The relative error of G, as far as it is known without measuring. */
  get bound(): number {
    return this.inverse.error ?? this.#roundings * this.epsilon * this.condition;
  }

  /** The relative error of a result in which that of G grows by `loss`. It is measured only if the bound is over `target`. */
  errorAfter(loss: number, target = TARGET): number {
    // Cancellation does not amplify a fixed change of J, but only what each solve rounds anew.
    const anew = this.inverse.isTriangular
      ? TRIANGULAR_ROUNDINGS * this.epsilon * Math.sqrt(this.condition)
      : Infinity;
    const amplified = (error: number) => Math.min(error * loss, error + anew * loss);
    if (amplified(this.bound) <= target || Number.isFinite(this.inverse.error)) return amplified(this.bound);
    // One probe can be lucky by a factor of ten, so it may lower the bound only so far; for the last resort, not at all.
    const [measured, expected] = [(this.#measured ??= this.#measure()), this.epsilon * this.condition];
    return Math.max(amplified(measured), this.format === REAL ? expected / 20 : SAFETY * expected * loss);
  }

  /** The variable that the model determines least, in its own unit. */
  weakestVariable(): number {
    return indexOfLargest(this.#probed().x.hi.map((value, i) => value && value / this.units[i]));
  }

  /** Whether rounding the caller's entries could take all precision from the weakest direction. */
  isSingularUpToRounding(): boolean {
    const rounded = this.condition > SUSPECT_CONDITION ? this.#terms.filter(isRounded) : [];
    if (rounded.length === 0) return false;
    const { x } = this.#probed();
    const magnitudes = rounded.map((term) => ({
      ...term,
      rows: term.rows && absolute(term.rows),
      structure: absolute(term.structure!),
    }));
    return !(
      energyOf(this.#terms, x).hi[0] >
      2 * Number.EPSILON * energyOf(magnitudes, widen(x.hi.map(Math.abs))).hi[0]
    );
  }

  /** The energy that the caller's entries give to the null space, beside that of the weakest other direction. */
  leak(): number {
    if (this.pins.length === 0 || this.condition < SUSPECT_CONDITION || !this.#terms.some(isRounded))
      return 0;
    const { vectors } = this.field.nullSpace;
    const flat = multiply(vectors.transpose(), probeVector(vectors.rows));
    return (
      (2 * Math.abs(energyOf(this.#terms, widen(flat)).hi[0]) * this.condition) / this.#length(flat) ** 2
    );
  }

  /** The Euclidean length where J has a unit diagonal. */
  #length(x: Float64Array): number {
    return norm(x.map((value, i) => this.units[i] && value / this.units[i]));
  }

  #solveVector(b: Wide): Wide {
    return entriesOfBlock(this.solve(blockOfEntries(this.format, b)));
  }

  #probed(): { b: Wide; x: Wide } {
    if (this.#probe) return this.#probe;
    const b = widen(probeVector(this.units.length).map((value, i) => this.units[i] && value / this.units[i]));
    return (this.#probe = { b, x: this.#solveVector(b) });
  }

  /** A solve leans towards the weakest direction, and its Rayleigh quotient shows how weak that is. */
  #estimateCondition(): number {
    const { b, x } = this.#probed();
    const [length, energy] = [this.#length(x.hi), dot(b.hi, x.hi)];
    return length === 0 ? 1 : energy > 0 ? Math.max(1, length * (length / energy)) : Infinity;
  }

  /** Each step of refinement with a residual from the terms shrinks by the error of G. The second leans further. */
  #measure(): number {
    let { b, x } = this.#probed();
    let error = this.epsilon;
    for (let step = 0, energy = dot(b.hi, x.hi); step < 2 && energy !== 0; step++) {
      b = addPull(copyWide(b), this.#terms, x);
      x = this.#solveVector(b);
      const next = dot(b.hi, x.hi);
      error = Math.max(error, Math.sqrt(Math.abs(next / energy)));
      energy = next;
    }
    return this.condition < Infinity && error >= 0 ? SAFETY * error : Infinity;
  }
}
