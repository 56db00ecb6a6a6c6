// Six digits or a refusal: each result is tried in doubles, and then in double-double.
import {
  asDoubleDoubles,
  componentsOf,
  diagnose,
  DOUBLE_DOUBLE,
  filled,
  notDefinite,
  overDoubleDoubles,
  overReals,
  REAL,
} from '../../algebra/index.js';
import { FailedPivot, hasCode, PathSumError } from '../../core/errors.js';
import { doubleDoubleZeros } from '../arithmetic/double-double.js';
import { selection } from '../arithmetic/sparse.js';
import { Correction } from './constraints/correction.js';
import { Covariance, type Estimate } from './covariance.js';
import type { Engine, Factored } from './engines.js';
import { cutOff, GroundedInverse, groundedMatrix, TARGET, variablesToGround } from './grounded-inverse.js';
import { USABLE_FOR_MEANS } from './mean.js';
import { folded, rowsOf, type Specification, withTerm } from './specification.js';
import { centred, isRounded, precisionInDoubleDoubles, subtractGradient } from './terms.js';

const PROMISE = 1e-6;

/**
 * A variable of a connected component on which a constant vector has no energy. This is the commonest way to be
 * singular, and it can be found without factorizing in double-double.
 */
function findFreeLevel({ precision, terms }: Specification, grounded: readonly number[]): number | undefined {
  const { count, groupOf, members, start } = componentsOf(precision.pattern);
  const isHeld = new Uint8Array(count);
  subtractGradient(
    doubleDoubleZeros(precision.rows),
    centred(terms),
    asDoubleDoubles(filled(precision.rows, 1)),
  ).hi.forEach((descent, v) => descent !== 0 && (isHeld[groupOf[v]] = 1));
  for (const variable of grounded) isHeld[groupOf[variable]] = 1;
  return isHeld.includes(0) ? members[start[isHeld.indexOf(0) + 1] - 1] : undefined;
}

export function inaccurate(variable: number, cause: string): PathSumError {
  return new PathSumError(
    'LIMIT_EXCEEDED',
    (say) => `The result at variable ${say.index(variable)} would not have six correct digits: ${cause}`,
    { indices: [variable], reason: 'inaccurate' },
  );
}

/**
 * The same model, with one more observation of a variable in J, and its opposite among the long rows. If J is nearly
 * singular only along a direction that a constraint removes, as with a vague intercept beside a field that sums to zero,
 * then the new J is well conditioned, and so is the correction for the constraint and the long row together.
 */
function stiffened(spec: Specification, variable: number): Specification {
  const [rows, weight] = [
    selection(Int32Array.of(variable), spec.precision.rows),
    spec.precision.get(variable, variable),
  ];
  return {
    ...withTerm(spec, { rows, factors: filled(1, weight) }),
    longRows: { rows, factors: filled(1, -weight), values: doubleDoubleZeros(1) },
  };
}

/**
 * Precision escalation: computes each result of one model in doubles, and again in double-double if that is not
 * accurate enough.
 */
export class PrecisionEscalation {
  #double?: Covariance | FailedPivot;
  #doubleDouble?: Covariance;
  #folded?: PrecisionEscalation;
  #stiffened?: PrecisionEscalation;

  constructor(
    private readonly spec: Specification,
    private readonly engine: Engine,
    private readonly closedForm?: Specification['closedForm'],
  ) {}

