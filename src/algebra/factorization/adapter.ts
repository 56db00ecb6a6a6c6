// The engines work on scalars in plain storage. An adapter checks what the caller passes, and gives results the caller's
// forms: typed arrays and ml-matrix for a real matrix, and arrays of elements for a RingMatrix.
import type { Matrix } from 'ml-matrix';
import { checkNoOverflow, checkVector } from '../../core/arguments.js';
import { hasCode, invalidInput, naming, PathSumError, showList, unlessRefused } from '../../core/errors.js';
import { startsOf, tabulate } from '../../core/lists.js';
import { buildBlock, rowIn } from '../dense/block.js';
import { toMatrix } from '../dense/ml-matrix.js';
import { packedTranspose } from '../dense/packed-algebra.js';
import { type Adjacency, owners } from '../graph/adjacency.js';
import { checkSides, overReals } from '../matrix/algebra.js';
import { checkElement, checkElements } from '../matrix/elements.js';
import { RingMatrix } from '../matrix/ring-matrix.js';
import { isVector, type MatrixLike, SparseMatrix, squareMatrix } from '../matrix/sparse.js';
import { realRing } from '../rings/real.js';
import { isSameRing, nameOf } from '../rings/ring.js';
import { conformed, shapedRows } from '../sparse/block-rows.js';
import { Flattening } from '../sparse/flattening.js';
import { checkFill, doubles, type Entry, RingRows, type Vector } from '../sparse/ring-rows.js';

/** A real matrix, or a matrix over any ring. */
export type AnyMatrix = MatrixLike | RingMatrix<unknown>;

/** An entry of a result, by the indices of its scalars. Null is zero. */
export type ReadScalar = (i: number, j: number) => unknown;

/** Right-hand sides as vectors of scalars, and the way back from their solutions. */
export interface Sides {
  readonly vectors: Vector<unknown>[];
  readonly finish: (solutions: Vector<unknown>[]) => unknown;
}

export interface Adapter {
  /** Of the matrix, with its diagonal stored. */
  readonly flattening: Flattening<unknown>;
  /** The caller's matrix, if that is a `RingMatrix`. */
  readonly given?: RingMatrix<unknown>;
  /** A vector, or a dense matrix with one right-hand side a column. */
  sides(b: unknown): Sides;
  element(p: number, q: number, read: ReadScalar): unknown;
  /** The diagonal of a result, from its scalars on the pattern of the diagonal blocks. */
  diagonal(scalars: Vector<unknown>): unknown;
  dense(rows: ArrayLike<number>, columns: ArrayLike<number>, read: ReadScalar): unknown;
  /** The sparse matrix with the elements of a pattern. */
  sparse(pattern: Adjacency, read: ReadScalar): unknown;
  /** The matrix plus one of scalars, in the caller's form, with its adapter. */
  plus(change: RingRows<unknown>): [sum: AnyMatrix, adapter: Adapter];
}

/** The scalars of a second matrix, which must fit the one of an adapter. */
export function scalarsBeside(
  { flattening, given }: Adapter,
  other: AnyMatrix,
  name: string,
): RingRows<unknown> {
  if (given && other instanceof RingMatrix && isSameRing(given.ring, other.ring))
    other = new RingMatrix(conformed(other.shaped, given.shaped));
  const { scalars, view, start } = flattening;
  const theirs = naming(name, () => (other instanceof RingMatrix ? new Flattening(other.square) : undefined));
  const { size, pattern, values } =
    theirs?.scalars ??
    naming(name, () => ((sparse) => ({ ...sparse, size: sparse.rows }))(squareMatrix(other)));
  const ring = theirs?.scalars.ring.given ?? realRing;
  if (
    !isSameRing(theirs?.matrix.ring.given ?? realRing, flattening.matrix.ring.given) &&
    !isSameRing(ring, scalars.ring.given)
  )
    throw invalidInput(
      `${name} is over ${nameOf(theirs?.matrix.ring ?? ring)} and J over ${nameOf(flattening.matrix.ring)}; pass matrices over one ring.`,
    );
  if (size !== scalars.size)
    throw invalidInput(
      `${name} has ${size}×${size} scalars and J has ${scalars.size}×${scalars.size}; pass sizes that fit.`,
    );
  if (view && theirs?.view && String(theirs.start) !== String(start))
    throw invalidInput(
      `The blocks of ${name} begin at ${showList(theirs.start)} and those of J at ${showList(start)}; pass blocks that fit.`,
    );
  return new RingRows<unknown>(scalars.ring, pattern, values);
}

