import { REAL } from '../kernels/numbers.js';
import { Block } from './block.js';
import { packedProduct } from './packed-algebra.js';
import { pack } from './packed.js';

/** A·B, as a new block. */
export function blockProduct(a: Block, b: Block): Block {
  return packedProduct(null, pack(REAL, a), pack(REAL, b), 1).part(0);
}

/** A + sign·B, as a new block. */
export function blockSum(a: Block, b: Block, sign = 1): Block {
  const data = a.data.slice();
  for (let k = 0; k < data.length; k++) data[k] += sign * b.data[k];
  return new Block(a.rows, a.columns, data);
}
