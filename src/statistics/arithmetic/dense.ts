// Small helpers on real dense blocks.
import { Block, buildBlock } from '../../algebra/index.js';

export function cloneBlock({ rows, columns, data }: Block): Block {
  return new Block(rows, columns, data.slice());
}

export function submatrix(block: Block, rows: ArrayLike<number>, columns: ArrayLike<number> = rows): Block {
  return buildBlock(rows.length, columns.length, (i, j) => block.get(rows[i], columns[j]));
}

/** One row, which shares the block's memory. */
export function rowIn({ columns, data }: Block, i: number): Float64Array {
  return data.subarray(i * columns, (i + 1) * columns);
}
