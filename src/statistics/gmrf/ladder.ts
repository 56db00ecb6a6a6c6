// Six digits or a refusal: each result is tried in doubles, and then in double-double.
import {
  componentsOf,
  diagnose,
  filled,
  notDefinite,
  overReals,
  REAL,
  SparseMatrix,
  widen,
  wideZeros,
} from '../../algebra/index.js';
import { FailedPivot, hasCode, PathSumError, refusal } from '../../core/errors.js';
import { Correction } from './constraints/correction.js';
import { Covariance, type Estimate } from './covariance.js';
import type { Engine, Inverse } from './engines/engine.js';
import { cutOff, PinnedInverse, pinnedMatrix, pinsOf, TARGET } from './engines/pinned.js';
import { type Field, folded, rowsOf } from './field.js';
import { USABLE_FOR_MEANS } from './mean.js';
import { addPull, centred, isRounded, widePrecision } from './terms.js';

const PROMISE = 1e-6;

/** A variable of a component on which constants have no energy. This commonest singularity needs no wider ring. */
function findFreeLevel({ precision, terms }: Field, pins: readonly number[]): number | undefined {
  const { count, groupOf, members, start } = componentsOf(precision.pattern);
  const isHeld = new Uint8Array(count);
  addPull(wideZeros(precision.rows), centred(terms), widen(filled(precision.rows, 1))).hi.forEach(
    (pull, v) => pull !== 0 && (isHeld[groupOf[v]] = 1),
  );
  for (const pin of pins) isHeld[groupOf[pin]] = 1;
  return isHeld.includes(0) ? members[start[isHeld.indexOf(0) + 1] - 1] : undefined;
}

export function inaccurate(variable: number, cause: string): PathSumError {
  return refusal(
    'LIMIT_EXCEEDED',
    (say) => `The result at variable ${say.index(variable)} would not have six correct digits: ${cause}`,
    { indices: [variable], reason: 'inaccurate' },
  );
}

/** The covariances of one field by one engine. */
export class Ladder {
  #real?: Covariance | FailedPivot;
  #wide?: Covariance;
  #folded?: Ladder;

  constructor(
    private readonly field: Field,
    private readonly engine: Engine,
    private readonly closedForm?: Field['closedForm'],
  ) {}

  /** Whether doubles did not suffice for some result. */
  get isWide(): boolean {
    return this.#folded?.isWide ?? this.#wide !== undefined;
  }

  /** The first result of `task` that is accurate. It is not tried where the error of G is over `usable`. */
  climb<T>(task: (covariance: Covariance) => Estimate<T>, usable = TARGET): Estimate<T> {
    if (this.#folded) return this.#folded.climb(task, usable);
    try {
      const real = (this.#real ??= this.#inDoubles());
      const first =
        real instanceof Covariance && real.pinned.errorAfter(1, usable) <= usable ? task(real) : undefined;
      if (first && first.error <= TARGET) return first;
      const second = task((this.#wide ??= this.#inDoubleDoubles()));
      if (second.error <= PROMISE) return second;
      const cause =
        'even 32 digits cancel, since the precisions of the model span too wide a range. Use condition for data that are nearly exact, and a null space for a prior that is nearly flat.';
      throw inaccurate(second.place ?? this.#wide.pinned.weakestVariable(), cause);
    } catch (error) {
      // The long rows may be what makes J definite.
      if (!this.field.longRows || !hasCode(error, 'NOT_POSITIVE_DEFINITE')) throw error;
      return (this.#folded = new Ladder(folded(this.field), this.engine)).climb(task, usable);
    }
  }

  #singular(variable: number): PathSumError {
    return notDefinite(variable, 'singular', this.field.isIntrinsic);
  }

  #covariance(pins: readonly number[], inverse: Inverse): Covariance | FailedPivot {
    const { field } = this;
    const pinned = new PinnedInverse(field, pins, inverse);
    if (
      pinned.isSingularUpToRounding() ||
      (inverse.format !== REAL && !(pinned.errorAfter(1) < USABLE_FOR_MEANS))
    )
      throw this.#singular(pinned.weakestVariable());
    if (pinned.leak() > PROMISE)
      throw inaccurate(
        pinned.weakestVariable(),
        'the entries of the precision are rounded, and it is so stiff that they no longer have its null space. Build it from a prior, or scale it to whole numbers.',
      );
    const rows = rowsOf(field);
    const corrections = Correction.all(field.precision, rows, inverse.format, (b) => pinned.solve(b));
    return corrections instanceof FailedPivot ? corrections : new Covariance(pinned, rows, corrections);
  }

  #inDoubles(): Covariance | FailedPivot {
    const { field, engine, closedForm } = this;
    if (closedForm) return this.#covariance(closedForm.pins, closedForm.inverse);
    const pins = pinsOf(field);
    const matrix = pinnedMatrix(field.precision, pins);
    const inverse = engine.real(matrix);
    if (!(inverse instanceof FailedPivot)) return this.#covariance(pins, inverse);
    const [variable, reason] = diagnose(matrix, inverse, (other) => engine.real(other));
    const isCertain =
      field.terms.every(isRounded) ||
      (reason === 'indefinite' && field.terms.every(({ source }) => source !== 'noise'));
    if (isCertain) throw notDefinite(variable, reason, field.isIntrinsic);
    return inverse;
  }

  #inDoubleDoubles(): Covariance {
    const { field } = this;
    const pins = pinsOf(field);
    const free = findFreeLevel(field, pins);
    if (free !== undefined) throw this.#singular(free);
    const { pattern, size } = overReals(field.precision);
    const { hi, lo } = widePrecision(field.terms, pattern, size);
    const values = { hi: cutOff(pattern, hi, pins, 1), lo: cutOff(pattern, lo, pins, 0) };
    const inverse = this.engine.wide(new SparseMatrix(size, pattern, hi), values);
    if (inverse instanceof FailedPivot) throw this.#singular(inverse.variable);
    const covariance = this.#covariance(pins, inverse);
    if (covariance instanceof Covariance) return covariance;
    const message = `The constraints around variable ${covariance.variable} depend on each other up to rounding; remove the redundant ones.`;
    throw new PathSumError('NOT_INVERTIBLE', message, { indices: [covariance.variable], reason: 'singular' });
  }
}
