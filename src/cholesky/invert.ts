// Selected inversion (Takahashi, Fagan and Chin), from the root down. With 1 for a supernode's pivots and 2 for its
// boundary, Σ₂₂ is part of the parent's front, and with W = U₁₁⁻¹·U₁₂:
//
//     Σ₁₂ = −W·Σ₂₂        Σ₁₁ = (U₁₁ᵀ·U₁₁)⁻¹ − Σ₁₂·Wᵀ
import { invertUpper } from '../dense/cholesky.js';
import { solveUpper } from '../dense/triangular.js';
import { addProduct, clear, copy, mirrorUpper, View } from '../dense/view.js';
import { withWorkspace } from '../dense/workspace.js';
import { NONE } from '../elimination/elimination-tree.js';
import { transfer } from './factorize.js';
import type { Fronts } from '../elimination/fronts.js';
import { Meter, type ProgressCallback } from '../elimination/progress.js';
import { frontCost } from '../elimination/supernodes.js';

/** Up to this many products, a loop beats the calls into the kernels. */
const SMALL_FRONT = 1200;

/** Copies Σ₂₂ from the parent's front. */
function gatherBoundary(
  front: View,
  pivots: number,
  parent: number,
  parentSize: number,
  inParent: Int32Array,
  first: number,
): void {
  const { heap } = front.kernels;
  const end = first + front.rows - pivots;
  for (let i = first, to = front.at(pivots, pivots); i < end; i++, to += pivots) {
    const row = parent + inParent[i] * parentSize;
    for (let j = first; j < end; j++) heap[to++] = heap[row + inParent[j]];
  }
}

/** The equations above for one pivot after another, straight from the panel. */
function invertSmall(
  { kernels: { heap }, offset, rows: size }: View,
  pivots: number,
  panels: Float64Array,
  panel: number,
): void {
  for (let k = pivots - 1; k >= 0; k--) {
    const u = panel + k * size;
    const row = offset + k * size;
    const reciprocal = 1 / panels[u + k];
    let diagonal = reciprocal;
    for (let j = k + 1, other = row + size; j < size; j++, other += size) {
      let sum = 0;
      for (let i = k + 1; i < size; i++) sum += panels[u + i] * heap[other + i];
      heap[row + j] = heap[other + k] = -sum * reciprocal;
      diagonal += panels[u + j] * sum * reciprocal;
    }
    heap[row + k] = diagonal * reciprocal;
  }
}

/** The equations above in blocks. `panel` is a copy, with room for a square of the pivots after it. */
function invertLarge(front: View, panel: View, hasChildren: boolean): void {
  const pivots = panel.rows;
  const boundary = front.rows - pivots;
  const [u, w] = [panel.part(0, 0, pivots, pivots), panel.part(0, pivots, pivots, boundary)];
  const [own, cross] = [front.part(0, 0, pivots, pivots), front.part(0, pivots, pivots, boundary)];
  invertUpper(own, u, new View(panel.kernels, panel.at(pivots, 0), pivots, pivots, pivots, 1));
  solveUpper(u, w);
  addProduct(clear(cross), -1, w, front.part(pivots, pivots, boundary, boundary));
  addProduct(own, -1, cross, w.transposed(), 'upper');
  if (!hasChildren) return;
  mirrorUpper(own);
  copy(front.part(pivots, 0, boundary, pivots), cross.transposed());
}

/** The diagonal of J⁻¹ in the caller's order. `selected`, if given, receives Σ in the layout of the panels. */
export function invert(
  fronts: Fronts,
  panels: Float64Array,
  selected?: Float64Array,
  onProgress?: ProgressCallback,
): Float64Array {
  const { count, order, firstColumn, boundarySize, parent, panelStart, frontStart } = fronts;
  const meter = new Meter('inversion', fronts.cost, onProgress);
  const diagonal = new Float64Array(order.length);

  withWorkspace(fronts.stackSize + fronts.scratchSize, ({ kernels }) => {
    const { heap, start } = kernels;
    const scratch = (start + fronts.stackSize) | 0;
    for (let s = count - 1; s >= 0; s--) {
      const pivots = firstColumn[s + 1] - firstColumn[s];
      const size = pivots + boundarySize[s];
      const front = new View(kernels, (start + frontStart[s]) | 0, size, size, size, 1);
      const p = parent[s];
      if (p !== NONE) {
        const aboveSize = firstColumn[p + 1] - firstColumn[p] + boundarySize[p];
        gatherBoundary(
          front,
          pivots,
          (start + frontStart[p]) | 0,
          aboveSize,
          fronts.inParent,
          fronts.boundaryStart[s],
        );
      }

      if (pivots * size * size <= SMALL_FRONT) invertSmall(front, pivots, panels, panelStart[s]);
      else {
        transfer(heap, scratch, panels, panelStart[s], pivots * size);
        invertLarge(front, new View(kernels, scratch, pivots, size, size, 1), parent[s - 1] === s);
      }
      for (let k = 0; k < pivots; k++) diagonal[order[firstColumn[s] + k]] = heap[front.at(k, k)];
      if (selected) transfer(selected, panelStart[s], heap, front.offset, pivots * size);
      meter.add(frontCost(pivots, boundarySize[s]));
    }
  });
  meter.finish();
  return diagonal;
}
