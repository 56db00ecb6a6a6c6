import { identityOrder, product, type SparseMatrix } from '../../algebra/index.js';
import { invalidInput } from '../../core/errors.js';
import { selection } from '../arithmetic/sparse.js';
import { schurComplement } from './marginal.js';
import { Moments } from './moments.js';
import { folded, nullSpaceOf } from './specification.js';

/**
 * The variables of a model that a `Gmrf` shows. Marginalizing only hides the others: their Schur complement fills
 * in, so it is formed when the precision itself is needed and not before.
 */
export class MarginalView {
  readonly size: number;
  #explicit?: Moments;

  constructor(
    readonly moments: Moments,
    /** The field's variable for each that is shown. All of them, if absent. */
    readonly shown?: Int32Array,
  ) {
    this.size = shown?.length ?? moments.size;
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
    return this.shown ? product(rows, selection(this.shown, this.moments.size)) : rows;
  }

  /** The shown part of a vector on the model, as a new vector. */
  lower(x: Float64Array): Float64Array {
    return this.shown ? Float64Array.from(this.shown, (v) => x[v]) : x.slice();
  }

  /** The model on the shown variables alone, with all its terms in J. */
  explicit(): Moments {
    const { moments, shown } = this;
    if (!shown && !moments.spec.longRows) return moments;
    return (this.#explicit ??= new Moments(
      shown ? schurComplement(folded(moments.spec), shown) : folded(moments.spec),
    ));
  }

  /** For work that the precision describes only if there are no hard constraints. */
  unconstrained(purpose: string): Moments {
    if (this.moments.spec.constraints.matrix.rows === 0) return this.explicit();
    throw invalidInput(
      `${purpose} cannot take a model with hard constraints, which tie variables together outside the graph; use the model from before constrain.`,
    );
  }

  /** For work that needs J⁻¹ itself. */
  proper(purpose: string): Moments {
    const moments = this.unconstrained(purpose);
    if (nullSpaceOf(this.moments.spec).vectors.rows === 0) return moments;
    throw invalidInput(
      `${purpose} cannot take an intrinsic model, whose precision has no inverse; observe data first, or use marginals.`,
    );
  }
}
