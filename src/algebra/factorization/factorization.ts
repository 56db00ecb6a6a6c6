import type { Matrix } from 'ml-matrix';
import { diagonalPattern, reversed } from '../graph/adjacency.js';
import type { MatrixLike } from '../matrix/sparse.js';
import { estimateCondition } from '../numerics/condition.js';
import type { Determinant } from '../numerics/determinant.js';
import type { Factor } from '../numerics/factor.js';
import { solveAccurately } from '../numerics/refinement.js';
import { checkOrder, type Ordering } from '../ordering/ordering.js';
import type { SignedLog } from '../rings/ring.js';
import type { BlockElement, ScalarOf } from '../rings/scalars.js';
import type { Adapter, AnyMatrix } from './adapter.js';
import { CheckedSelection, type SelectedInverse, selectionWith } from './selected-inverse.js';

/**
 * What the results of {@link cholesky}, {@link lu} and {@link blockPathSum} have in common. Indices are your own. For a
 * real matrix, vectors are `Float64Array` and dense matrices those of ml-matrix. For a `RingMatrix<T>` they are `T[]` and
 * `T[][]`.
 * @category Elimination
 */
export interface Factorization<T = number, Vector = Float64Array, Dense = Matrix, Input = MatrixLike> {
  /** The engine that made it. */
  readonly method: 'cholesky' | 'lu' | 'path-sum';
  /** The x with J·x = b, refined where the matrix needs that. Blocks of b may have any one number of columns. */
  solve(b: ArrayLike<T>): Vector;
  /** The X with J·X = B, for one right-hand side a column. */
  solve(b: Dense | ArrayLike<ArrayLike<T>> | (T extends number ? MatrixLike : never)): Dense;
  /** The diagonal of J⁻¹: for a precision matrix, the variances. */
  inverseDiagonal(): Vector;
  /** J⁻¹ on the pattern of the factor. It takes as much memory as the factor. */
  selectedInverse(): SelectedInverse<T>;
  /** det J for a matrix of blocks, which is one of their scalars. */
  determinant<Block extends BlockElement>(this: {
    selectedInverse(): { get(i: number, j: number): Block };
  }): ScalarOf<Block>;
  /** det J, where the scalars commute. One beyond the range of doubles is refused. */
  determinant(): T;
  /** log |det J|, which cannot overflow. */
  logDeterminant(): number;
  /** det J as sign·exp(log) for a matrix of blocks. */
  signedLogDeterminant<Block extends BlockElement>(this: {
    selectedInverse(): { get(i: number, j: number): Block };
  }): SignedLog<ScalarOf<Block>>;
  /** det J as sign·exp(log), where the scalars commute. */
  signedLogDeterminant(): SignedLog<T>;
  /** An estimate of ‖J‖₁·‖J⁻¹‖₁ from a few solves, in a ring with a norm. It is a lower bound, and seldom far off. */
  conditionEstimate(): number;
  /** A factorization of other values by the same engine and options. It reuses the analysis if the pattern allows. */
  refactor(J: Input): this;
}

/** The one implementation of {@link Factorization}: a factor of scalars behind the checks of the public boundary. */
export abstract class CheckedFactorization<Engine extends Factor<unknown>> {
  abstract readonly method: Factorization['method'];
  readonly #adapter: Adapter;
  readonly #factor: Engine;
  #selected?: SelectedInverse<unknown>;
  #determinant?: Determinant<unknown>;

  constructor(adapter: Adapter, factor: Engine) {
    [this.#adapter, this.#factor] = [adapter, factor];
  }

  protected get adapter(): Adapter {
    return this.#adapter;
  }

  protected get factor(): Engine {
    return this.#factor;
  }

  abstract refactor(J: AnyMatrix): CheckedFactorization<Engine>;

  solve(b: unknown): unknown {
    const sides = this.#adapter.sides(b);
    return sides.finish(solveAccurately(this.#factor, sides.vectors));
  }

  inverseDiagonal(): unknown {
    const { flattening } = this.#adapter;
    const pattern = flattening.view && flattening.expandPattern(diagonalPattern(flattening.matrix.size));
    return this.#adapter.diagonal(pattern ? this.#factor.entriesOn(pattern) : this.#factor.diagonal());
  }

  selectedInverse(): SelectedInverse<unknown> {
    const { flattening } = this.#adapter;
    const promised = () => flattening.expandPattern(reversed(flattening.matrix.pattern));
    return (this.#selected ??= new CheckedSelection(
      this.#adapter,
      selectionWith(this.#factor, promised()),
      this.#factor,
    ));
  }

  determinant(): unknown {
    return (this.#determinant ??= this.#factor.determinant()).value();
  }

  signedLogDeterminant(): SignedLog<unknown> {
    return (this.#determinant ??= this.#factor.determinant()).signedLog();
  }

  logDeterminant(): number {
    return this.signedLogDeterminant().log;
  }

  conditionEstimate(): number {
    return estimateCondition(this.#factor);
  }
}

/** An ordering of the blocks as one of their scalars. */
export function orderingOfScalars({ flattening }: Adapter, ordering: Ordering = 'auto'): Ordering {
  if (typeof ordering === 'string' || !flattening.view) return ordering;
  return flattening.expand(checkOrder(ordering, flattening.matrix.size));
}
