import {
  addWide,
  addWideDot,
  type Block,
  blockOfEntries,
  buildBlock,
  copyWide,
  entriesOfBlock,
  type Grouping,
  identityOrder,
  type InverseOptions,
  membersOf,
  type Partition,
  product,
  selection,
  stack,
  type Wide,
  widen,
} from '../../algebra/index.js';
import { checkBytes, checkNoOverflow, DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import { logVolume } from './constraints/components.js';
import { holds, unitsOf } from './constraints/hard.js';
import { type Covariance, type Estimate, pairsOf } from './covariance.js';
import { eliminationEngine } from './engines/elimination.js';
import type { WorkOptions } from './engines/engine.js';
import { pathSumEngine } from './engines/path-sum.js';
import { TARGET } from './engines/pinned.js';
import { allTerms, type Field, type FieldRows, rowsOf } from './field.js';
import { Ladder } from './ladder.js';
import { meanOf, USABLE_FOR_MEANS } from './mean.js';
import { centred, energyOf } from './terms.js';

export const LOG_2PI = 1.8378770664093453;

/** The errors of all weak directions add up in a determinant. Their sizes fall off fast, so this many cover them. */
const WEAK_DIRECTIONS = 4;

/** All that is computed from one field, each part at most once. */
export class Solution {
  readonly size: number;
  #ladder?: Ladder;
  #byPathSum?: { readonly partition?: Partition; readonly ladder: Ladder };
  #mean?: Estimate<Wide>;
  #logDeterminant?: number;
  #logVolume?: number;

  constructor(readonly field: Field) {
    this.size = field.precision.rows;
  }

  get rows(): FieldRows {
    return rowsOf(this.field);
  }

  /** Runs `work` by elimination. A ladder is kept only once it has served, so a refusal for `options` does not last. */
  byElimination<T>(work: (ladder: Ladder) => T, options?: WorkOptions): T {
    const ladder =
      this.#ladder ??
      new Ladder(this.field, eliminationEngine(this.field.analyses, options), this.field.closedForm);
    const result = work(ladder);
    this.#ladder = ladder;
    return result;
  }

  /** The same by path-sum. The last partition's ladder is kept. */
  byPathSum<T>(
    work: (ladder: Ladder) => T,
    partition: Partition | undefined,
    limits: Partial<InverseOptions>,
  ): T {
    const ladder =
      this.#byPathSum && this.#byPathSum.partition === partition
        ? this.#byPathSum.ladder
        : new Ladder(this.field, pathSumEngine(partition, limits));
    const result = work(ladder);
    this.#byPathSum = { partition, ladder };
    return result;
  }

  /** The accurate result of a task, by elimination. */
  compute<T>(task: (covariance: Covariance) => Estimate<T>): T {
    return this.byElimination((ladder) => ladder.climb(task)).value;
  }

  mean(): Estimate<Wide> {
    return (this.#mean ??= this.byElimination((ladder) => ladder.climb(meanOf, USABLE_FOR_MEANS)));
  }

  /** Σ·b, by an inverse whose relative error is at most `usable`. */
  times(b: Wide, usable = TARGET): Wide {
    const task = (covariance: Covariance) => {
      const side = blockOfEntries(covariance.pinned.format, b);
      return { value: entriesOfBlock(covariance.correct(covariance.pinned.solve(side), side)), error: 0 };
    };
    return this.byElimination((ladder) => ladder.climb(task, usable)).value;
  }

  /** Σ[indices, indices] */
  covariance(indices: Int32Array): Block {
    checkBytes(16 * indices.length ** 2, DEFAULT_MAX_BYTES, 'The covariance', 'Ask for fewer variables.');
    const block = this.compute((covariance) => covariance.block(indices));
    checkNoOverflow(block.data);
    return block;
  }

  /** The covariance of each group, whose members are numbered by `variables`. */
  groupCovariances(groups: Grouping, variables: Int32Array): Block[] {
    const lists = Array.from({ length: groups.count }, (_, p) =>
      membersOf(groups, p).map((i) => variables[i]),
    );
    const bytes = lists.reduce((sum, list) => sum + 40 * list.length ** 2, 0);
    checkBytes(bytes, DEFAULT_MAX_BYTES, 'The covariances of the groups', 'Use smaller groups.');
    const pairs = pairsOf(
      product(selection(groups.groupOf, groups.count).transpose(), selection(variables, this.size)),
    );
    const entries = this.compute((covariance) => covariance.entriesOn(pairs, groups.size));
    return lists.map((list) =>
      entries
        ? buildBlock(list.length, list.length, (a, b) => entries.get(list[a], list[b]))
        : this.covariance(list),
    );
  }

  /** The log density at the mean, for the measure δ(C·x − d)·dx of the hard rows and flat directions. */
  logPeakOfRows(): number {
    this.#logDeterminant ??= this.compute((covariance) => ({
      value: covariance.logDeterminant(),
      error: covariance.pinned.errorAfter(WEAK_DIRECTIONS * covariance.loss),
    }));
    return (this.#logDeterminant - (this.size - this.rows.hard.rows - this.rows.flat.rows) * LOG_2PI) / 2;
  }

  /** The log density at the mean, for the volume on the set where they hold. */
  logPeak(): number {
    return this.logPeakOfRows() - (this.#logVolume ??= logVolume(stack(this.rows.hard, this.rows.flat)));
  }

  /** The energy at the mean, less the linear part, as a vector of one entry. */
  leastEnergy(): Wide {
    const [{ field }, { value: mean }] = [this, this.mean()];
    const energy = energyOf(allTerms(field), mean);
    return field.linear ? addWideDot(energy, -1, widen(field.linear), mean) : energy;
  }

  /** A size for each variable at x that does not vanish with it, to judge a constraint by. */
  spreadAt(x: Float64Array, variables: Int32Array): Float64Array {
    const [units, mean] = [unitsOf(this.field.precision), this.mean().value.hi];
    return x.map((value, k) => Math.abs(value - mean[variables[k]]) + units[variables[k]]);
  }

  /** ½·(x − mean)ᵀ·J·(x − mean) */
  energyAbove(x: Wide): number {
    return energyOf(centred(allTerms(this.field)), addWide(copyWide(x), -1, this.mean().value)).hi[0];
  }

  /** On the set where the constraints hold, and constant along flat directions. */
  logDensity(x: Float64Array): number {
    const { hard, values } = this.rows;
    if (hard.rows > 0 && !holds(hard, values.hi, x, this.spreadAt(x, identityOrder(this.size))))
      return -Infinity;
    return checkNoOverflow([this.logPeak() - this.energyAbove(widen(x))])[0];
  }
}
