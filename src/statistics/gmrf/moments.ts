import {
  asDoubleDoubles,
  type Block,
  buildBlock,
  type DoubleDoubles,
  type Grouping,
  identityOrder,
  type InverseOptions,
  membersOf,
  type Partition,
  product,
  type SparseMatrix,
} from '../../algebra/index.js';
import { checkBytes, checkNoOverflow, DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import {
  addAccurateDot,
  addAccurately,
  blockOfEntries,
  copyDoubleDoubles,
  entriesOfBlock,
} from '../arithmetic/double-double.js';
import { selection, stack } from '../arithmetic/sparse.js';
import { logVolume } from './constraints/components.js';
import { holds, unitsOf } from './constraints/hard.js';
import { type Covariance, type Estimate, pairsOf } from './covariance.js';
import { eliminationEngine, pathSumEngine } from './engines.js';
import { PrecisionEscalation } from './escalation.js';
import { TARGET } from './grounded-inverse.js';
import { meanOf, USABLE_FOR_MEANS } from './mean.js';
import {
  allTerms,
  type CorrectionRows,
  ModelPrecision,
  rowsOf,
  type Specification,
} from './specification.js';
import { centred, energyOf } from './terms.js';

export const LOG_2PI = 1.8378770664093453;

/**
 * In a determinant, the relative errors of all small eigenvalues add up. They fall off quickly from the smallest, so
 * the sum is taken as this many times the first.
 */
const WEAK_DIRECTIONS = 4;

/** All that is computed from one model, each part at most once. */
export class Moments {
  readonly size: number;
  #escalation?: PrecisionEscalation;
  #byPathSum?: { readonly partition?: Partition; readonly escalation: PrecisionEscalation };
  #mean?: Estimate<DoubleDoubles>;
  #logDeterminant?: number;
  #logVolume?: number;
  #rows?: CorrectionRows;
  #precision?: SparseMatrix;

  constructor(readonly spec: Specification) {
    this.size = spec.precision.rows;
  }

  get rows(): CorrectionRows {
    return (this.#rows ??= rowsOf(this.spec));
  }

  get precision(): SparseMatrix {
    return (this.#precision ??= new ModelPrecision(this.spec));
  }

  /** Runs `work` by elimination. An escalation is kept only if it succeeds, so other `options` can follow a refusal. */
  byElimination<T>(work: (escalation: PrecisionEscalation) => T, options = this.spec.execution): T {
    const escalation =
      this.#escalation ??
      new PrecisionEscalation(
        this.spec,
        eliminationEngine(this.spec.analyses, options),
        this.spec.closedForm,
      );
    const result = work(escalation);
    this.#escalation = escalation;
    return result;
  }

  /** The same by path-sum. The last partition's escalation is kept. */
  byPathSum<T>(
    work: (escalation: PrecisionEscalation) => T,
    partition: Partition | undefined,
    limits: Partial<InverseOptions>,
  ): T {
    const escalation =
      this.#byPathSum && this.#byPathSum.partition === partition
        ? this.#byPathSum.escalation
        : new PrecisionEscalation(this.spec, pathSumEngine(partition, limits));
    const result = work(escalation);
    this.#byPathSum = { partition, escalation };
    return result;
  }

  /** The accurate result of a task, by elimination. */
  compute<T>(task: (covariance: Covariance) => Estimate<T>): T {
    return this.byElimination((escalation) => escalation.run(task)).value;
  }

  mean(): Estimate<DoubleDoubles> {
    return (this.#mean ??= this.byElimination((escalation) => escalation.run(meanOf, USABLE_FOR_MEANS)));
  }

  /** Σ·b, by an inverse whose relative error is at most `usable`. */
  times(b: DoubleDoubles, usable = TARGET): DoubleDoubles {
    const task = (covariance: Covariance) => {
      const side = blockOfEntries(covariance.groundedInverse.format, b);
      return {
        value: entriesOfBlock(covariance.correct(covariance.groundedInverse.solve(side), side)),
        error: 0,
      };
    };
    return this.byElimination((escalation) => escalation.run(task, usable)).value;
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

  /** The log density at the mean, for the measure δ(C·x − d)·dx of the hard rows and null directions. */
  logPeakOfRows(): number {
    this.#logDeterminant ??= this.compute((covariance) => ({
      value: covariance.logDeterminant(),
      error: covariance.groundedInverse.errorAfter(WEAK_DIRECTIONS * covariance.amplification),
    }));
    return (
      (this.#logDeterminant - (this.size - this.rows.hard.rows - this.rows.nullDirections.rows) * LOG_2PI) / 2
    );
  }

  /** The log density at the mean, for the volume on the set where they hold. */
  logPeak(): number {
    return (
      this.logPeakOfRows() - (this.#logVolume ??= logVolume(stack(this.rows.hard, this.rows.nullDirections)))
    );
  }

  /** The energy at the mean, less the linear part, as a vector of one entry. */
  leastEnergy(): DoubleDoubles {
    const [{ spec }, { value: mean }] = [this, this.mean()];
    const energy = energyOf(allTerms(spec), mean);
    return spec.linear ? addAccurateDot(energy, -1, asDoubleDoubles(spec.linear), mean) : energy;
  }

  /** A size for each variable at x that does not vanish with it, to judge a constraint by. */
  magnitudesAt(x: Float64Array, variables: Int32Array): Float64Array {
    const [units, mean] = [unitsOf(this.spec.precision), this.mean().value.hi];
    return x.map((value, k) => Math.abs(value - mean[variables[k]]) + units[variables[k]]);
  }

  /** ½·(x − mean)ᵀ·J·(x − mean) */
  energyAbove(x: DoubleDoubles): number {
    return energyOf(centred(allTerms(this.spec)), addAccurately(copyDoubleDoubles(x), -1, this.mean().value))
      .hi[0];
  }

  /** On the set where the constraints hold, and constant along null directions. */
  logDensity(x: Float64Array): number {
    const { hard, values } = this.rows;
    if (hard.rows > 0 && !holds(hard, values.hi, x, this.magnitudesAt(x, identityOrder(this.size))))
      return -Infinity;
    return checkNoOverflow([this.logPeak() - this.energyAbove(asDoubleDoubles(x))])[0];
  }
}
