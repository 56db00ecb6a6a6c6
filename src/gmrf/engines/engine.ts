import type { Block } from '../../dense/block.js';
import { packedPick, packedPlace } from '../../dense/packed-algebra.js';
import type { Packed } from '../../dense/packed.js';
import type { ProgressCallback } from '../../elimination/progress.js';
import type { FailedPivot } from '../../errors.js';
import { identityOrder } from '../../graph/adjacency.js';
import type { Vector } from '../../matrix/conditioning.js';
import { RingMatrix } from '../../matrix/ring-matrix.js';
import type { SparseMatrix } from '../../matrix/sparse.js';
import { blockOfEntries, entriesOfBlock, type Wide } from '../../matrix/wide.js';
import { type DoubleDouble, doubleDoubleRing } from '../../rings/double-double.js';

/** The inverse of a positive definite matrix, on real or double-double blocks. An engine has the members that it is used for. */
export interface Inverse {
  readonly format: number;
  /** Its relative error, where that does not come from the condition; infinite where only measuring tells. */
  readonly error?: number;
  /** Whether it works by substitution with triangular factors, and not with inverted blocks. */
  readonly isTriangular?: boolean;
  /** `b` is used up. */
  solve(b: Packed): Packed;
  diagonal?(): Wide;
  /** Of the matrix. */
  logDeterminant?(): number;
  /** Columns whose covariance is the inverse, from white noise, which is used up. */
  colour?(noise: Block): Packed;
  /** The entries on a symmetric pattern, unless that costs more than this many solves. */
  entriesOn?(pattern: SparseMatrix, solves: number): Wide | undefined;
}

/** A way to invert, in doubles and in double-double. Both matrices have the pattern of `rounded`. */
export interface Engine {
  real(matrix: SparseMatrix): Inverse | FailedPivot;
  wide(rounded: SparseMatrix, values: Wide): Inverse | FailedPivot;
}

export interface WorkOptions {
  maxBytes?: number;
  onProgress?: ProgressCallback;
  threads?: number;
}

export function overDoubleDoubles(matrix: SparseMatrix, { hi, lo }: Wide): RingMatrix<DoubleDouble> {
  const { pattern } = matrix;
  return new RingMatrix(
    doubleDoubleRing,
    pattern,
    Array.from(hi, (value, at) => ({ hi: value, lo: lo[at] })),
    true,
  );
}

export function wideOf(values: Vector<DoubleDouble | undefined>): Wide {
  return {
    hi: Float64Array.from(values, (value) => value?.hi ?? 0),
    lo: Float64Array.from(values, (value) => value?.lo ?? 0),
  };
}

/** Applies `solve` to each column of a block, in place. */
export function byColumns(b: Packed, solve: (column: Wide) => Wide): Packed {
  const rows = identityOrder(b.rows);
  for (let k = 0; k < b.columns; k++)
    packedPlace(b, blockOfEntries(b.format, solve(entriesOfBlock(packedPick(b, rows, [k])))), 0, k);
  return b;
}