export function realAdapter(matrix: RingRows<number>): Adapter {
  const vector = (values: Vector<unknown>) => checkNoOverflow(doubles(values as Vector<number>));
  function dense(rows: number, columns: number, read: ReadScalar): Matrix {
    const block = buildBlock(rows, columns, (i, j) => (read(i, j) as number | null) ?? 0);
    checkNoOverflow(block.data);
    return toMatrix(block);
  }
  return {
    flattening: new Flattening(matrix),
    sides(b) {
      if (isVector(b as MatrixLike))
        return {
          vectors: [checkVector(b as ArrayLike<number>, matrix.size, 'b')],
          finish: ([x]) => vector(x),
        };
      const turned = packedTranspose(checkSides(b as MatrixLike, matrix.size)).part(0);
      return {
        vectors: Array.from({ length: turned.rows }, (_, k) => rowIn(turned, k)),
        finish: (solutions) => dense(matrix.size, turned.rows, (i, k) => solutions[k][i]),
      };
    },
    element: (p, q, read) => checkNoOverflow([(read(p, q) as number | null) ?? 0])[0],
    diagonal: vector,
    dense: (rows, columns, read) => dense(rows.length, columns.length, (a, b) => read(rows[a], columns[b])),
    sparse: (pattern, read) =>
      new SparseMatrix(
        matrix.size,
        pattern,
        vector(Array.from(owners(pattern), (i, at) => read(i, pattern.neighbors[at]))),
      ),
    plus(change) {
      const [own, other] = [matrix, change as RingRows<number>].map(
        ({ pattern, values }) =>
          new SparseMatrix(matrix.size, pattern, values instanceof Float64Array ? values : doubles(values)),
      );
      const sum = own.add(other);
      return [sum, realAdapter(new RingRows(realRing, sum.pattern, sum.values))];
    },
  };
}

const depthOf = (value: unknown): number => (Array.isArray(value) ? 1 + depthOf(value[0]) : 0);

class RingAdapter<T> implements Adapter {
  readonly flattening: Flattening<T>;

  private readonly matrix: RingRows<T>;

  constructor(readonly given: RingMatrix<T>) {
    this.flattening = new Flattening((this.matrix = given.square));
  }

