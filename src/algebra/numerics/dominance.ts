import type { Adjacency } from '../graph/adjacency.js';
import { CompressedRows } from '../sparse/compressed-rows.js';

/** A diagonal that exceeds the rest of its row by this share bounds the condition by about its reciprocal. */
const CLEAR_DOMINANCE = 1e-9;

/** The least share by which a diagonal entry, or the entry in a row's matched column, exceeds the rest of its row. */
export function dominanceOf(
  { size, start, neighbors }: Adjacency,
  values: Float64Array,
  columnOfRow?: Int32Array,
): number {
  let least = 1;
  for (let i = 0; i < size; i++) {
    const own = columnOfRow ? columnOfRow[i] : i;
    let diagonal = 0;
    let rest = 0;
    for (let at = start[i], end = start[i + 1]; at < end; at++) {
      if (neighbors[at] === own) diagonal = Math.abs(values[at]);
      else rest += Math.abs(values[at]);
    }
    if (!(rest <= diagonal * (1 - least))) least = 1 - rest / diagonal;
    if (diagonal === 0 || least < -0.5) return -1;
  }
  return least;
}

/** Whether each diagonal entry, or the entry in a row's matched column, clearly exceeds the rest of its row. */
export function isClearlyDominant<T>(matrix: CompressedRows<T>, columnOfRow?: Int32Array): boolean {
  const { ring, pattern } = matrix;
  if (!ring.norm || ring.shape) return false;
  return dominanceOf(pattern, matrix.signedMagnitudes, columnOfRow) > CLEAR_DOMINANCE;
}
