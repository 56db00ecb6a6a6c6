// X = J⁻¹·S·J⁻ᴴ on a pattern, by selected inversion of a larger matrix. X is linear in S, so S is made tiny beside the scaled
// J, where it has no say in the choice of pivots.
import { FailedPivot, isRefusal } from '../../core/errors.js';
import { addScaled, filled } from '../dense/vector.js';
import {
  type Adjacency,
  concatenate,
  diagonalPattern,
  isSymmetric,
  owners,
  search,
} from '../graph/adjacency.js';
import type { EliminationOptions } from '../lu/analysis.js';
import { eliminateOnDiagonal } from '../lu/definite.js';
import { SparseLu } from '../lu/factor.js';
import { factorizeByLu } from '../lu/in-ring.js';
import { inverseOn, type Selection, selectionOn } from '../numerics/factor.js';
import { scaledMatrix, unitScales, withExponents } from '../numerics/scaling.js';
import { STABLE_ROUNDINGS } from '../numerics/tolerances.js';
import { asReal, CompressedRows } from '../sparse/compressed-rows.js';
import { complexRows, joinRows, slotsWithin, transposeRows } from '../sparse/operations.js';
import { realVector } from '../sparse/typed-vector.js';
import { absoluteProduct, Vector } from '../sparse/vector.js';
import { agreesWithRows, bySolves, mendDiagonal, type Sandwich } from './sandwich-solves.js';

/** The scaled S is this many bits below 1/‖J⁻¹‖², so that it stays far below every pivot. */
const SPARE_BITS = 60;
/** But no more than this many below 1, which leaves room above underflow for a band of S and for the digits of X. */
const MAX_SHRINKING_BITS = 700;
/** Entries of S that differ by more bits than this, once scaled, go through separate inversions. */
const BAND_BITS = 200;

/** A larger matrix whose inverse holds the scaled X, on its own pattern `corner`. */
interface Embedding<T> {
  readonly matrix: CompressedRows<unknown>;
  readonly corner: Adjacency;
  readonly read: (entries: Vector<unknown>) => Vector<T>;
}

/**
 * For a real symmetric J, the imaginary part of (J + i·S)⁻¹ is −J⁻¹·S·J⁻¹: the complex-step derivative (Squire and Trapp).
 * The next term is smaller by ‖J⁻¹·S‖², which is below rounding.
 */
function byComplexStep(
  matrix: CompressedRows<number>,
  s: CompressedRows<number>,
  wanted: Adjacency,
): Embedding<number> {
  const read = ({ parts }: Vector<unknown>) =>
    realVector(addScaled(new Float64Array(parts![1].length), -1, parts![1]));
  return { matrix: complexRows(matrix, s), corner: wanted, read };
}

/** In any ring, J⁻¹·S·J⁻ᴴ is the upper right block of the inverse of [J −S; 0 Jᴴ]. */
function byDoubling<T>(matrix: CompressedRows<T>, s: CompressedRows<T>, wanted: Adjacency): Embedding<T> {
  const { ring, size } = matrix;
  const grid = [
    [matrix, s.withValues(s.values.zeros().add(s.values, -1))],
    [null, transposeRows(matrix, true)],
  ];
  const corner = {
    size: 2 * size,
    start: concatenate(wanted.start, new Int32Array(size).fill(wanted.neighbors.length)),
    neighbors: wanted.neighbors.map((j) => size + j),
  };
  return {
    matrix: joinRows(ring, grid, [size, size], [size, size]),
    corner,
    read: (entries) => entries as Vector<T>,
  };
}

/**
 * The inverse of J + i·S on a part of its own pattern, for a positive definite J. Its pivots may all lie on the diagonal, in
 * the order that J has already, so it needs no matching, ordering or probe.
 */
function invertDefinite<T>(
  matrix: CompressedRows<T>,
  wanted: Adjacency,
  options: EliminationOptions,
): Vector<T> | undefined {
  if (!slotsWithin(matrix.structure, wanted)) return undefined;
  const parts = eliminateOnDiagonal(matrix, unitScales(matrix.size), options);
  return parts instanceof FailedPivot ? undefined : inverseOn(new SparseLu(parts), wanted);
}

/** Multiplying a matrix by a number that is no power of two changes all the roundings of its inversion. */
const TWIN_FACTOR = 0.7;

