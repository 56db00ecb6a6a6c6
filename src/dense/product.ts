import { Block } from './block.js';
import { addProduct } from './view.js';
import { withWorkspace } from './workspace.js';

/** Below this many multiplications, copying into the workspace costs more than SIMD saves. */
const SMALL_PRODUCT = 400;

/** sign·A·B + C, as a new block. */
export function product(a: Block, b: Block, sign = 1, c?: Block): Block {
  const { rows, columns: terms } = a;
  const { columns } = b;
  if (columns === 1 || rows * columns * terms <= SMALL_PRODUCT) {
    const result = new Block(rows, columns, c?.data.slice());
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        let sum = 0;
        for (let k = 0; k < terms; k++) sum += a.data[i * terms + k] * b.data[k * columns + j];
        result.data[i * columns + j] += sign * sum;
      }
    }
    return result;
  }
  return withWorkspace(a.data.length + b.data.length + rows * columns, (space) => {
    const result = c ? space.load(c) : space.zeros(rows, columns);
    addProduct(result, sign, space.load(a), space.load(b));
    return space.store(result);
  });
}

/** A + sign·B, as a new block. */
export function sum(a: Block, b: Block, sign = 1): Block {
  const data = a.data.slice();
  for (let k = 0; k < data.length; k++) data[k] += sign * b.data[k];
  return new Block(a.rows, a.columns, data);
}
