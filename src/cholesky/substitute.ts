// Triangular solves with the factor, on vectors in the order of elimination.
import type { Fronts } from '../elimination/fronts.js';

/** x ← U⁻ᵀ·x. Pivots whose x is zero are skipped, so a sparse x costs only its paths to the root. */
export function forward(
  { count, firstColumn, boundaryStart, boundary, panelStart }: Fronts,
  panels: Float64Array,
  x: Float64Array,
): Float64Array {
  for (let s = 0; s < count; s++) {
    const [first, end, from, to] = [
      firstColumn[s],
      firstColumn[s + 1],
      boundaryStart[s],
      boundaryStart[s + 1],
    ];
    for (let j = first, diagonal = panelStart[s]; j < end; j++, diagonal += end - first + to - from + 1) {
      if (x[j] === 0) continue;
      const value = (x[j] /= panels[diagonal]);
      let at = diagonal + 1;
      for (let i = j + 1; i < end; i++) x[i] -= value * panels[at++];
      for (let k = from; k < to; k++) x[boundary[k]] -= value * panels[at++];
    }
  }
  return x;
}

/** x ← U⁻¹·x */
export function backward(
  { count, firstColumn, boundaryStart, boundary, panelStart }: Fronts,
  panels: Float64Array,
  x: Float64Array,
): Float64Array {
  for (let s = count - 1; s >= 0; s--) {
    const [first, end, from, to] = [
      firstColumn[s],
      firstColumn[s + 1],
      boundaryStart[s],
      boundaryStart[s + 1],
    ];
    for (let j = end - 1; j >= first; j--) {
      const diagonal = panelStart[s] + (j - first) * (end - first + to - from + 1);
      let sum = x[j];
      let at = diagonal + 1;
      for (let i = j + 1; i < end; i++) sum -= panels[at++] * x[i];
      for (let k = from; k < to; k++) sum -= panels[at++] * x[boundary[k]];
      x[j] = sum / panels[diagonal];
    }
  }
  return x;
}

/** A vector in the order of elimination, put back in the caller's. */
export function unpermute({ order }: Fronts, x: Float64Array): Float64Array {
  const result = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) result[order[j]] = x[j];
  return result;
}
