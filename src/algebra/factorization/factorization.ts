import type { Matrix } from 'ml-matrix';
import { checkFlag, checkOptions } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { checkExecution, type ExecutionOptions } from '../../core/execution.js';
import { concatenate, isSamePattern, owners, reversed, undirected } from '../graph/adjacency.js';
import { factorizeByLu } from '../lu/driver.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { estimateCondition } from '../numerics/condition.js';
import type { Determinant } from '../numerics/determinant.js';
import { type Factor, selectionOn } from '../numerics/factor.js';
import { solveAccurately } from '../numerics/refinement.js';
import { checkOrder, type Ordering } from '../ordering/ordering.js';
import type { SignedLog } from '../rings/ring.js';
import { type BlockElement, elementTurner, type ScalarOf } from '../rings/scalars.js';
import { turnRows } from '../sparse/block-rows.js';
import type { Vector } from '../sparse/ring-rows.js';
import { type Adapter, type AnyMatrix, scalarsBeside } from './adapter.js';
import { sandwichOn } from './sandwich.js';
import { CheckedSelection, type SelectedInverse, selectionWith } from './selected-inverse.js';
import { type InverseDiagonal, UpdatedFactor } from './update.js';

/**
 * Which system a solve is for. By default it is J·x = b.
 * @category Elimination
 */
export interface SolveOptions {
  /** Solve Jᵀ·x = b. */
  transpose?: boolean;
  /** Solve Jᴴ·x = b. */
  adjoint?: boolean;
}

/**
 * The sparse matrices that go with an input: `RingMatrix<T>` for one of those, and otherwise `SparseMatrix`.
 * @category Elimination
 */
