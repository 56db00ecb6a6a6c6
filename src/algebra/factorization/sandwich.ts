// J⁻¹·S·J⁻ᴴ on a pattern, by selected inversion of a larger matrix. Both ways below are exactly linear in S, so S is made
// tiny beside the scaled J: it then has no say in the choice of pivots.
import type { ExecutionOptions } from '../../core/execution.js';
import { nearestPowerOfTwo } from '../dense/vector.js';
import { type Adjacency, concatenate, isSymmetric, owners } from '../graph/adjacency.js';
import { factorizeByLu } from '../lu/driver.js';
import { factorizeInRing } from '../lu/multimodular.js';
import type { Solver } from '../numerics/factor.js';
import { rescale, type Scales } from '../numerics/scaling.js';
import { complexRing } from '../rings/complex.js';
import { scaled } from '../rings/defaults.js';
import { elementTurner } from '../rings/scalars.js';
import { shapedRows } from '../sparse/block-rows.js';
import { addRows } from '../sparse/real-rows.js';
import { asReal, doubles, type Entry, RingRows, type Vector } from '../sparse/ring-rows.js';

/** The power of two that makes the largest scaled entry of S this many bits smaller than 1. */
function shrinking<T>(
  s: RingRows<T>,
  rowScale: Float64Array,
  columnScale: Float64Array,
  bits: number,
): number {
  if (!s.ring.norm) return 1;
  const {
    magnitudes,
    pattern: { start, neighbors },
  } = s;
  let largest = 0;
  for (let i = 0; i < s.size; i++)
    for (let at = start[i]; at < start[i + 1]; at++)
      largest = Math.max(largest, magnitudes[at] * rowScale[i] * columnScale[neighbors[at]]);
  return nearestPowerOfTwo(2 ** -bits / (largest || 1));
}

/**
 * For a real symmetric J, the imaginary part of (J + i·h·S)⁻¹ is −h·J⁻¹·S·J⁻¹: the complex-step derivative (Squire and
 * Trapp). The next term is smaller by (h·κ)², which for h = 2⁻¹⁰⁰ is below rounding for any J that is not refused.
 */
function byComplexStep(
  matrix: RingRows<number>,
  { rowScale, columnScale }: Scales,
  s: RingRows<number>,
  wanted: Adjacency,
  options: ExecutionOptions,
): number[] {
  const { size } = matrix;
  const step = shrinking(s, rowScale, columnScale, 100);
  const [own, other] = [matrix, s].map(({ pattern, values }) => ({
    columns: size,
    pattern,
    values: doubles(values),
  }));
  const [{ pattern, values: re }, { values: im }] = [
    addRows(own, other, 0),
    addRows({ ...own, values: new Float64Array(own.values.length) }, other),
  ];
  const values = Array.from(owners(pattern), (i, at) => {
    const j = pattern.neighbors[at];
    return { re: re[at] * rowScale[i] * columnScale[j], im: im[at] * rowScale[i] * columnScale[j] * step };
  });
  const inverse = factorizeByLu(new RingRows(complexRing, pattern, values), options).entriesOn(wanted);
  return Array.from(
    owners(wanted),
    (i, at) => 0 - ((inverse[at]?.im ?? 0) / step) * columnScale[i] * rowScale[wanted.neighbors[at]],
  );
}

/** In any ring, J⁻¹·S·J⁻ᴴ is the upper right block of the inverse of [J −S; 0 Jᴴ]. */
function byDoubling<T>(
  matrix: RingRows<T>,
  { rowScale, columnScale }: Scales,
  s: RingRows<T>,
  wanted: Adjacency,
  options: ExecutionOptions,
): Vector<T> {
  const { ring, size } = matrix;
  const [step, conjugate] = [shrinking(s, rowScale, rowScale, 40), elementTurner(ring, true)];
  const entries: Entry<T>[] = [];
  for (const [i, j, value] of matrix.entries()) {
    const entry = rescale(ring, value, rowScale[i], columnScale[j]);
    entries.push([i, j, entry], [size + j, size + i, conjugate(entry)]);
  }
  for (const [i, j, value] of s.entries())
    entries.push([i, size + j, ring.neg(scaled(ring, rescale(ring, value, rowScale[i], rowScale[j]), step))]);
  const corner = {
    size: 2 * size,
    start: concatenate(wanted.start, new Int32Array(size).fill(wanted.neighbors.length)),
    neighbors: wanted.neighbors.map((j) => size + j),
  };
  const inverse = factorizeInRing(
    shapedRows(ring, 2 * size, 2 * size, entries).storage,
    options,
    undefined,
    corner,
  ).entriesOn(corner);
  return Array.from(owners(wanted), (i, at) => {
    const value = inverse[at];
    return value === null
      ? null
      : rescale(ring, scaled(ring, value, 1 / step), columnScale[i], columnScale[wanted.neighbors[at]]);
  });
}

export function sandwichOn<T>(
  { matrix, scales }: Solver<T>,
  s: RingRows<T>,
  wanted: Adjacency,
  options: ExecutionOptions,
): Vector<T> {
  const real = asReal(matrix);
  if (real && isSymmetric(real.pattern, real.values))
    return byComplexStep(real, scales, asReal(s)!, wanted, options) as unknown[] as T[];
  return byDoubling(matrix, scales, s, wanted, options);
}
