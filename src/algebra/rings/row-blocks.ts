// Blocks for a ring that has no kernels: rows of its entries, with their products in its own BlockRing if it has one.
import { gatherList, tabulate } from '../../core/lists.js';
import type { Quotients } from '../dense/divide.js';
import { type Blocks, transfersBy } from './blocks.js';
import { DenseLu, divideByElimination } from './elimination.js';
import { resolve, type ResolvedRing } from './resolved.js';
import type { BlockRing } from './ring.js';
import {
  addMultiple,
  addRowProducts,
  type Rows,
  submatrixOf,
  type SubtractProduct,
  transposedRows,
} from './rows.js';
import { divideByTriangle, invertTriangles, type Triangles } from './triangles.js';

/** A block as rows, as an element of the BlockRing, or as both. Each form is made from the other when first needed. */
interface RowBlock<T> {
  readonly shape: readonly [number, number];
  rows?: Rows<T>;
  element?: unknown;
  /** For triangular factors, as in {@link Triangles}. */
  readonly lastPivot?: number;
}

/** A guess: a pointer and a small object. */
const BYTES_PER_OBJECT = 48;

export function rowBlocks<T>(
  base: ResolvedRing<T>,
  blockRing?: BlockRing<T, unknown>,
): Blocks<T, RowBlock<T>> {
  const fast = blockRing && resolve(blockRing);
  type B = RowBlock<T>;
  const ofRows = (rows: Rows<T>, columns = rows[0]?.length ?? 0): B => ({
    shape: [rows.length, columns],
    rows,
  });
  const ofElement = (element: unknown, shape: B['shape']): B => ({ shape, element });
  const rowsOf = (a: B) => (a.rows ??= blockRing!.toRows(a.element));
  const elementOf = (a: B) =>
    (a.element ??= blockRing!.fromRows(a.rows!.map((row) => row.map((x) => x ?? base.zero(1, 1)))));
  const zeros = (rows: number, columns: number) =>
    ofRows(
      tabulate(rows, columns, () => null),
      columns,
    );
  const writable = (a: B) => ((a.element = undefined), a.rows!);

  const get = (a: B, i: number, j: number) => rowsOf(a)[i][j];
  function addEntry(a: B, i: number, j: number, value: T | null): void {
    const row = writable(a)[i];
    row[j] = base.addOrNull(row[j], value);
  }

  function times(c: B | null, a: B, b: B, sign: 1 | -1): B {
    const shape = [a.shape[0], b.shape[1]] as const;
    // With a single term, converting the operands would cost as much as the product.
    if (fast && a.shape[1] > 1 && shape[0] * shape[1] > 0)
      return ofElement(fast.mulAdd(c && elementOf(c), elementOf(a), elementOf(b), sign), shape);
    return ofRows(addRowProducts(base, rowsOf(c ?? zeros(...shape)), rowsOf(a), rowsOf(b), sign), shape[1]);
  }
  const subtractProduct: SubtractProduct<T> = (c, a, b) =>
    rowsOf(times(ofRows(c), ofRows(a), ofRows(b), -1)).map((row) => [...row]);

  function quotients(a: B, b: B | null, c: B | null): Quotients<B> {
    const operands = [a, b, c];
    const results = fast
      ? fast
          .divide(elementOf(a), b && elementOf(b), c && elementOf(c))
          .map((x, k) => operands[k] && ofElement(x, operands[k].shape))
      : divideByElimination(base, rowsOf(a), b && rowsOf(b), c && rowsOf(c)).map((x) => x && ofRows(x));
    return results as Quotients<B>;
  }

  const largest = (a: B) =>
    rowsOf(a).reduce((top, row) => row.reduce<number>((most, x) => Math.max(most, base.sizeOf(x)), top), 0);
  const blocks: Blocks<T, B> = {
    ring: resolve<B>({
      zero: zeros,
      one: (size) => ofRows(tabulate(size, size, (i, j) => (i === j ? base.one(1) : null))),
      add: (a, b) => ofRows(tabulate(...a.shape, (i, j) => base.addOrNull(rowsOf(a)[i][j], rowsOf(b)[i][j]))),
      neg: (a) =>
        ofRows(
          rowsOf(a).map((row) => row.map((x) => (x === null ? null : base.neg(x)))),
          a.shape[1],
        ),
      mul: (a, b) => times(null, a, b, 1),
      inv: (a) => quotients(a, null, null)[0],
      isZero: (a) =>
        a.rows
          ? a.rows.every((row) => row.every((x) => x === null || base.isZero(x)))
          : fast!.isZero(a.element),
      shape: (a) => a.shape,
      norm: base.norm && ((a) => (!a.rows && fast!.norm ? fast!.norm(a.element) : largest(a))),
      partNorms: fast?.partNorms && ((a) => fast.partNorms!(elementOf(a))),
      mulAdd: times,
      divide: quotients,
      epsilon: base.epsilon,
    }),
    bytesPerEntry: BYTES_PER_OBJECT,
    frontOverhead: 0,
    on: () => blocks,
    zeros,
    get,
    addEntry,
    ...transfersBy({ get, addEntry }),
    pick: (a, rows, columns) =>
      ofRows(
        tabulate(rows.length, columns.length, (i, j) => rowsOf(a)[rows[i]][columns[j]]),
        columns.length,
      ),
    place: (a, block, row, column) =>
      rowsOf(block).forEach((line, i) => line.forEach((x, j) => (writable(a)[row + i][column + j] = x))),
    scatter: (a, block, rows, columns) =>
      rowsOf(block).forEach((line, i) => line.forEach((x, j) => addEntry(a, rows[i], columns[j], x))),
    addProductAt(y, to, sign, a, x, from, isLeft) {
      const [sums, entries, vectors] = [writable(y), rowsOf(a), rowsOf(x)];
      for (let i = 0; i < to.length; i++)
        for (let j = 0; j < from.length; j++)
          addMultiple(
            base,
            sums[to[i]],
            isLeft ? entries[j][i] : entries[i][j],
            vectors[from[j]],
            sign,
            isLeft,
          );
    },
    divideAt(y, to, triangles, isUpper, x, from, isLeft) {
      const arranged = (rows: Rows<T>) => (isLeft ? transposedRows(rows) : rows);
      const sides = arranged(gatherList(rowsOf(x), from));
      arranged(
        divideByTriangle(base, triangles as Triangles<T>, sides, { isUpper, isOnRight: isLeft }),
      ).forEach((row, i) => (writable(y)[to[i]] = [...row]));
    },
    quotients({ triangles, upper, lower }) {
      const factors = triangles as Triangles<T>;
      const divided = (x: B, isUpper: boolean) =>
        ofRows(
          divideByTriangle(base, factors, rowsOf(x), { isUpper, isOnRight: !isUpper }, subtractProduct),
          x.shape[1],
        );
      return [
        ofRows(invertTriangles(base, factors, subtractProduct)),
        divided(upper, true),
        divided(lower, false),
      ];
    },
    eliminate(size, pivoting, assemble) {
      const front = zeros(size, size);
      assemble(front);
      const rows = rowsOf(front);
      const { pivots, triangles, ...orders } = new DenseLu(base, rows, pivoting, subtractProduct).run();
      const count = pivots.length;
      const part = (top: number, bottom: number, left: number, right: number) =>
        ofRows(submatrixOf(rows, top, bottom, left, right), right - left);
      return {
        ...orders,
        count,
        pivots: ofRows([pivots]),
        triangles: { shape: [count, count], ...triangles },
        upper: part(0, count, count, size),
        lower: part(count, size, 0, count),
        complement: part(count, size, count, size),
      };
    },
  };
  return blocks;
}
