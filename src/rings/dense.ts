import type { AbstractMatrix } from 'ml-matrix';
import { checkSize } from '../arguments.js';
import { Block, buildBlock, copyBlock, identityBlock } from '../dense/block.js';
import { divide } from '../dense/divide.js';
import { product, sum } from '../dense/product.js';
import { maxNorm } from '../dense/vector.js';
import { checkFit, checkSquareBlock } from './defaults.js';
import { noInverse, type Ring } from './ring.js';

const flat = (a: AbstractMatrix) => (a instanceof Block ? a : copyBlock(a, 'The block'));
const shape = (a: AbstractMatrix) => [a.rows, a.columns] as const;

function mulAdd(c: Block | null, a: Block, b: Block, sign: number): Block {
  checkFit(a.columns === b.rows, 'multiply', shape(a), shape(b));
  if (c) checkFit(c.rows === a.rows && c.columns === b.columns, 'add', shape(c), [a.rows, b.columns]);
  return product(a, b, sign, c ?? undefined);
}

function quotients(a: Block, b: Block | null, c: Block | null): [Block, Block | null, Block | null] {
  checkSquareBlock(shape(a));
  if (b) checkFit(b.rows === a.rows, 'divide', shape(a), shape(b));
  if (c) checkFit(c.columns === a.rows, 'divide', shape(c), shape(a));
  const result = divide(a, b ?? undefined, c ?? undefined);
  if (!result) throw noInverse(`A ${a.rows}×${a.rows} block that is singular up to rounding`);
  return [result[0], b && result[1], c && result[2]];
}

export function joinBlocks(grid: AbstractMatrix[][]): Block {
  const rows = grid.reduce((total, line) => total + line[0].rows, 0);
  const columns = grid[0].reduce((total, block) => total + block.columns, 0);
  const joined = new Block(rows, columns);
  let row = 0;
  for (const line of grid) {
    let column = 0;
    for (const block of line) {
      for (let i = 0; i < block.rows; i++)
        for (let j = 0; j < block.columns; j++) joined.set(row + i, column + j, block.get(i, j));
      column += block.columns;
    }
    row += line[0].rows;
  }
  return joined;
}

/**
 * Real blocks of any shape, as ml-matrix matrices, on the SIMD kernels. `inv` pivots, and refuses a block that is
 * singular up to rounding.
 * @category Rings
 */
export const denseRing: Ring<AbstractMatrix> = /* @__PURE__ */ Object.freeze<Ring<AbstractMatrix>>({
  zero: (rows, columns) => new Block(checkSize(rows, 'rows'), checkSize(columns, 'columns')),
  one: (size) => identityBlock(checkSize(size, 'size')),
  add(a, b) {
    const [left, right] = [flat(a), flat(b)];
    checkFit(left.rows === right.rows && left.columns === right.columns, 'add', shape(left), shape(right));
    return sum(left, right);
  },
  neg(a) {
    const block = flat(a);
    return sum(new Block(block.rows, block.columns), block, -1);
  },
  mul: (a, b) => mulAdd(null, flat(a), flat(b), 1),
  inv: (a) => quotients(flat(a), null, null)[0],
  isZero: (a) => flat(a).data.every((value) => value === 0),
  shape: (a) => shape(Array.isArray(a) ? flat(a) : a),
  norm: (a) => maxNorm(flat(a).data),
  copy: (a) => copyBlock(a, 'The block'),
  mulAdd: (c, a, b, sign) => mulAdd(c && flat(c), flat(a), flat(b), sign),
  divide: (a, b, c) => quotients(flat(a), b && flat(b), c && flat(c)),
  join: joinBlocks,
  slice: (a, row, column, rows, columns) => buildBlock(rows, columns, (i, j) => a.get(row + i, column + j)),
});
