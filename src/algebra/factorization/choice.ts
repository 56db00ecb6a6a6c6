// The choice of an engine, where the caller has not named one.
import { DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import { FailedPivot, isRefusal, type OrRefusal, orThrow, PathSumError } from '../../core/errors.js';
import { checkExecution } from '../../core/execution.js';
import { Analysis } from '../cholesky/analysis.js';
import { SparseCholesky } from '../cholesky/factor.js';
import { diagonalSlots, NONE } from '../graph/adjacency.js';
import { Graph } from '../graph/graph.js';
import { Partition } from '../matrix/partition.js';
import { singular } from '../numerics/singularity.js';
import { type JudgedSum, sumOnGroups } from '../pathsum/driver.js';
import { STRICT_GROWTH } from '../pathsum/merging.js';
import { WIDE_BLOCK } from '../sparse/block-rows.js';
import { asReal, type CompressedRows } from '../sparse/compressed-rows.js';
import { doubles } from '../sparse/typed-vector.js';
import { Adapter, type Types } from './adapter.js';
import { CheckedPathSum } from './block-path-sum.js';
import { CheckedCholesky, definiteFactor } from './cholesky.js';
import { CheckedFactorization } from './factorization.js';
import { CheckedLu, type LuOptions } from './lu.js';

/** A Cholesky factorization that was chosen and not asked for, so that the choice is made again for other values. */
class ChosenCholesky<Of extends Types> extends CheckedCholesky<Of> {
  readonly #options: LuOptions;

  constructor(adapter: Adapter<Of>, factor: SparseCholesky, options: LuOptions) {
    super(adapter, factor);
    this.#options = options;
  }

  protected override singularAt(variable: number): PathSumError {
    return singular(this.factor.matrix.ring, new FailedPivot(variable));
  }

  protected override factorizeLike(adapter: Adapter<Of>): CheckedFactorization<Of> {
    return orThrow(chooseEngine(adapter, this.#options, this.analysis));
  }
}

/** A path-sum that was chosen likewise. */
class ChosenPathSum<Of extends Types> extends CheckedPathSum<Of> {
  readonly #options: LuOptions;

  constructor(adapter: Adapter<Of>, sum: JudgedSum<unknown>, partition: Partition, options: LuOptions) {
    super(adapter, sum, partition, checkExecution(options));
    this.#options = options;
  }

  protected override factorizeLike(adapter: Adapter<Of>): CheckedFactorization<Of> {
    return orThrow(chooseEngine(adapter, this.#options));
  }
}

/** The path-sum on a forest of wide, mostly full blocks of numbers, unless a pivot block is bad. It needs no analysis. */
function sumOnWideForest<Of extends Types>(
  adapter: Adapter<Of>,
  options: LuOptions,
): CheckedFactorization<Of> | undefined {
  const { blocks, side } = adapter;
  if (
    !blocks.scalars.values.parts ||
    side.count < 2 ||
    side.size < WIDE_BLOCK * side.count ||
    (options.ordering ?? 'auto') !== 'auto'
  )
    return undefined;
  const [{ structure }, { scalars }] = [blocks, adapter];
  const area = side.areaOf(structure);
  // The sweeps keep up to four blocks for each, of up to two doubles a number.
  const fits = 64 * area <= (options.maxBytes ?? DEFAULT_MAX_BYTES);
  if (2 * scalars.values.length < area || !fits || !new Graph(structure).isForest()) return undefined;
  const partition = Partition.uniform(side.count, 1);
  const sum = sumOnGroups(scalars, side.expandGrouping(partition.grouping), {
    ...checkExecution(options),
    maxGrowth: STRICT_GROWTH,
  });
  return isRefusal(sum) ? undefined : new ChosenPathSum(adapter, sum, partition, options);
}

function hasPositiveDiagonal(matrix: CompressedRows<number>): boolean {
  const [values, slots] = [doubles(matrix.values), diagonalSlots(matrix.pattern)];
  for (let i = 0; i < slots.length; i++) if (slots[i] === NONE || !(values[slots[i]] > 0)) return false;
  return true;
}

/** Cholesky's method is tried on a real matrix that is exactly symmetric and has a positive diagonal. */
export function chooseEngine<Of extends Types>(
  adapter: Adapter<Of>,
  options: LuOptions,
  earlier?: Analysis,
): OrRefusal<CheckedFactorization<Of>> {
  const real = asReal(adapter.stored);
  if (real && hasPositiveDiagonal(real) && real.isSymmetric) {
    const factor = definiteFactor(adapter, checkExecution(options), options.ordering, earlier);
    if (factor instanceof SparseCholesky) return new ChosenCholesky(adapter, factor, options);
  }
  return sumOnWideForest(adapter, options) ?? CheckedLu.of(adapter, options);
}
