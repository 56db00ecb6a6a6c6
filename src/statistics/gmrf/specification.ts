import {
  add,
  addAccurateProduct,
  Analyses,
  asDoubleDoubles,
  concatenated,
  type DoubleDoubles,
  filled,
  gather,
  type MatrixLike,
  maxNorm,
  owners,
  pick,
  type RingMatrix,
  SparseMatrix,
  sparseOf,
  symmetricMatrix,
} from '../../algebra/index.js';
import { checkOptions, checkVector } from '../../core/arguments.js';
import { invalidInput, PathSumError } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';
import { doubleDoubleZeros } from '../arithmetic/double-double.js';
import { stack, zeroMatrix } from '../arithmetic/sparse.js';
import type { LowRank } from './constraints/correction.js';
import { type Constraints, noConstraints } from './constraints/hard.js';
import { type Basis, checkNullSpace, exactBasis, unseenBy } from './constraints/null-space.js';
import type { Factored } from './engines.js';
import { centred, precisionOf, subtractGradient, type Term } from './terms.js';

/**
 * The definition of a {@link Gmrf}. With neither `potential` nor `mean`, the mean is zero.
 * @category Models
 */
export interface GmrfOptions {
  /** J: symmetric, and positive definite except along `nullSpace`. The variables of a matrix of blocks are its scalars. */
  precision: MatrixLike | RingMatrix<unknown>;
  /** h = J·mean. */
  potential?: ArrayLike<number>;
  /** The mean, instead of the potential. */
  mean?: ArrayLike<number>;
  /** For an intrinsic model, vectors that span the null space of J: a list of them, or the rows of a matrix. */
  nullSpace?: MatrixLike;
}

/**
 * The specification of a model: the density exp(linearᵀx − the energy of its terms) on the set where the constraints
 * hold. The density is constant along a null direction that no data or constraint determines. Along such a direction,
 * x is held at its anchor.
 */
export interface Specification {
  readonly terms: readonly Term[];
  /** The J of those terms, rounded. */
  readonly precision: SparseMatrix;
  /** Of that J. */
  readonly nullSpace: Basis;
  /** Whether a null space was ever declared, so that a refusal does not ask for one. */
  readonly isIntrinsic: boolean;
  /** Independent observations of rows so long that they would fill J. They are a correction of low rank. */
  readonly longRows?: Term & Required<Pick<Term, 'rows' | 'values'>>;
  readonly linear?: Float64Array;
  readonly constraints: Constraints;
  /** Zero if absent. */
  readonly anchor?: Float64Array;
  /** Stands in for the factorization of this very J, with these variables grounded. */
  readonly closedForm?: Factored & { readonly grounded: readonly number[] };
  /** Shared with every model that is derived from this one. */
  readonly analyses: Analyses;
  /** Shared likewise. All posteriors of a fit have the same rows, and find them once. */
  readonly shared: { rows?: KnownRows };
  /** For the work that no call gives options for. */
  readonly execution?: ExecutionOptions;
}

export function checkPrecision(precision: SparseMatrix): SparseMatrix {
  if (maxNorm(precision.values) < Infinity) return precision;
  const at = precision.values.findIndex((value) => !Number.isFinite(value));
  const variable = owners(precision.pattern)[at];
  throw new PathSumError(
    'LIMIT_EXCEEDED',
    (say) =>
      `The precision of variable ${say.index(variable)} overflows double precision; measure it in smaller units.`,
    { indices: [variable], reason: 'overflow' },
  );
}

/** The model of these terms, whose null space the rows of `nullVectors` are a basis of. */
export function specificationOf(
  terms: readonly Term[],
  nullVectors?: SparseMatrix,
  precision = terms.map(precisionOf).reduce((a, b) => add(a, b)),
): Specification {
  return {
    terms,
    precision: checkPrecision(precision),
    nullSpace: exactBasis(nullVectors ?? zeroMatrix(0, precision.rows)),
    isIntrinsic: !!nullVectors?.rows,
    constraints: noConstraints(precision.rows),
    analyses: new Analyses(),
    shared: {},
  };
}

/** The precision that a model hands out. It keeps the model's terms, so that a model built on it loses nothing to rounding. */
export class ModelPrecision extends SparseMatrix {
  readonly #spec: Specification;

  constructor(spec: Specification) {
    super(sparseOf(spec.precision.columns, spec.precision.pattern, spec.precision.values, true).storage);
    this.#spec = spec;
  }

