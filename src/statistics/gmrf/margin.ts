import { identityOrder, product, selection, type SparseMatrix } from '../../algebra/index.js';
import { invalidInput } from '../../core/errors.js';
import { folded, nullSpaceOf } from './field.js';
import { schurComplement } from './marginal.js';
import { Solution } from './solution.js';

/**
 * The variables of a field that a `Gmrf` shows. Marginalizing only hides the others: their Schur complement fills
 * in, so it is formed when the precision itself is needed and not before.
 */
export class Margin {
  readonly size: number;
  #explicit?: Solution;

  constructor(
    readonly solution: Solution,
    /** The field's variable for each that is shown. All of them, if absent. */
    readonly shown?: Int32Array,
  ) {
    this.size = shown?.length ?? solution.size;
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
    return this.shown ? product(rows, selection(this.shown, this.solution.size)) : rows;
  }

  /** The shown part of a vector on the field, as a new vector. */
  lower(x: Float64Array): Float64Array {
    return this.shown ? Float64Array.from(this.shown, (v) => x[v]) : x.slice();
  }

  /** The field on the shown variables alone, with all its terms in J. */
  explicit(): Solution {
    const { solution, shown } = this;
    if (!shown && !solution.field.longRows) return solution;
    return (this.#explicit ??= new Solution(
      shown ? schurComplement(folded(solution.field), shown) : folded(solution.field),
    ));
  }

  /** For work that the precision describes only if there are no hard constraints. */
  unconstrained(purpose: string): Solution {
    if (this.solution.field.constraints.matrix.rows === 0) return this.explicit();
    throw invalidInput(
      `${purpose} cannot take a model with hard constraints, which tie variables together outside the graph; use the model from before constrain.`,
    );
  }

  /** For work that needs J⁻¹ itself. */
  proper(purpose: string): Solution {
    const solution = this.unconstrained(purpose);
    if (nullSpaceOf(this.solution.field).vectors.rows === 0) return solution;
    throw invalidInput(
      `${purpose} cannot take an intrinsic model, whose precision has no inverse; observe data first, or use marginals.`,
    );
  }
}
