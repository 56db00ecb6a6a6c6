// Takes flat fronts through the kernels for a solve with one vector. A small factor stays on the heap from one solve to the
// next. A large one passes through it chunk by chunk.
import { transfer } from '../dense/vector.js';
import { heaps, MAX_RESIDENT_DOUBLES } from '../kernels/heaps.js';
import type { Kernels } from '../kernels/kernels.js';
import { CHUNK, INDICES, NUMBERS, TABLE_INTS } from '../kernels/lu-solves.js';
import type { Scales } from '../numerics/scaling.js';
import type { Operand, Vector } from '../sparse/vector.js';
import type { LuAnalysis } from './analysis.js';
import type { FlatFronts } from './flat-fronts.js';
import { solveScaled, sparseEntries } from './one-vector.js';

/** The way up or down through the fronts from `first` up to `end`. The table lies at the start of the heap, and they at `at`. */
// prettier-ignore
function pass<T>(kernels: Kernels, fronts: FlatFronts<T>, isResident: boolean, at: number, isUp: boolean, first: number, end: number): void {
  const { table, chunks } = fronts;
  while (first < end) {
    const chunk = chunks[table[TABLE_INTS * (isUp ? first : end - 1) + CHUNK]];
    const from = Math.max(first, chunk.first), to = Math.min(end, chunk.end);
    let numbers = at + chunk.numbersBefore, indices = 2 * (at + fronts.numberCount) + chunk.indicesBefore;
    if (!isResident) {
      const firstNumber = table[TABLE_INTS * from + NUMBERS], firstIndex = table[TABLE_INTS * from + INDICES];
      const count = (to < chunk.end ? table[TABLE_INTS * to + NUMBERS] : chunk.numbers.length) - firstNumber;
      numbers = at - firstNumber;
      indices = 2 * (at + count) - firstIndex;
      transfer(kernels.heap, at, chunk.numbers, firstNumber, count);
      transferInts(kernels.ints, indices, chunk.indices, firstIndex, to < chunk.end ? table[TABLE_INTS * to + INDICES] : chunk.indices.length);
    }
    kernels.substituteFronts(isUp, to - from, 2 * kernels.start + TABLE_INTS * from, numbers, indices);
    if (isUp) first = to;
    else end = from;
  }
}

/** target[shift + k] = source[k] for k from `first` up to `end`. For a few, a loop beats making a view. */
function transferInts(
  target: Int32Array,
  shift: number,
  source: Int32Array,
  first: number,
  end: number,
): void {
  if (end - first > 64) target.set(source.subarray(first, end), shift + first);
  else for (let k = first; k < end; k++) target[shift + k] = source[k];
}

/** J⁻¹·b or b·J⁻¹, block after block, each as soon as the unknowns that it depends on are found. */
export function solveFlat<T>(
  fronts: FlatFronts<T>,
  {
    analysis,
    coupling,
    scales,
  }: { readonly analysis: LuAnalysis; readonly coupling?: Operand<T>; readonly scales: Scales },
  vector: Vector<T>,
  isLeft: boolean,
): Vector<T> {
  const [{ ranges }, { order, firstColumn }] = [analysis, analysis.fronts];
  const [{ length }, parts] = [vector, vector.parts!.length];
  const whole = fronts.numberCount + fronts.indexCount / 2;
  const isResident = whole <= MAX_RESIDENT_DOUBLES;
  const [tableRoom, room] = [Math.ceil(fronts.table.length / 2), isResident ? whole : fronts.largestChunk];
  const between = coupling && sparseEntries(coupling.pattern.neighbors, coupling.values.parts!, length);

  return heaps.useAgain(fronts.name, tableRoom + room + 3 * parts * length, (kernels, isLoaded) => {
    const { heap, ints, start } = kernels;
    const [at, sides] = [start + tableRoom, start + tableRoom + room];
    if (!isLoaded) ints.set(fronts.table, 2 * start);
    if (isResident && !isLoaded)
      for (const { numbers, indices, numbersBefore, indicesBefore } of fronts.chunks) {
        heap.set(numbers, at + numbersBefore);
        ints.set(indices, 2 * (at + fronts.numberCount) + indicesBefore);
      }
    const [b, x] = [heap.subarray(sides), heap.subarray(sides + parts * length)];
    function subtractCoupling(first: number, end: number): void {
      const { start: rowStart } = coupling!.pattern;
      for (let k = firstColumn[first]; k < firstColumn[end]; k++) {
        const i = order[k];
        if (isLeft) between!.subtractMultiple(b, x, i, rowStart[i], rowStart[i + 1]);
        else between!.subtractDot(b, i, x, rowStart[i], rowStart[i + 1]);
      }
    }
    kernels.beginSolve(parts, isLeft, length, sides);
    return solveScaled(vector, scales, isLeft, b, x, () => {
      for (let k = 0; k < ranges.length; k += 2) {
        const block = isLeft ? ranges.length - 2 - k : k;
        const first = ranges[block];
        const end = ranges[block + 1] + 1;
        if (between && !isLeft) subtractCoupling(first, end);
        pass(kernels, fronts, isResident, at, true, first, end);
        pass(kernels, fronts, isResident, at, false, first, end);
        if (between && isLeft) subtractCoupling(first, end);
      }
    });
  });
}