  /** Whether doubles did not suffice for some result. */
  get isEscalated(): boolean {
    return (this.#stiffened ?? this.#folded)?.isEscalated ?? this.#doubleDouble !== undefined;
  }

  /** The first result of `task` that is accurate. It is not tried where the error of G is over `usable`. */
  runUnaltered<T>(task: (covariance: Covariance) => Estimate<T>, usable = TARGET): Estimate<T> {
    if (this.#folded) return this.#folded.runUnaltered(task, usable);
    try {
      const real = (this.#double ??= this.#inDoubles());
      const first =
        real instanceof Covariance && real.groundedInverse.errorAfter(1, usable) <= usable
          ? task(real)
          : undefined;
      if (first && first.error <= TARGET) return first;
      const second = task((this.#doubleDouble ??= this.#inDoubleDoubles()));
      if (second.error <= PROMISE) return second;
      const cause =
        'even 32 digits cancel, since the precisions of the model span too wide a range. Use condition for data that are nearly exact, and a null space for a prior that is nearly flat.';
      throw inaccurate(second.place ?? this.#doubleDouble.groundedInverse.weakestVariable(), cause);
    } catch (error) {
      // The long rows may be what makes J definite.
      if (!this.spec.longRows || !hasCode(error, 'NOT_POSITIVE_DEFINITE')) throw error;
      return (this.#folded = new PrecisionEscalation(folded(this.spec), this.engine)).runUnaltered(
        task,
        usable,
      );
    }
  }

  /** The same, with one more attempt on an equivalent model. That has a negative noise, so it cannot give samples. */
  run<T>(task: (covariance: Covariance) => Estimate<T>, usable?: number): Estimate<T> {
    if (this.#stiffened) return this.#stiffened.runUnaltered(task, usable);
    try {
      return this.runUnaltered(task, usable);
    } catch (error) {
      const isWeak = error instanceof PathSumError && ['inaccurate', 'singular'].includes(error.reason!);
      if (!isWeak || this.spec.longRows || this.spec.constraints.matrix.rows === 0) throw error;
      const other = new PrecisionEscalation(stiffened(this.spec, error.indices[0]), this.engine);
      try {
        const result = other.runUnaltered(task, usable);
        this.#stiffened = other;
        return result;
      } catch (second) {
        throw second instanceof PathSumError ? error : second;
      }
    }
  }

  #singular(variable: number): PathSumError {
    return notDefinite(variable, 'singular', this.spec.isIntrinsic ? 'intrinsic' : 'proper');
  }

  #covariance(grounded: readonly number[], factored: Factored, format = REAL): Covariance | FailedPivot {
    const { spec } = this;
    const groundedInverse = new GroundedInverse(spec, grounded, factored, format);
    if (
      groundedInverse.isSingularUpToRounding() ||
      (format !== REAL && !(groundedInverse.errorAfter(1) < USABLE_FOR_MEANS))
    )
      throw this.#singular(groundedInverse.weakestVariable());
    if (groundedInverse.nullSpaceError() > PROMISE)
      throw inaccurate(
        groundedInverse.weakestVariable(),
        'the entries of the precision are rounded, and it is so stiff that they no longer have its null space. Build it from a prior, or scale it to whole numbers.',
      );
    const rows = rowsOf(spec);
    const corrections = Correction.all(spec.precision, rows, format, (b) => groundedInverse.solve(b));
    return corrections instanceof FailedPivot
      ? corrections
      : new Covariance(groundedInverse, rows, corrections);
  }

  #inDoubles(): Covariance | FailedPivot {
    const { spec, engine, closedForm } = this;
    if (closedForm) return this.#covariance(closedForm.grounded, closedForm);
    const grounded = variablesToGround(spec);
    const matrix = groundedMatrix(spec.precision, grounded);
    const inverse = engine(matrix.storage);
    if (!(inverse instanceof FailedPivot)) return this.#covariance(grounded, inverse);
    const [variable, reason] = diagnose(matrix, inverse, (other) => engine(other.storage));
    const isCertain =
      spec.terms.every(isRounded) ||
      (reason === 'indefinite' && spec.terms.every(({ source }) => source !== 'noise'));
    if (isCertain) throw notDefinite(variable, reason, spec.isIntrinsic ? 'intrinsic' : 'proper');
    return inverse;
  }

  #inDoubleDoubles(): Covariance {
    const { spec } = this;
    const grounded = variablesToGround(spec);
    const free = findFreeLevel(spec, grounded);
    if (free !== undefined) throw this.#singular(free);
    const { pattern, size } = overReals(spec.precision);
    const { hi, lo } = precisionInDoubleDoubles(spec.terms, pattern, size);
    const values = { hi: cutOff(pattern, hi, grounded, 1), lo: cutOff(pattern, lo, grounded, 0) };
    const inverse = this.engine(overDoubleDoubles(pattern, values));
    if (inverse instanceof FailedPivot) throw this.#singular(inverse.variable);
    const covariance = this.#covariance(grounded, inverse, DOUBLE_DOUBLE);
    if (covariance instanceof Covariance) return covariance;
    const message = `The constraints around variable ${covariance.variable} depend on each other up to rounding; remove the redundant ones.`;
    throw new PathSumError('NOT_INVERTIBLE', message, { indices: [covariance.variable], reason: 'singular' });
  }
}
