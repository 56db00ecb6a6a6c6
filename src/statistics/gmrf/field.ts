import {
  add,
  addWideProduct,
  Analyses,
  concatenated,
  filled,
  gather,
  type MatrixLike,
  maxNorm,
  owners,
  pick,
  type SparseMatrix,
  stack,
  symmetricMatrix,
  type Wide,
  widen,
  wideZeros,
  zeroMatrix,
} from '../../algebra/index.js';
import { checkOptions, checkVector } from '../../core/arguments.js';
import { invalidInput, refusal } from '../../core/errors.js';
import type { LowRank } from './constraints/correction.js';
import { type Constraints, noConstraints } from './constraints/hard.js';
import { type Basis, checkNullSpace, exactBasis, unseenBy } from './constraints/null-space.js';
import type { Inverse } from './engines/engine.js';
import { addPull, centred, precisionOf, type Term } from './terms.js';

/**
 * The definition of a {@link Gmrf}. With neither `potential` nor `mean`, the mean is zero.
 * @category Models
 */
export interface GmrfOptions {
  /** J: symmetric, and positive definite except along `nullSpace`. */
  precision: MatrixLike;
  /** h = J·mean. */
  potential?: ArrayLike<number>;
  /** The mean, instead of the potential. */
  mean?: ArrayLike<number>;
  /** For an intrinsic model, vectors that span the null space of J: a list of them, or the rows of a matrix. */
  nullSpace?: MatrixLike;
}

/**
 * What defines a model: the density exp(linearᵀx − the energy of its terms) on the set where the constraints hold.
 * Along any null direction that nothing takes hold of it is flat, and there x is held at its anchor.
 */
export interface Field {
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
  /** Stands in for the factorization of this very J, with these variables pinned. */
  readonly closedForm?: { readonly pins: readonly number[]; readonly inverse: Inverse };
  /** Shared with every field that is derived from this one. */
  readonly analyses: Analyses;
}

export function checkPrecision(precision: SparseMatrix): SparseMatrix {
  if (maxNorm(precision.values) < Infinity) return precision;
  const at = precision.values.findIndex((value) => !Number.isFinite(value));
  const variable = owners(precision.pattern)[at];
  throw refusal(
    'LIMIT_EXCEEDED',
    (say) =>
      `The precision of variable ${say.index(variable)} overflows double precision; measure it in smaller units.`,
    { indices: [variable], reason: 'overflow' },
  );
}

/** The field of these terms, whose null space the rows of `nullVectors` are a basis of. */
export function fieldOf(
  terms: readonly Term[],
  nullVectors?: SparseMatrix,
  precision = terms.map(precisionOf).reduce((a, b) => add(a, b)),
): Field {
  return {
    terms,
    precision: checkPrecision(precision),
    nullSpace: exactBasis(nullVectors ?? zeroMatrix(0, precision.rows)),
    isIntrinsic: !!nullVectors?.rows,
    constraints: noConstraints(precision.rows),
    analyses: new Analyses(),
  };
}

/** The field behind each precision that was handed out, so that a model built on one loses nothing to its rounding. */
const origins = /* @__PURE__ */ new WeakMap<SparseMatrix, Field>();

export function rememberOrigin(field: Field): SparseMatrix {
  origins.set(field.precision, field);
  return field.precision;
}

export function checkField(options: GmrfOptions): Field {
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
  const origin = origins.get(precision);
  const terms = centred(
    origin?.terms ?? [{ structure: precision, factors: filled(size, 1), source: 'caller' }],
    anchor,
  );
  return {
    ...fieldOf(terms, checkNullSpace(precision, nullSpace), precision),
    ...(origin && { analyses: origin.analyses }),
    linear: potential === undefined ? undefined : checkVector(potential, size, 'potential'),
    anchor,
  };
}

export function allTerms({ terms, longRows }: Field): readonly Term[] {
  return longRows ? [...terms, longRows] : terms;
}

/** h − J·x from some of the terms, where an absent x is zero. */
export function residualAt({ linear, precision }: Field, terms: readonly Term[], x?: Wide): Wide {
  return addPull(linear ? widen(linear.slice()) : wideZeros(precision.rows), terms, x);
}

/** The field with one more term, which J holds. */
export function withTerm(field: Field, term: Term & { rows: SparseMatrix }): Field {
  return {
    ...field,
    terms: [...field.terms, term],
    precision: checkPrecision(add(field.precision, precisionOf(term))),
    nullSpace: unseenBy(term.rows, field.nullSpace),
    closedForm: undefined,
  };
}

/** The same field with its long rows in J. */
export function folded(field: Field): Field {
  return field.longRows ? withTerm({ ...field, longRows: undefined }, field.longRows) : field;
}

/** The null space of J with the long rows. */
export function nullSpaceOf({ longRows, nullSpace }: Field): Basis {
  return longRows ? unseenBy(longRows.rows, nullSpace) : nullSpace;
}

/** The rows of a field that are corrected for: first the hard ones, then the flat directions, then the long ones. */
export interface FieldRows extends LowRank {
  /** d */
  readonly values: Wide;
  readonly hard: SparseMatrix;
  readonly flat: SparseMatrix;
}

/** Fields with one null space and one set of constraints have the same rows, as all the posteriors of a fit do. */
const knownRows = /* @__PURE__ */ new WeakMap<
  Basis,
  { readonly parts: unknown[]; readonly rows: FieldRows }
>();

export function rowsOf(field: Field): FieldRows {
  const [known, parts] = [knownRows.get(field.nullSpace), [field.constraints, field.anchor, field.longRows]];
  if (known?.parts.every((part, k) => part === parts[k])) return known.rows;
  const rows = findRows(field);
  knownRows.set(field.nullSpace, { parts, rows });
  return rows;
}

function findRows(field: Field): FieldRows {
  const { constraints, anchor, longRows, nullSpace } = field;
  const hard = pick(constraints.matrix, Int32Array.from(constraints.independent));
  const flat = unseenBy(hard, nullSpaceOf(field)).vectors;
  const anchored = anchor
    ? addWideProduct(wideZeros(flat.rows), 1, flat, widen(anchor))
    : wideZeros(flat.rows);
  const parts = [
    widen(gather(constraints.values, constraints.independent)),
    anchored,
    longRows?.values ?? wideZeros(0),
  ];
  return {
    hard,
    flat,
    rows: stack(hard, flat, ...(longRows ? [longRows.rows] : [])),
    noise: concatenated(
      new Float64Array(hard.rows + flat.rows),
      longRows?.factors.map((weight) => 1 / weight) ?? new Float64Array(0),
    ),
    values: {
      hi: concatenated(...parts.map(({ hi }) => hi)),
      lo: concatenated(...parts.map(({ lo }) => lo)),
    },
    nullVectors: nullSpace.vectors,
  };
}