  sides(b: unknown): Sides {
    if (!this.#isDense(b)) return this.#vectorSides(b);
    const rows = b as T[][];
    const ragged = rows.findIndex((row) => row?.length !== rows[0].length);
    if (ragged >= 0)
      throw invalidInput(`Row ${ragged} of b is not as long as row 0; give all rows one length.`);
    const columns = rows[0].map((_, k) => this.#vectorSides(rows.map((row) => row[k])));
    const start = startsOf(columns.map(({ vectors }) => vectors.length));
    return {
      vectors: columns.flatMap(({ vectors }) => vectors),
      finish(solutions) {
        const solved = columns.map(
          (column, k) => column.finish(solutions.slice(start[k], start[k + 1])) as T[],
        );
        return tabulate(rows.length, solved.length, (i, k) => solved[k][i]);
      },
    };
  }

  element(p: number, q: number, read: ReadScalar): T {
    return this.flattening.element(p, q, (i, j) => this.#scalar(read(i, j), p));
  }

  diagonal(scalars: Vector<unknown>): T[] {
    const { start } = this.flattening;
    let end = 0;
    return Array.from({ length: this.matrix.size }, (_, p) => {
      const [first, size] = [end, start[p + 1] - start[p]];
      end += size * size;
      return this.element(p, p, (i, j) => scalars[first + (i - start[p]) * size + j - start[p]]);
    });
  }

  dense(rows: ArrayLike<number>, columns: ArrayLike<number>, read: ReadScalar): T[][] {
    return tabulate(rows.length, columns.length, (a, b) => this.element(rows[a], columns[b], read));
  }

  sparse(pattern: Adjacency, read: ReadScalar): RingMatrix<T> {
    const { ring, size } = this.matrix;
    checkFill(pattern.neighbors.length, 'use get');
    const entries = Array.from(owners(pattern), (p, at): Entry<T> => [
      p,
      pattern.neighbors[at],
      this.element(p, pattern.neighbors[at], read),
    ]);
    return new RingMatrix(shapedRows(ring, size, size, entries, this.given.shaped.samples));
  }

  plus(change: RingRows<unknown>): [RingMatrix<T>, Adapter] {
    const sum = this.given.add(
      this.sparse(this.flattening.blockPattern(change.pattern), (i, j) => change.at(i, j)),
    );
    return [sum, new RingAdapter(sum)];
  }

  /** A copy of a scalar of a result, so that the caller cannot change what is remembered. */
  #scalar(value: unknown, vertex: number): unknown {
    if (value === null) return null;
    const { ring } = this.flattening.scalars;
    let cause;
    try {
      if (!ring.norm || ring.norm(value) < Infinity) return ring.copy(value);
    } catch (error) {
      // The built-in rings refuse to copy an element that is not finite. Any other error is the ring's own.
      if (!hasCode((cause = error), 'INVALID_INPUT')) throw error;
    }
    throw new PathSumError('LIMIT_EXCEEDED', `The result at vertex ${vertex} overflows; rescale the input.`, {
      cause,
      reason: 'overflow',
    });
  }

  /** An element may itself be an array, or stand for a block as one. */
  #isDense(b: unknown): boolean {
    const { ring, values } = this.matrix;
    const first: unknown = (b as unknown[] | undefined)?.[0];
    const isElement = () =>
      unlessRefused('INVALID_INPUT', () => checkElement(ring, first as T, () => 'b[0]')) !== undefined;
    return (
      depthOf(first) > depthOf(values[0]) &&
      !(ring.shape && depthOf(values[0]) === 0 && depthOf(first) === 2 && isElement())
    );
  }

  /** A vector of blocks has as many vectors of scalars as its blocks have columns. */
  #vectorSides(input: unknown): Sides {
    const { matrix } = this;
    const { view, start, scalars } = this.flattening;
    const b = checkElements(matrix.ring, input, matrix.size, 'b', (v) => matrix.at(v, v) as T);
    if (!view || b.length === 0) {
      const zeroAt = (v: number) => matrix.ring.zeroLike(matrix.at(v, v) as T, b[v]);
      return {
        vectors: [b],
        finish: ([x]) => Array.from(x, (value, v) => this.#scalar(value, v) ?? zeroAt(v)),
      };
    }
    const rows = b.flatMap((block) => view.toRows(block));
    if (rows.length !== scalars.size || rows.some(({ length }) => length !== rows[0].length))
      throw invalidInput(
        `The blocks of b do not make ${scalars.size} rows of scalars of one length; pass blocks that fit.`,
      );
    const blockAt = (p: number, x: Vector<unknown>[]) =>
      tabulate(start[p + 1] - start[p], x.length, (a, k) => {
        const i = start[p] + a;
        return this.#scalar(x[k][i], p) ?? scalars.ring.zeroLike(rows[i][k], rows[i][k]);
      });
    return {
      vectors: rows[0].map((_, k) => rows.map((row) => row[k])),
      finish: (solutions) => b.map((block, p) => view.fromRows(blockAt(p, solutions), block, block)),
    };
  }
}

export function adapterFor(J: AnyMatrix): Adapter {
  return J instanceof RingMatrix ? new RingAdapter(J) : realAdapter(overReals(squareMatrix(J)));
}
