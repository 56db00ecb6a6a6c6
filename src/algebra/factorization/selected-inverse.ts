import { checkIndex } from '../../core/arguments.js';
import { type Adjacency, filterPattern, NONE, owners } from '../graph/adjacency.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { patternOfSelection, type Selection, selectionOn } from '../numerics/factor.js';
import type { TestedFactor } from '../numerics/tested-factor.js';
import { unitColumn, type Vector } from '../sparse/ring-rows.js';
import type { Adapter, ReadScalar } from './adapter.js';

/**
 * Some entries of J⁻¹, or of a sandwich, and the way to all others. Those of J⁻¹ are the ones on the pattern of a factor,
 * which includes the diagonal and the pattern of Jᵀ.
 * @category Elimination
 */
export interface SelectedInverse<
  T = number,
  Vector = T extends number ? Float64Array | T[] : T[],
  Sparse = SparseMatrix | RingMatrix<T>,
> {
  /** Whether entry (i, j) is known, so that `get` takes no solve. */
  has(i: number, j: number): boolean;
  /** Entry (i, j). One that is not known takes a solve, which is kept for the rest of its column or row. */
  get(i: number, j: number): T;
  /** The entries (i, i). */
  diagonal(): Vector;
  /** The stored entries as a sparse matrix, for further algebra. Where it has none, the true entry need not be zero. */
  toMatrix(): Sparse;
}

/** Whole columns of a result from those of the identity, or its rows. */
export type SolveLines = (units: Vector<unknown>[], isRow: boolean) => Vector<unknown>[];

/** A selection of scalars behind the checks of the public boundary. */
export class CheckedSelection implements SelectedInverse<unknown, unknown, unknown> {
  readonly #adapter: Adapter;
  readonly #selection: Selection<unknown>;
  readonly #solveLines: SolveLines;
  /** The columns that the last solve gave, or the rows, by the scalars of one block. */
  #solved?: { readonly block: number; readonly isRow: boolean; readonly lines: Vector<unknown>[] };
  #lastRow = NONE;

  constructor(adapter: Adapter, selection: Selection<unknown>, solveLines: SolveLines) {
    [this.#adapter, this.#selection, this.#solveLines] = [adapter, selection, solveLines];
  }

  has(p: number, q: number): boolean {
    const { start, matrix } = this.#adapter.flattening;
    checkIndex(p, matrix.size, 'The row');
    checkIndex(q, matrix.size, 'The column');
    for (let i = start[p]; i < start[p + 1]; i++)
      for (let j = start[q]; j < start[q + 1]; j++) if (this.#selection.get(i, j) === undefined) return false;
    return true;
  }

  readonly #read: ReadScalar = (i, j) => this.#selection.get(i, j);

  get(p: number, q: number): unknown {
    if (this.has(p, q)) return this.#adapter.element(p, q, this.#read);
    const { start, scalars } = this.#adapter.flattening;
    if (this.#solved?.block !== (this.#solved?.isRow ? p : q)) {
      // A caller who goes along a row gets the whole row from one solve.
      const isRow = p === this.#lastRow;
      const block = isRow ? p : q;
      const units = Array.from({ length: start[block + 1] - start[block] }, (_, k) =>
        unitColumn(scalars, start[block] + k),
      );
      this.#solved = { block, isRow, lines: this.#solveLines(units, isRow) };
    }
    this.#lastRow = p;
    const { isRow, lines } = this.#solved;
    return this.#adapter.element(p, q, (i, j) => (isRow ? lines[i - start[p]][j] : lines[j - start[q]][i]));
  }

  diagonal(): unknown {
    const pattern = this.#adapter.flattening.diagonalPattern;
    return this.#adapter.diagonal(
      Array.from(owners(pattern), (i, at) => this.#read(i, pattern.neighbors[at])),
    );
  }

  toMatrix(): unknown {
    const { flattening } = this.#adapter;
    const blocks = flattening.blockPattern(patternOfSelection(this.#selection, flattening.scalars.size));
    return this.#adapter.sparse(
      flattening.view ? filterPattern(blocks, (p, q) => this.has(p, q)).pattern : blocks,
      this.#read,
    );
  }
}

/** A factor's own selection, with those entries of a pattern that it lacks. */
export function selectionWith<T>(factor: TestedFactor<T>, wanted: Adjacency): Selection<T> {
  const own = factor.selection();
  const { pattern } = filterPattern(wanted, (i, j) => own.get(i, j) === undefined);
  return pattern.neighbors.length === 0 ? own : selectionOn(pattern, factor.inverseOn(pattern), own);
}
