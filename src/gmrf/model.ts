import { checkOptions, checkVector } from '../arguments.js';
import { invalidInput } from '../errors.js';
import { identityOrder } from '../graph/adjacency.js';
import { Assembly, product, selection } from '../matrix/algebra.js';
import type { MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { symmetricMatrix } from '../matrix/symmetry.js';
import { checkNullSpace } from './constraints/null-space.js';
import { isPlain, type Constraints, type Field } from './field.js';
import { Inference } from './inference.js';
import { schurComplement } from './marginal.js';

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

function noConstraints(size: number): Constraints {
  return { matrix: new Assembly().build(0, size), values: new Float64Array(0), scales: new Float64Array(0) };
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
  const given = potential === undefined ? undefined : checkVector(potential, size, 'potential');
  return {
    precision,
    potential: given ?? (anchor ? precision.multiply(anchor) : new Float64Array(size)),
    nullSpace: checkNullSpace(precision, nullSpace),
    constraints: noConstraints(size),
    anchor,
  };
}

/**
 * The variables of a field that a `Gmrf` shows. Marginalizing only hides the others: their Schur complement fills
 * in, so it is formed when the precision itself is needed and not before.
 */
export class Model {
  readonly size: number;
  #explicit?: Inference;

  constructor(
    readonly inference: Inference,
    /** The field's variable for each that is shown. All of them, if absent. */
    readonly shown?: Int32Array,
  ) {
    this.size = shown?.length ?? inference.size;
  }

  get variables(): Int32Array {
    return this.shown ?? identityOrder(this.size);
  }

  /** Indices of shown variables, as those of the field. */
  lift(indices: Int32Array): Int32Array {
    const { shown } = this;
    return shown ? indices.map((i) => shown[i]) : indices;
  }

  liftRows(rows: SparseMatrix): SparseMatrix {
    return this.shown ? product(rows, selection(this.shown, this.inference.size)) : rows;
  }

  /** The shown part of a vector on the field, as a new vector. */
  lower(x: Float64Array): Float64Array {
    return this.shown ? Float64Array.from(this.shown, (v) => x[v]) : x.slice();
  }

  /** The field on the shown variables alone, before any constraints. */
  explicit(): Inference {
    if (!this.shown) return this.inference;
    return (this.#explicit ??= new Inference({
      ...schurComplement(this.inference.field, this.shown),
      constraints: noConstraints(this.size),
    }));
  }

  /** For work that the precision describes only if there are no hard constraints. */
  unconstrained(purpose: string): Inference {
    if (this.inference.field.constraints.matrix.rows === 0) return this.explicit();
    throw invalidInput(
      `${purpose} cannot take a model with hard constraints, which tie variables together outside the graph; use the model from before constrain.`,
    );
  }

  /** For work that needs J⁻¹ itself. */
  proper(purpose: string): Inference {
    const inference = this.unconstrained(purpose);
    if (isPlain(this.inference.field)) return inference;
    throw invalidInput(
      `${purpose} cannot take an intrinsic model, whose precision has no inverse; observe data first, or use marginals.`,
    );
  }
}
