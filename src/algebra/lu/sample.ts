// Samples from a double-double factor of a positive definite matrix, whose pivots were all on the diagonal.
import { pack, packedZeros } from '../dense/allocator.js';
import { Block, type Packed } from '../dense/block.js';
import { packedPlace, packedProduct, rescaleInPlace } from '../dense/packed-algebra.js';
import { filled } from '../dense/vector.js';
import { DOUBLE_DOUBLE } from '../kernels/numbers.js';
import { blockOfRows, ON_DIAGONAL } from '../rings/blocks.js';
import type { DoubleDouble } from '../rings/double-double.js';
import { doubleDoubleBlocks } from '../rings/packed.js';
import type { LuParts } from './factorize.js';
import { Substitution } from './substitute.js';

/** A lower triangular L with L·Lᵀ = S. A column may be off by a rounding in its length, which costs no digit. */
function squareRoot(s: Packed): Packed {
  const root = packedZeros(DOUBLE_DOUBLE, s.rows, s.rows);
  for (let k = 0, rest = s; k < s.rows; k++) {
    const pivoting = { candidates: 1, compared: 1, threshold: ON_DIAGONAL };
    const { lower, complement } = doubleDoubleBlocks.eliminate(rest.rows, pivoting, (front) =>
      packedPlace(front, rest, 0, 0),
    );
    const length = pack(DOUBLE_DOUBLE, new Block(1, 1, filled(1, Math.sqrt(rest.get(0, 0)))));
    packedPlace(root, length, k, k);
    packedPlace(root, packedProduct(null, lower, length, 1), k + 1, k);
    rest = complement;
  }
  return root;
}

/** A function that gives each column of white noise the covariance J⁻¹. */
export function correlatorOf(parts: LuParts<DoubleDouble, Packed>): (noise: Block) => Packed {
  const { tree, analysis, blocks, scales } = parts;
  // Given its border, the variables of a front have the covariance A⁻¹.
  const roots = Array.from(tree.fronts, (front, s) => {
    const row = analysis.fronts.order[analysis.fronts.firstColumn[s]];
    return {
      rows: front?.rows ?? [row],
      root: squareRoot(front?.inverse ?? blockOfRows(blocks, [[tree.reciprocals[row]]])),
    };
  });
  return (noise) => {
    const white = pack(DOUBLE_DOUBLE, noise);
    const substitution = new Substitution(parts, white);
    for (const { rows, root } of roots)
      blocks.addProductAt(substitution.x, rows, 1, root, white, rows, false);
    for (let s = roots.length - 1; s >= 0; s--) substitution.backward(s);
    return rescaleInPlace(substitution.x, scales.columnScale);
  };
}
