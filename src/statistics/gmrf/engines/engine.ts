import {
  type Block,
  blockOfEntries,
  type DoubleDouble,
  doubleDoubleRing,
  entriesOfBlock,
  identityOrder,
  type Packed,
  packedPick,
  packedPlace,
  RingMatrix,
  type SparseMatrix,
  type Vector,
  type Wide,
} from '../../../algebra/index.js';
import type { FailedPivot } from '../../../core/errors.js';
import type { ProgressCallback } from '../../../core/progress.js';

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
