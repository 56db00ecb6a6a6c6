import { composed, NONE, search } from '../graph/adjacency.js';
import type { LuAnalysis } from './analysis.js';
import { type Front, mark } from './factorize.js';

/** For an entry of Σ that no front holds: it is zero by the order of the diagonal blocks, or it is not known. */
export const [IS_ZERO, IS_OUTSIDE] = [-1, -2];

/** Finds the entries of Σ in the fronts. Entry (i, j) lies in the first front that eliminates column i or row j of J. */
export class Locator<B> {
  /** The places of the last entry found, among the columns and the rows of its front. */
  column = 0;
  row = 0;
  readonly #frontOfRow: Int32Array;
  readonly #frontOfColumn: Int32Array;
  readonly #placeOfRow: Int32Array;
  readonly #placeOfColumn: Int32Array;

  constructor(
    private readonly analysis: LuAnalysis,
    private readonly fronts: readonly (Front<B> | undefined)[],
  ) {
    const { place, supernodeOf } = analysis.fronts;
    this.#frontOfRow = composed(supernodeOf, place);
    this.#frontOfColumn = composed(this.#frontOfRow, analysis.vertexOfColumn);
    [this.#placeOfRow, this.#placeOfColumn] = [new Int32Array(place.length), new Int32Array(place.length)];
    fronts.forEach((front, s) => {
      if (!front) return;
      for (const j of front.rows) this.#frontOfRow[j] = s;
      for (const i of front.columns) this.#frontOfColumn[i] = s;
      mark(this.#placeOfRow, front.rows);
      mark(this.#placeOfColumn, front.columns);
    });
  }

  /** The front of entry (i, j), or IS_ZERO or IS_OUTSIDE. */
  find(i: number, j: number): number {
    const { blockOf, vertexOfColumn, coupled } = this.analysis;
    const v = vertexOfColumn[i];
    if (blockOf[v] !== blockOf[j]) return coupled && blockOf[v] > blockOf[j] ? IS_OUTSIDE : IS_ZERO;
    const s = Math.min(this.#frontOfColumn[i], this.#frontOfRow[j]);
    const front = this.fronts[s];
    if (!front) return s;
    this.column =
      this.#frontOfColumn[i] === s
        ? this.#placeOfColumn[i]
        : this.#placeInBorder(s, front.borderColumns, i, v);
    this.row =
      this.#frontOfRow[j] === s ? this.#placeOfRow[j] : this.#placeInBorder(s, front.borderRows, j, j);
    return this.column < 0 || this.row < 0 ? IS_OUTSIDE : s;
  }

  #placeInBorder(s: number, border: number[], index: number, vertex: number): number {
    const { place, boundary, boundaryStart } = this.analysis.fronts;
    const count = this.fronts[s]!.rows.length;
    const at = search(boundary, place[vertex], boundaryStart[s], boundaryStart[s + 1]);
    if (at >= 0) return count + border.length - (boundaryStart[s + 1] - at);
    const delayed = border.indexOf(index);
    return delayed < 0 ? NONE : count + delayed;
  }
}
