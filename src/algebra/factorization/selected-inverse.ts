import { checkIndex } from '../../core/arguments.js';
import { type Adjacency, filterPattern, NONE } from '../graph/adjacency.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { entriesOfSelection, patternOfSelection, type Selection, selectionOn } from '../numerics/factor.js';
import type { TestedFactor } from '../numerics/tested-factor.js';
import { unitColumn } from '../sparse/compressed-rows.js';
import { Vector } from '../sparse/vector.js';
import type { Adapter, SparseOf, Types } from './adapter.js';

/**
 * Some entries of J⁻¹, or of a sandwich, and the way to all others. Those of J⁻¹ are the ones on the pattern of a factor,
 * which includes the diagonal and the pattern of Jᵀ. Which others it includes depends on the engine and the ordering.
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
export class CheckedSelection<Of extends Types> implements SelectedInverse<
  Of['element'],
  Of['vector'],
  SparseOf<Of['input']>
> {
  readonly #adapter: Adapter<Of>;
  readonly #selection: Selection<unknown>;
  readonly #solveLines: SolveLines;
  /** The columns that the last solve gave, or the rows, by the scalars of one block. */
  #solved?: { readonly block: number; readonly isRow: boolean; readonly lines: Vector<unknown>[] };
  #lastRow = NONE;

  constructor(adapter: Adapter<Of>, selection: Selection<unknown>, solveLines: SolveLines) {
    [this.#adapter, this.#selection, this.#solveLines] = [adapter, selection, solveLines];
  }

  has(p: number, q: number): boolean {
    const { start, count } = this.#adapter.side;
    checkIndex(p, count, 'The row');
    checkIndex(q, count, 'The column');
    for (let i = start[p]; i < start[p + 1]; i++)
      for (let j = start[q]; j < start[q + 1]; j++) if (this.#selection.get(i, j) === undefined) return false;
    return true;
  }

  get(p: number, q: number): Of['element'] {
    if (this.has(p, q)) return this.#adapter.element(p, q, (i, j) => this.#selection.get(i, j));
    const { side, scalars } = this.#adapter;
    if (this.#solved?.block !== (this.#solved?.isRow ? p : q)) {
      // A caller who goes along a row gets the whole row from one solve.
      const isRow = p === this.#lastRow;
      const block = isRow ? p : q;
      const units = Array.from({ length: side.sizeOf(block) }, (_, k) =>
        unitColumn(scalars, side.first(block) + k),
      );
      this.#solved = { block, isRow, lines: this.#solveLines(units, isRow) };
    }
    this.#lastRow = p;
    const { isRow, lines } = this.#solved;
    return this.#adapter.element(p, q, (i, j) =>
      isRow ? lines[i - side.first(p)].get(j) : lines[j - side.first(q)].get(i),
    );
  }

  diagonal(): Of['vector'] {
    const { scalars, diagonalPattern } = this.#adapter;
    return this.#adapter.diagonal(entriesOfSelection(scalars.ring, this.#selection, diagonalPattern));
  }

  toMatrix(): SparseOf<Of['input']> {
    const { side, blocks } = this.#adapter;
    const touched = side.blockPattern(patternOfSelection(this.#selection, side.size));
    const known = blocks.hasBlocks ? filterPattern(touched, (p, q) => this.has(p, q)).pattern : touched;
    return this.#adapter.sparse(known, this.#selection);
  }
}

/** A factor's own selection, with those entries of a pattern that it lacks. */
export function selectionWith<T>(factor: TestedFactor<T>, wanted: Adjacency): Selection<T> {
  const own = factor.selection();
  const { pattern } = filterPattern(wanted, (i, j) => own.get(i, j) === undefined);
  return pattern.neighbors.length === 0 ? own : selectionOn(pattern, factor.inverseOn(pattern), own);
}
