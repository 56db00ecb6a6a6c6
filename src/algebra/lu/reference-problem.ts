// What a factorization leaves for the next matrix of its pattern: the matching, the scales, the order and the pivots.
import { orThrow } from '../../core/errors.js';
import { nearestPowerOfTwo } from '../dense/vector.js';
import { type Adjacency, complementOf, isSamePattern } from '../graph/adjacency.js';
import { balance } from '../numerics/balance.js';
import { isClearlyDominant } from '../numerics/dominance.js';
import type { Scales } from '../numerics/scaling.js';
import { isSafeScale } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { slotsWithin } from '../sparse/operations.js';
import type { EliminationOptions } from './analysis.js';
import { diagonalBlocksOf, type Problem } from './driver.js';

/**
 * Balancing leaves no entry over about 4. The tests of a factor need units in which none is much larger, so beyond this
 * size the matrix is balanced afresh.
 */
const MAX_SCALED_ENTRY = 32;

/** A problem that was balanced on its own values. Later ones are measured against it, so that their scales cannot drift. */
export class ReferenceProblem<T> {
  #places?: {
    /** The slots of the given pattern that were not zero, and the others. */
    readonly kept: Int32Array;
    readonly dropped: Int32Array;
    /** The slot of each row's matched entry among the pivotal ones. */
    readonly matched: Int32Array;
  };

  constructor(
    /** The pattern as it was given, with its stored zeros. */
    private readonly pattern: Adjacency,
    readonly problem: Problem<T>,
    private readonly scales: Scales,
  ) {}

  /** The problem of other values with this matching and analysis, if they have no new entries and the scales still serve. */
  problemFor(given: CompressedRows<T>, options: EliminationOptions): Problem<T> | undefined {
    const { analysis, pivotal: before, balance: earlier } = this.problem;
    if (!given.values.parts || given.ring !== before.ring || !isSamePattern(given.pattern, this.pattern))
      return undefined;
    const { columnOfRow } = earlier;
    const { kept, dropped, matched } = (this.#places ??= this.#findPlaces());
    for (let k = 0; k < dropped.length; k++) if (!given.values.isZeroAt(dropped[k])) return undefined;
    const matrix = dropped.length > 0 ? new CompressedRows(analysis.pattern, given.values.pick(kept)) : given;
    const pivotal = diagonalBlocksOf(matrix, analysis);
    const scales = this.#scalesFor(pivotal, matched);
    if (!scales) return undefined;
    const isDominant = earlier.isDominant && isClearlyDominant(matrix, columnOfRow);
    const scalesFor = <S>(part: CompressedRows<S>) => orThrow(balance(matrix)).scalesFor(part);
    return { matrix, pivotal, balance: { columnOfRow, isDominant, scalesFor }, scales, analysis, options };
  }

  #findPlaces() {
    const { analysis, pivotal } = this.problem;
    const kept = slotsWithin(this.pattern, analysis.pattern)!;
    const dropped = complementOf(kept, this.pattern.neighbors.length);
    return { kept, dropped, matched: analysis.columnOfRow.map((j, i) => pivotal.slotOf(i, j)) };
  }

  /** The old scales of the columns, and those of the rows that give each matched entry about its old size. */
  #scalesFor(pivotal: CompressedRows<T>, matched: Int32Array): Scales | undefined {
    const { size, start, neighbors } = pivotal.pattern;
    const [before, sizes] = [this.problem.pivotal.magnitudes, pivotal.signedMagnitudes];
    const { rowScale: old, columnScale } = this.scales;
    let rowScale = old;
    for (let i = 0; i < size; i++) {
      const ratio = Math.abs(sizes[matched[i]]) / before[matched[i]];
      if (!(ratio >= 0.5 && ratio <= 2)) {
        if (rowScale === old) rowScale = old.slice();
        rowScale[i] /= nearestPowerOfTwo(ratio);
        if (!isSafeScale(ratio) || !isSafeScale(rowScale[i])) return undefined;
      }
      const limit = MAX_SCALED_ENTRY / rowScale[i];
      for (let at = start[i], end = start[i + 1]; at < end; at++)
        if (!(Math.abs(sizes[at]) * columnScale[neighbors[at]] <= limit)) return undefined;
    }
    return { rowScale, columnScale };
  }
}