export type SparseOf<Input> = [Input] extends [RingMatrix<unknown>] ? Input : SparseMatrix;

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
  solve(b: ArrayLike<T>, options?: SolveOptions): Vector;
  /** The X with J·X = B, for one right-hand side a column. */
  solve(
    b: Dense | ArrayLike<ArrayLike<T>> | (T extends number ? MatrixLike : never),
    options?: SolveOptions,
  ): Dense;
  /** The diagonal of J⁻¹: for a precision matrix, the variances. */
  inverseDiagonal(): Vector;
  /** J⁻¹ on the pattern of the factor. It takes as much memory as the factor. */
  selectedInverse(): SelectedInverse<T, Vector, SparseOf<Input>>;
  /**
   * J⁻¹·S·J⁻ᴴ on the diagonal and on the patterns of J, S and their transposes: the covariance of a solution whose right-hand
   * side has covariance S, or a lesser Green's function. It takes several times as long as a factorization.
   */
  sandwich(S: Input): SelectedInverse<T, Vector, SparseOf<Input>>;
  /**
   * A factorization of J + D. For a D in a few rows and columns it corrects this one, which stays usable. It factorizes
   * afresh where that is quicker, or where the correction would lose digits.
   */
  update(D: Input): Factorization<T, Vector, Dense, Input>;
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
  readonly #execution: ExecutionOptions;
  #selected?: CheckedSelection;
  #determinant?: Determinant<unknown>;
  #diagonal?: InverseDiagonal<unknown>;
  readonly #turned = new Map<boolean, Factor<unknown>>();

  constructor(adapter: Adapter, factor: Engine, options: ExecutionOptions) {
    [this.#adapter, this.#factor, this.#execution] = [adapter, factor, checkExecution(options)];
  }

  protected get adapter(): Adapter {
    return this.#adapter;
  }

  protected get factor(): Engine {
    return this.#factor;
  }

  abstract refactor(J: AnyMatrix): CheckedFactorization<Factor<unknown>>;

  solve(b: unknown, options: SolveOptions = {}): unknown {
    const { transpose, adjoint } = checkOptions(options, ['transpose', 'adjoint']);
    if ([checkFlag(transpose, 'transpose'), checkFlag(adjoint, 'adjoint')].every(Boolean))
      throw invalidInput('Both transpose and adjoint are set; pass one of them.');
    const { vectors, finish } = this.#adapter.sides(b);
    return finish(
      transpose || adjoint ? this.#solveTurned(vectors, !!adjoint) : solveAccurately(this.#factor, vectors),
    );
  }

  /** Jᴴ·x = b is xᴴ·J = bᴴ. Where turning does not reverse products, as for Jᵀ over quaternions, it needs its own factor. */
  #solveTurned(vectors: Vector<unknown>[], isConjugate: boolean, isLeft = false): Vector<unknown>[] {
    const { matrix } = this.#factor;
    const { ring } = matrix;
    if (ring.commutative || (isConjugate && ring.conjugate)) {
      const turn = elementTurner(ring, isConjugate);
      const turned = (x: Vector<unknown>) => Array.from(x, (value) => (value === null ? null : turn(value)));
      return solveAccurately(this.#factor, vectors.map(turned), !isLeft).map(turned);
    }
    if (!this.#turned.has(isConjugate))
      this.#turned.set(
        isConjugate,
        factorizeByLu(
          turnRows({ storage: matrix, columns: matrix.size }, isConjugate).storage,
          this.#execution,
        ),
      );
    return solveAccurately(this.#turned.get(isConjugate)!, vectors, isLeft);
  }

  /** The scalars of the diagonal blocks of the inverse. */
  protected findDiagonal(): InverseDiagonal<unknown> {
    const { flattening } = this.#adapter;
    return {
      values: flattening.view ? this.#factor.entriesOn(flattening.diagonalPattern) : this.#factor.diagonal(),
    };
  }

  inverseDiagonal(): unknown {
    return this.#adapter.diagonal((this.#diagonal ??= this.findDiagonal()).values);
  }

  selectedInverse(): CheckedSelection {
    const [factor, { flattening }] = [this.#factor, this.#adapter];
    return (this.#selected ??= new CheckedSelection(
      this.#adapter,
      selectionWith(factor, flattening.expandPattern(reversed(flattening.matrix.pattern))),
      (units, isRow) => solveAccurately(factor, units, isRow),
    ));
  }

  sandwich(S: AnyMatrix): CheckedSelection {
    const [factor, { flattening }] = [this.#factor, this.#adapter];
    const s = scalarsBeside(this.#adapter, S, 'S');
    const [own, other] = [
      flattening.matrix.structure,
      flattening.view ? flattening.blockPattern(s.pattern) : s.pattern,
    ];
    const wanted = flattening.expandPattern(
      isSamePattern(own, other)
        ? own
        : undirected(
            own.size,
            concatenate(owners(own), owners(other)),
            concatenate(own.neighbors, other.neighbors),
          ),
    );
    return new CheckedSelection(
      this.#adapter,
      selectionOn(wanted, sandwichOn(factor, s, wanted, this.#execution)),
      (units, isRow) =>
        isRow
          ? this.#solveTurned(
              solveAccurately(factor, units, true).map((x) => s.multiply(x, true)),
              true,
              true,
            )
          : solveAccurately(
              factor,
              this.#solveTurned(units, true).map((x) => s.multiply(x)),
            ),
    );
  }

  update(D: AnyMatrix): CheckedFactorization<Factor<unknown>> {
    const change = scalarsBeside(this.#adapter, D, 'D');
    const [sum, adapter] = this.#adapter.plus(change);
    let fresh: CheckedFactorization<Factor<unknown>> | undefined;
    const refactored = () => (fresh ??= this.refactor(sum));

    const factor = UpdatedFactor.of(
      this.#factor,
      change,
      adapter.flattening.scalars,
      () => refactored().#factor,
    );
    if (!factor) return refactored();
    return new CheckedUpdate(
      adapter,
      factor,
      this.#execution,
      this,
      () => (this.#diagonal ??= this.findDiagonal()),
    );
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

class CheckedUpdate extends CheckedFactorization<UpdatedFactor<unknown>> {
  readonly method: Factorization['method'];
  readonly #earlier: CheckedFactorization<Factor<unknown>>;
  readonly #earlierDiagonal: () => InverseDiagonal<unknown>;

  constructor(
    adapter: Adapter,
    factor: UpdatedFactor<unknown>,
    options: ExecutionOptions,
    earlier: CheckedFactorization<Factor<unknown>>,
    earlierDiagonal: () => InverseDiagonal<unknown>,
  ) {
    super(adapter, factor, options);
    [this.method, this.#earlier, this.#earlierDiagonal] = [earlier.method, earlier, earlierDiagonal];
  }

  protected override findDiagonal(): InverseDiagonal<unknown> {
    return (
      this.factor.correct(this.#earlierDiagonal(), this.adapter.flattening.diagonalPattern) ??
      super.findDiagonal()
    );
  }

  refactor(J: AnyMatrix): CheckedFactorization<Factor<unknown>> {
    return this.#earlier.refactor(J);
  }
}

/** An ordering of the blocks as one of their scalars. */
export function orderingOfScalars({ flattening }: Adapter, ordering: Ordering = 'auto'): Ordering {
  if (typeof ordering === 'string' || !flattening.view) return ordering;
  return flattening.expand(checkOrder(ordering, flattening.matrix.size));
}
