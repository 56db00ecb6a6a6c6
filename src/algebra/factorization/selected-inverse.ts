import { checkIndex } from '../../core/arguments.js';
import { type Adjacency, filterPattern, NONE, owners, search } from '../graph/adjacency.js';
import type { Factor, Selection } from '../numerics/factor.js';
import { solveAccurately } from '../numerics/refinement.js';
import { unitColumn, type Vector } from '../sparse/ring-rows.js';
import type { Adapter } from './adapter.js';

/**
 * The entries of J⁻¹ on the pattern of a factor, which includes the diagonal and the pattern of Jᵀ.
 * @category Elimination
 */
export interface SelectedInverse<T = number> {
  /** Whether entry (i, j) is stored, so that `get` takes no solve. */
  has(i: number, j: number): boolean;
  /** Entry (i, j) of J⁻¹. One that is not stored takes a solve, which is kept for the rest of its column. */
  get(i: number, j: number): T;
}

/** A selection of scalars behind the checks of the public boundary. `solver` gives the entries that it lacks. */
export class CheckedSelection implements SelectedInverse<unknown> {
  readonly #adapter: Adapter;
  readonly #selection: Selection<unknown>;
  readonly #factor: Factor<unknown>;
  /** The columns of Σ that the last solve gave, or its rows, by the scalars of one block. */
  #solved?: { readonly block: number; readonly isRow: boolean; readonly lines: Vector<unknown>[] };
  #lastRow = NONE;

  constructor(adapter: Adapter, selection: Selection<unknown>, factor: Factor<unknown>) {
    [this.#adapter, this.#selection, this.#factor] = [adapter, selection, factor];
  }

  has(p: number, q: number): boolean {
    const { start, matrix } = this.#adapter.flattening;
    checkIndex(p, matrix.size, 'The row');
    checkIndex(q, matrix.size, 'The column');
    for (let i = start[p]; i < start[p + 1]; i++)
      for (let j = start[q]; j < start[q + 1]; j++) if (this.#selection.get(i, j) === undefined) return false;
    return true;
  }

  get(p: number, q: number): unknown {
    if (this.has(p, q)) return this.#adapter.element(p, q, (i, j) => this.#selection.get(i, j));
    const { start, scalars } = this.#adapter.flattening;
    if (this.#solved?.block !== (this.#solved?.isRow ? p : q)) {
      // A caller who goes along a row gets the whole row from one solve.
      const isRow = p === this.#lastRow;
      const block = isRow ? p : q;
      const units = Array.from({ length: start[block + 1] - start[block] }, (_, k) =>
        unitColumn(scalars, start[block] + k),
      );
      this.#solved = { block, isRow, lines: solveAccurately(this.#factor, units, isRow) };
    }
    this.#lastRow = p;
    const { isRow, lines } = this.#solved;
    return this.#adapter.element(p, q, (i, j) => (isRow ? lines[i - start[p]][j] : lines[j - start[q]][i]));
  }
}

/** A factor's own selection, with those entries of a pattern that it lacks. */
export function selectionWith<T>(factor: Factor<T>, wanted: Adjacency): Selection<T> {
  const own = factor.selection();
  const { pattern } = filterPattern(wanted, (i, j) => own.get(i, j) === undefined);
  if (pattern.neighbors.length === 0) return own;
  const extra = factor.entriesOn(pattern);
  return {
    get(i, j) {
      const at = search(pattern.neighbors, j, pattern.start[i], pattern.start[i + 1]);
      return at < 0 ? own.get(i, j) : extra[at];
    },
    forEach(visit) {
      own.forEach(visit);
      owners(pattern).forEach((i, at) => visit(i, pattern.neighbors[at]));
    },
  };
}
