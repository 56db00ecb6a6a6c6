import { DEFAULT_MAX_BYTES } from '../arguments.js';
import { Analysis } from '../cholesky/analysis.js';
import { analyzeCholesky, checkedFactor, cholesky, type CholeskyFactor } from '../cholesky/cholesky.js';
import { Block } from '../dense/block.js';
import type { ProgressCallback } from '../elimination/progress.js';
import { FailedPivot, PathSumError } from '../errors.js';
import { add, diagonalMatrix, filterEntries, mapEntries } from '../matrix/algebra.js';
import { doubles } from '../matrix/conditioning.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { checkPartition, type PartitionLike } from '../partition/partition.js';
import { treePartition } from '../partition/tree.js';
import { invertDefinite } from '../pathsum/float/definite.js';
import type { InverseOptions } from '../pathsum/group-inverse.js';

/** G, the covariance of the field when its `pins` are held at zero. It is a generalized inverse of J. */
export interface Inverse {
  readonly pins: readonly number[];
  /** G·b, as a new vector. */
  solve(b: Float64Array): Float64Array;
  diagonal(): Float64Array;
}

export interface Engine extends Inverse {
  /** Of J without the pins. */
  logDeterminant(): number;
  /** A vector of covariance G from white noise, which is used up. */
  colour(noise: Float64Array): Float64Array;
  /** The entries of G on a symmetric pattern, unless that costs more than this many solves. */
  entriesOn?(pattern: SparseMatrix, solves: number): ((i: number, j: number) => number) | undefined;
}

/** J with each pin cut off from the rest. It keeps its place, so every index stays the caller's. */
export function pinned(precision: SparseMatrix, pins: readonly number[]): SparseMatrix {
  if (pins.length === 0) return precision;
  const isPin = new Float64Array(precision.rows);
  for (const pin of pins) isPin[pin] = 1;
  return add(
    filterEntries(precision, (i, j) => !isPin[i] && !isPin[j]),
    diagonalMatrix(isPin),
  );
}

function zeroAt(pins: readonly number[], x: Float64Array): Float64Array {
  for (const pin of pins) x[pin] = 0;
  return x;
}

/** A factor that holds `pattern`, if inverting on it is cheaper than the solves. */
function factorHolding(
  matrix: SparseMatrix,
  factor: CholeskyFactor,
  pattern: SparseMatrix,
  solves: number,
): CholeskyFactor | undefined {
  // A solve takes four operations an entry, at about a tenth of the speed of the kernels.
  const budget = 40 * solves * factor.stats.entries;
  if (3 * factor.stats.flops + 400 * factor.stats.entries > budget) return undefined;
  const padded = add(
    matrix,
    mapEntries(pattern, () => 0),
  );
  if (padded.entryCount === matrix.entryCount) return factor;
  const analysis = analyzeCholesky(padded);
  const isWorthIt = 3 * analysis.stats.flops < budget && 2 * analysis.stats.bytes < DEFAULT_MAX_BYTES;
  return isWorthIt ? cholesky(padded, { analysis }) : undefined;
}

export function choleskyEngine(
  precision: SparseMatrix,
  pins: readonly number[],
  options: { maxBytes?: number; onProgress?: ProgressCallback },
): Engine {
  const matrix = pinned(precision, pins);
  const factor = checkedFactor(matrix, new Analysis(matrix.pattern, 'auto', options.onProgress), options);
  return {
    pins,
    solve: (b) => zeroAt(pins, factor.solve(b)),
    diagonal: () => zeroAt(pins, factor.inverseDiagonal()),
    logDeterminant: () => factor.logDeterminant(),
    colour: (noise) => zeroAt(pins, factor.colour(new Block(noise.length, 1, noise)).data),
    entriesOn(pattern, solves) {
      const selected = factorHolding(matrix, factor, pattern, solves)?.selectedInverse();
      const isPin = new Set(pins);
      return selected && ((i, j) => (i === j && isPin.has(i) ? 0 : selected.get(i, j)));
    },
  };
}

export function pathSumInverse(
  precision: SparseMatrix,
  pins: readonly number[],
  partition: PartitionLike | undefined,
  { maxStates, maxBytes = DEFAULT_MAX_BYTES }: Partial<InverseOptions>,
): Inverse {
  const matrix = pinned(precision, pins);
  const { grouping } =
    partition === undefined ? treePartition(matrix) : checkPartition(partition, matrix.rows);
  const inverse = invertDefinite(matrix, grouping, { maxStates, maxBytes });
  if (inverse instanceof FailedPivot)
    throw new PathSumError(
      'NOT_POSITIVE_DEFINITE',
      `The precision is singular or indefinite: the path-sum fails at variable ${inverse.variable}. Check its signs; for an intrinsic model, give Gmrf its nullSpace.`,
      { indices: [inverse.variable] },
    );
  return {
    pins,
    solve: (b) => zeroAt(pins, doubles(inverse.solve(b))),
    diagonal: () => zeroAt(pins, doubles(inverse.diagonal())),
  };
}
