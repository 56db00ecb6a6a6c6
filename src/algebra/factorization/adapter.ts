// The engines work on a RingMatrix. A real matrix goes in as one, and its results come out in the real forms.
import type { Matrix } from 'ml-matrix';
import { checkList, checkNoOverflow, checkVector } from '../../core/arguments.js';
import { invalidInput, PathSumError, unlessRefused } from '../../core/errors.js';
import { buildBlock, toMatrix, transposeBlock } from '../dense/block.js';
import { search } from '../graph/adjacency.js';
import { add, checkSides, diagonalMatrix, isVector } from '../matrix/algebra.js';
import { checkElement, RingMatrix } from '../matrix/ring-matrix.js';
import { type MatrixLike, type SparseMatrix, squareMatrix } from '../matrix/sparse.js';
import { copyOf, shapeOf, zeroLike } from '../rings/defaults.js';
import { realRing } from '../rings/real.js';

/** A square real matrix over realRing, with its diagonal in its pattern. */
export function overReals(matrix: SparseMatrix): RingMatrix<number> {
  const { start, neighbors } = matrix.pattern;
  let isWhole = true;
  for (let i = 0; isWhole && i < matrix.rows; i++)
    isWhole = search(neighbors, i, start[i], start[i + 1]) >= 0;
  const { pattern, values } = isWhole ? matrix : add(matrix, diagonalMatrix(new Float64Array(matrix.rows)));
  return new RingMatrix(realRing, pattern, values, matrix.isSymmetric());
}

type Entry<T> = (i: number, j: number) => T | null;

/** How the caller's vectors and dense matrices are checked, and how results become such. Null is zero. */
export interface Exchange<T, Vector, Dense> {
  readonly matrix: RingMatrix<T>;
  /** Whether `b` holds several right-hand sides. */
  isDense(b: unknown): boolean;
  vectorIn(b: unknown): ArrayLike<T>;
  columnsIn(b: unknown): ArrayLike<T>[];
  /** An entry at (i, j) of the inverse. */
  entryOut(value: T | null, i: number, j: number): T;
  vectorOut(values: ArrayLike<T | null>): Vector;
  /** `entry` takes places in `rows` and `columns`, which are vertices where the ring has shapes. */
  denseOut(rows: ArrayLike<number>, columns: ArrayLike<number>, entry: Entry<T>): Dense;
}

function realExchange(input: MatrixLike): Exchange<number, Float64Array, Matrix> {
  const matrix = overReals(squareMatrix(input));
  return {
    matrix,
    isDense: (b) => !isVector(b as MatrixLike),
    vectorIn: (b) => checkVector(b as ArrayLike<number>, matrix.size, 'b'),
    columnsIn(b) {
      const { rows, columns, data } = transposeBlock(checkSides(b as MatrixLike, matrix.size));
      return Array.from({ length: rows }, (_, k) => data.subarray(k * columns, (k + 1) * columns));
    },
    entryOut: (value) => checkNoOverflow([value ?? 0])[0],
    vectorOut: (values) => checkNoOverflow(new Float64Array(values as ArrayLike<number>)),
    denseOut(rows, columns, entry) {
      const block = buildBlock(rows.length, columns.length, (i, j) => entry(i, j) ?? 0);
      checkNoOverflow(block.data);
      return toMatrix(block);
    },
  };
}

const depthOf = (value: unknown): number => (Array.isArray(value) ? 1 + depthOf(value[0]) : 0);

export function ringExchange<T>(matrix: RingMatrix<T>): Exchange<T, T[], T[][]> {
  const { ring, size } = matrix;
  const loop = (v: number) => matrix.at(v, v) as T;
  const entryOut = (value: T | null, i: number, j: number) => {
    if (value === null) return zeroLike(ring, loop(i), loop(j));
    try {
      // A copy, so that the caller cannot change what is remembered.
      if (!ring.norm || ring.norm(value) < Infinity) return copyOf(ring, value);
    } catch {
      // An element that the ring refuses has overflowed too.
    }
    throw new PathSumError('LIMIT_EXCEEDED', `The result at vertex ${i} overflows; rescale the input.`, {
      reason: 'overflow',
    });
  };
  const vectorIn = (b: unknown) => {
    const list = checkList(b as ArrayLike<T>, 'b');
    if (list.length !== size) throw invalidInput(`b has ${list.length} elements; pass ${size}.`);
    const copy = Array.from(list, (value, v) => checkElement(ring, value, () => `b[${v}]`));
    for (let v = 0; ring.shape && v < size; v++) {
      const [found, needed] = [ring.shape(copy[v]), [ring.shape(loop(v))[0], ring.shape(copy[0])[1]]];
      if (String(found) !== String(needed))
        throw invalidInput(`b[${v}] is ${found.join('×')}; pass ${needed.join('×')}.`);
    }
    return copy;
  };
  return {
    matrix,
    isDense(b) {
      const first: unknown = (b as unknown[] | undefined)?.[0];
      // An element may itself be an array, or stand for a block as one.
      const isElement = () =>
        unlessRefused('INVALID_INPUT', () => checkElement(ring, first as T, () => 'b[0]')) !== undefined;
      return (
        depthOf(first) > depthOf(matrix.values[0]) &&
        !(ring.shape && depthOf(matrix.values[0]) === 0 && depthOf(first) === 2 && isElement())
      );
    },
    vectorIn,
    columnsIn(b) {
      const rows = b as T[][];
      const ragged = rows.findIndex((row) => row?.length !== rows[0].length);
      if (ragged >= 0)
        throw invalidInput(`Row ${ragged} of b is not as long as row 0; give all rows one length.`);
      return rows[0].map((_, k) => vectorIn(rows.map((row) => row[k])));
    },
    entryOut,
    vectorOut: (values) => Array.from(values, (value, v) => entryOut(value, v, v)),
    denseOut: (rows, columns, entry) =>
      Array.from(rows, (i, a) =>
        Array.from(columns, (j, b) => entryOut(entry(a, b), i, ring.shape ? Math.min(j, size - 1) : i)),
      ),
  };
}

export function exchangeFor<T>(J: MatrixLike | RingMatrix<T>): Exchange<unknown, unknown, unknown> {
  return J instanceof RingMatrix ? ringExchange(J) : realExchange(J);
}

/** Column j of the identity. */
export function unitColumn<T>(matrix: RingMatrix<T>, j: number): (T | null)[] {
  const { ring } = matrix;
  const column = new Array<T | null>(matrix.size).fill(null);
  const loop = matrix.at(j, j) as T;
  column[j] = ring.one(shapeOf(ring, loop)[0]);
  return column;
}