  get spec(): Specification {
    return this.#spec;
  }
}

export function checkSpecification(options: GmrfOptions): Specification {
  const {
    potential,
    mean,
    nullSpace = [],
  } = checkOptions(options, ['precision', 'potential', 'mean', 'nullSpace']);
  const precision = symmetricMatrix(options.precision);
  const size = precision.rows;
  if (potential !== undefined && mean !== undefined)
    throw invalidInput('Both potential and mean are given; pass one of them.');
  const anchor = mean === undefined ? undefined : checkVector(mean, size, 'mean');
  const origin = precision instanceof ModelPrecision ? precision.spec : undefined;
  const terms = centred(
    origin?.terms ?? [{ structure: precision, factors: filled(size, 1), source: 'caller' }],
    anchor,
  );
  return {
    ...specificationOf(terms, checkNullSpace(precision, nullSpace), precision),
    ...(origin && { analyses: origin.analyses }),
    linear: potential === undefined ? undefined : checkVector(potential, size, 'potential'),
    anchor,
  };
}

export function allTerms({ terms, longRows }: Specification): readonly Term[] {
  return longRows ? [...terms, longRows] : terms;
}

/** h − J·x from some of the terms, where an absent x is zero. */
export function residualAt(
  { linear, precision }: Specification,
  terms: readonly Term[],
  x?: DoubleDoubles,
): DoubleDoubles {
  return subtractGradient(
    linear ? asDoubleDoubles(linear.slice()) : doubleDoubleZeros(precision.rows),
    terms,
    x,
  );
}

/** The model with one more term, which J holds. */
export function withTerm(spec: Specification, term: Term & { rows: SparseMatrix }): Specification {
  return {
    ...spec,
    terms: [...spec.terms, term],
    precision: checkPrecision(add(spec.precision, precisionOf(term))),
    nullSpace: unseenBy(term.rows, spec.nullSpace),
    closedForm: undefined,
  };
}

/** The same model with its long rows in J. */
export function folded(spec: Specification): Specification {
  return spec.longRows ? withTerm({ ...spec, longRows: undefined }, spec.longRows) : spec;
}

/** The null space of J with the long rows. */
export function nullSpaceOf({ longRows, nullSpace }: Specification): Basis {
  return longRows ? unseenBy(longRows.rows, nullSpace) : nullSpace;
}

/** The rows of a model that are corrected for: first the hard ones, then the null directions, then the long ones. */
export interface CorrectionRows extends LowRank {
  /** d */
  readonly values: DoubleDoubles;
  readonly hard: SparseMatrix;
  readonly nullDirections: SparseMatrix;
}

/** The rows for the null space, constraints, anchor and long rows that they were last found for. */
interface KnownRows {
  readonly parts: readonly unknown[];
  readonly rows: CorrectionRows;
}

export function rowsOf(spec: Specification): CorrectionRows {
  const { shared } = spec;
  const parts = [spec.nullSpace, spec.constraints, spec.anchor, spec.longRows];
  if (!shared.rows?.parts.every((part, k) => part === parts[k]))
    shared.rows = { parts, rows: findRows(spec) };
  return shared.rows.rows;
}

function findRows(spec: Specification): CorrectionRows {
  const { constraints, anchor, longRows, nullSpace } = spec;
  const hard = pick(constraints.matrix, Int32Array.from(constraints.independent));
  const nullDirections = unseenBy(hard, nullSpaceOf(spec)).vectors;
  const anchored = anchor
    ? addAccurateProduct(doubleDoubleZeros(nullDirections.rows), 1, nullDirections, asDoubleDoubles(anchor))
    : doubleDoubleZeros(nullDirections.rows);
  const parts = [
    asDoubleDoubles(gather(constraints.values, constraints.independent)),
    anchored,
    longRows?.values ?? doubleDoubleZeros(0),
  ];
  return {
    hard,
    nullDirections,
    rows: stack(hard, nullDirections, ...(longRows ? [longRows.rows] : [])),
    noise: concatenated(
      new Float64Array(hard.rows + nullDirections.rows),
      longRows?.factors.map((weight) => 1 / weight) ?? new Float64Array(0),
    ),
    values: {
      hi: concatenated(...parts.map(({ hi }) => hi)),
      lo: concatenated(...parts.map(({ lo }) => lo)),
    },
    nullVectors: nullSpace.vectors,
  };
}
