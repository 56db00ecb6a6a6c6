import { checkIndex, checkNoOverflow } from '../../core/arguments.js';
import { unitVector } from '../dense/vector.js';
import type { SelectedInverse } from '../factorization/selected-inverse.js';
import { search } from '../graph/adjacency.js';
import type { Schedule } from './schedule.js';
import { solveWith } from './substitute.js';

export class SymmetricSelection implements SelectedInverse {
  readonly #fronts: Schedule;
  readonly #panels: Float64Array;
  readonly #selected: Float64Array;
  #solved?: { readonly index: number; readonly column: Float64Array };

  constructor(fronts: Schedule, panels: Float64Array, selected: Float64Array) {
    this.#fronts = fronts;
    this.#panels = panels;
    this.#selected = selected;
  }

  /** Where entry (i, j) is stored, or -1. Both triangles read the one copy, so the result is exactly symmetric. */
  #slot(i: number, j: number): number {
    const { place, supernodeOf, firstColumn, boundary, boundaryStart, boundarySize, panelStart } =
      this.#fronts;
    const a = place[checkIndex(i, place.length, 'The row')];
    const b = place[checkIndex(j, place.length, 'The column')];
    const row = Math.min(a, b);
    const column = Math.max(a, b);
    const s = supernodeOf[row];
    const pivots = firstColumn[s + 1] - firstColumn[s];
    const rowStart = panelStart[s] + (row - firstColumn[s]) * (pivots + boundarySize[s]);
    if (column < firstColumn[s + 1]) return rowStart + column - firstColumn[s];
    const at = search(boundary, column, boundaryStart[s], boundaryStart[s + 1]);
    return at < 0 ? -1 : rowStart + pivots + at - boundaryStart[s];
  }

  has(i: number, j: number): boolean {
    return this.#slot(i, j) >= 0;
  }

  get(i: number, j: number): number {
    const slot = this.#slot(i, j);
    if (slot >= 0) return this.#selected[slot];
    if (this.#solved?.index !== i && this.#solved?.index !== j) {
      const column = solveWith(this.#fronts, this.#panels, unitVector(this.#fronts.order.length, j));
      this.#solved = { index: j, column: checkNoOverflow(column) };
    }
    return this.#solved.column[this.#solved.index === j ? i : j];
  }
}
