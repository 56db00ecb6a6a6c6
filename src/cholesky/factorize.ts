// The multifrontal method (Duff and Reid). Each front is the Gaussian model on a supernode's pivots and boundary
// once its subtree has been marginalized out. Eliminating the pivots leaves the Schur complement on the boundary,
// which is added to the parent's front. Only upper triangles are used.
import { allocate } from '../dense/block.js';
import { eliminate } from '../dense/cholesky.js';
import { View } from '../dense/view.js';
import { withWorkspace } from '../dense/workspace.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { NONE } from '../elimination/elimination-tree.js';
import type { Fronts } from '../elimination/fronts.js';
import { Meter, type ProgressCallback } from '../elimination/progress.js';
import { frontCost } from '../elimination/supernodes.js';

/** Copies doubles between arrays. For a few, a loop beats making a view. */
export function transfer(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  count: number,
): void {
  if (count > 96) target.set(source.subarray(from, from + count), to);
  else for (let k = 0; k < count; k++) target[to + k] = source[from + k];
}

function clearSquare(heap: Float64Array, offset: number, size: number): void {
  if (size > 6) heap.fill(0, offset, offset + size * size);
  else for (let at = offset + size * size - 1; at >= offset; at--) heap[at] = 0;
}

/** Adds the pivots' rows of J to their front. `local` is scratch: the place of each row in this front. */
function addOriginal(front: View, s: number, fronts: Fronts, matrix: SparseMatrix, local: Int32Array): void {
  const { order, place, firstColumn, boundary, boundaryStart } = fronts;
  const { start, neighbors } = matrix.pattern;
  const { values } = matrix;
  const { heap } = front.kernels;
  let count = 0;
  for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++) local[j] = count++;
  for (let at = boundaryStart[s]; at < boundaryStart[s + 1]; at++) local[boundary[at]] = count++;
  for (let j = firstColumn[s], row = front.offset; j < firstColumn[s + 1]; j++, row += count) {
    for (let at = start[order[j]], end = start[order[j] + 1]; at < end; at++) {
      const i = place[neighbors[at]];
      if (i >= j) heap[row + local[i]] += values[at];
    }
  }
}

/** Adds the Schur complement, which is the corner of `front` past its pivots, to the parent's front. */
function extendAdd(
  front: View,
  pivots: number,
  parent: number,
  parentSize: number,
  inParent: Int32Array,
  first: number,
): void {
  const { heap } = front.kernels;
  const end = first + front.rows - pivots;
  for (let i = first, corner = front.at(pivots, pivots); i < end; i++, corner += front.rows + 1) {
    const row = parent + inParent[i] * parentSize;
    for (let j = i, from = corner; j < end; j++) heap[row + inParent[j]] += heap[from++];
  }
}

/** The panels of U in P·J·Pᵀ = UᵀU, or the variable whose pivot was not positive. */
export function factorize(
  matrix: SparseMatrix,
  fronts: Fronts,
  onProgress?: ProgressCallback,
): Float64Array | number {
  const { count, firstColumn, boundarySize, parent, panelStart, frontStart } = fronts;
  const meter = new Meter('factorization', fronts.cost, onProgress);
  const panels = allocate(panelStart[count]);
  const local = new Int32Array(matrix.rows);
  const isOpen = new Uint8Array(count);

  // The inversion's scratch is not touched here, but with room for it the same heap serves both.
  return withWorkspace(fronts.stackSize + fronts.scratchSize, ({ kernels }) => {
    const { heap, start } = kernels;
    for (let s = 0; s < count; s++) {
      const pivots = firstColumn[s + 1] - firstColumn[s];
      const size = pivots + boundarySize[s];
      const front = new View(kernels, (start + frontStart[s]) | 0, size, size, size, 1);
      if (!isOpen[s]) clearSquare(heap, front.offset, size);
      addOriginal(front, s, fronts, matrix, local);
      const failed = eliminate(front, pivots);
      if (failed >= 0) return fronts.order[firstColumn[s] + failed];
      transfer(panels, panelStart[s], heap, front.offset, pivots * size);

      const p = parent[s];
      if (p !== NONE) {
        const above = (start + frontStart[p]) | 0;
        const aboveSize = firstColumn[p + 1] - firstColumn[p] + boundarySize[p];
        if (!isOpen[p]) clearSquare(heap, above, aboveSize);
        isOpen[p] = 1;
        extendAdd(front, pivots, above, aboveSize, fronts.inParent, fronts.boundaryStart[s]);
      }
      meter.add(frontCost(pivots, boundarySize[s]));
    }
    meter.finish();
    return panels;
  });
}