/** The part of X from the entries of S whose scaled sizes lie in one band. */
function bandOn<T>(
  sandwich: Sandwich<T>,
  wanted: Adjacency,
  isSymmetric: boolean,
  topBits: number,
): Vector<T> {
  const { factor, s, options } = sandwich;
  const { matrix, scales, first } = factor;
  const { ring } = matrix;
  const [rowBits, columnBits] = [scales.rowScale, scales.columnScale].map((scale) => scale.map(Math.log2));
  // With J⁻¹ = C·(R·J·C)⁻¹·R, the factor on the right of S is R·(R·J·C)⁻ᴴ·C, or for a symmetric J that J⁻¹ again.
  const [inner, outer] = isSymmetric ? [columnBits, rowBits] : [rowBits, columnBits];
  const shift = ring.norm
    ? -topBits - Math.min(MAX_SHRINKING_BITS, SPARE_BITS + 2 * Math.ceil(Math.log2(1 + first.probe.growth)))
    : 0;
  const balanced = scaledMatrix(matrix, scales);
  const tiny = withExponents(s, (i, j) => rowBits[i] + inner[j] + shift);
  const embedding = isSymmetric
    ? (byComplexStep(asReal(balanced)!, asReal(tiny)!, wanted) as Embedding<unknown> as Embedding<T>)
    : byDoubling(balanced, tiny, wanted);

  const { corner } = embedding;
  function invert(
    larger: CompressedRows<unknown>,
    accepts?: (inverse: Vector<unknown>, epsilon?: number) => boolean,
  ) {
    const direct =
      isSymmetric &&
      first.factor.order &&
      slotsWithin(matrix.pattern, larger.pattern) &&
      invertDefinite(larger, corner, { ...options, ordering: first.factor.order() });
    if (direct && (!accepts || accepts(direct))) return direct;
    const inverse = factorizeByLu(larger, options, undefined, corner);
    return isRefusal(inverse) ? undefined : inverse.findInverseOn(corner, accepts);
  }
  const unscaled = (inverse: Vector<unknown>, pattern: Adjacency) =>
    withExponents(
      new CompressedRows(pattern, embedding.read(inverse)),
      (i, j) => columnBits[i] + outer[j] - shift,
    ).values;
  const onDiagonal = diagonalPattern(matrix.size);
  const diagonalOf = (inverse: Vector<unknown>) =>
    unscaled(inverse.pick(slotsWithin(wanted, onDiagonal)!), onDiagonal);

  const { isDefinite } = first.factor;
  const isSafe = isDefinite || first.isClearlyAccurate;
  const other = isSafe
    ? undefined
    : invert(embedding.matrix.withValues(embedding.matrix.values.scale(TWIN_FACTOR)));
  const twin = other && diagonalOf(other).scale(TWIN_FACTOR);
  // The weakest row of S sets the scale, since the scaled units may differ widely along a chain.
  const strengths = absoluteProduct(tiny.pattern, tiny.magnitudes, filled(matrix.size, 1));
  const weakest = Math.log2(strengths.reduce((least, sum) => Math.min(least, sum || 1), 1)) - shift;
  const units = columnBits.map((bits, i) => 2 ** (bits + outer[i] + weakest));
  const inverse = invert(
    embedding.matrix,
    (found, epsilon = ring.epsilon) =>
      !ring.norm ||
      agreesWithRows(sandwich, diagonalOf(found), units, isDefinite ? undefined : epsilon, twin),
  );
  if (!inverse) return bySolves(sandwich, wanted, units);
  return unscaled(inverse, wanted);
}

function sandwichOn<T>(sandwich: Sandwich<T>, wanted: Adjacency): Vector<T> {
  const [{ factor }, s] = [sandwich, sandwich.s.withoutZeros()];
  const { matrix, scales } = factor;
  const symmetric = !!asReal(matrix)?.isSymmetric;
  const inner = symmetric ? scales.columnScale : scales.rowScale;
  const bits = Float64Array.from(owners(s.pattern)).map((i, at) =>
    matrix.ring.norm
      ? Math.ceil(
          Math.log2(s.magnitudes[at]) +
            Math.log2(scales.rowScale[i]) +
            Math.log2(inner[s.pattern.neighbors[at]]),
        )
      : 0,
  );
  const top = bits.reduce((most, value) => Math.max(most, value), -Infinity);
  // An entry without a size may still have a derivative, so it joins the first band.
  const bands = bits.map((value) => (value > -Infinity ? Math.floor((top - value) / BAND_BITS) : 0));

  const sum = matrix.values.zeros(wanted.neighbors.length);
  for (const band of new Set(bands)) {
    const topBits = top > -Infinity ? top - band * BAND_BITS : 0;
    const part = bandOn(
      { ...sandwich, s: s.filter((_i, _j, at) => bands[at] === band) },
      wanted,
      symmetric,
      topBits,
    );
    sum.add(part);
  }
  if (top === -Infinity || !matrix.ring.norm) return sum;
  // The error of an inversion is relative to the largest entry of the scaled S, wherever that lies.
  const { first } = factor;
  const share = first.factor.isDefinite
    ? STABLE_ROUNDINGS * matrix.ring.epsilon
    : first.errors.residual * Math.max(1, first.probe.growth) ** 2;
  const outer = symmetric ? scales.rowScale : scales.columnScale;
  const errors = outer.map(
    (scale, i) => share * 2 ** (top + Math.log2(scale) + Math.log2(scales.columnScale[i])),
  );
  mendDiagonal(sandwich, wanted, sum, errors);
  return sum;
}

/**
 * X on the pattern `wanted`, which holds `diagonal`. Where the equations of J come in another order than its variables, that
 * pattern joins variables that are far apart and fills the factor, so only the diagonal is computed before it is asked for.
 */
export function sandwichOf<T>(sandwich: Sandwich<T>, wanted: Adjacency, diagonal: Adjacency): Selection<T> {
  const { matrix } = sandwich.factor;
  const selectionOf = (pattern: Adjacency) => selectionOn(pattern, sandwichOn(sandwich, pattern));
  const isInOrder = diagonal.start
    .subarray(1)
    .every((_, i) => !matrix.ring.isZero(matrix.at(i, i) ?? matrix.ring.zero(1, 1)));
  if (isInOrder || (asReal(matrix) && isSymmetric(matrix.pattern))) return selectionOf(wanted);
  const first = selectionOf(diagonal);
  let whole: Selection<T> | undefined;
  return {
    get(i, j) {
      const entry = first.get(i, j);
      if (entry !== undefined || search(wanted.neighbors, j, wanted.start[i], wanted.start[i + 1]) < 0)
        return entry;
      return (whole ??= selectionOf(wanted)).get(i, j);
    },
    forEach: (visit) => owners(wanted).forEach((i, at) => visit(i, wanted.neighbors[at])),
  };
}
