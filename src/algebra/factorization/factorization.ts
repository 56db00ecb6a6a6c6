import type { Matrix } from 'ml-matrix';
import { checkFlag, checkOptions } from '../../core/arguments.js';
import { FailedPivot, invalidInput, type PathSumError } from '../../core/errors.js';
import { checkExecution, type ExecutionOptions } from '../../core/execution.js';
import { concatenate, isSamePattern, owners, reversed, undirected } from '../graph/adjacency.js';
import { factorizeByLu } from '../lu/in-ring.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { estimateCondition } from '../numerics/condition.js';
import type { Determinant } from '../numerics/determinant.js';
import { singular } from '../numerics/singularity.js';
import type { TestedFactor } from '../numerics/tested-factor.js';
import { checkOrder, type Ordering } from '../ordering/ordering.js';
import type { SignedLog } from '../rings/ring.js';
import type { BlockElement, ScalarOf } from '../rings/scalars.js';
import { turnRows } from '../sparse/block-rows.js';
import type { Vector } from '../sparse/ring-rows.js';
import { type Adapter, type AnyMatrix, scalarsBeside } from './adapter.js';
import { addChange, findCancelledVariable, type Terms } from './running-sum.js';
import { sandwichOf } from './sandwich.js';
import {
  CheckedSelection,
  type SelectedInverse,
  selectionWith,
  type SolveLines,
} from './selected-inverse.js';
import { correctedDiagonal, type InverseDiagonal, updatedFactor } from './update.js';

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
export abstract class CheckedFactorization {
  abstract readonly method: Factorization['method'];
  readonly #adapter: Adapter;
  readonly #factor: TestedFactor<unknown>;
  readonly #execution: ExecutionOptions;
  #selected?: CheckedSelection;
  #determinant?: Determinant<unknown>;
  #diagonal?: InverseDiagonal<unknown>;
  /** If the matrix is a sum of updates, what its rounded entries do not show. */
  #terms?: Terms<unknown>;
  readonly #turned = new Map<boolean, TestedFactor<unknown>>();

  constructor(adapter: Adapter, factor: TestedFactor<unknown>, options: ExecutionOptions) {
    [this.#adapter, this.#factor, this.#execution] = [adapter, factor, checkExecution(options)];
  }

  protected get adapter(): Adapter {
    return this.#adapter;
  }

  protected get factor(): TestedFactor<unknown> {
    return this.#factor;
  }

  abstract refactor(J: AnyMatrix): CheckedFactorization;

  solve(b: unknown, options: SolveOptions = {}): unknown {
    const { transpose, adjoint } = checkOptions(options, ['transpose', 'adjoint']);
    if ([checkFlag(transpose, 'transpose'), checkFlag(adjoint, 'adjoint')].every(Boolean))
      throw invalidInput('Both transpose and adjoint are set; pass one of them.');
    const { vectors, finish } = this.#adapter.sides(b);
    return finish(transpose || adjoint ? this.#solveTurned(vectors, !!adjoint) : this.#factor.solve(vectors));
  }

  /** Jᴴ·x = b is xᴴ·J = bᴴ. Where turning does not reverse products, as for Jᵀ over quaternions, it needs its own factor. */
  #solveTurned(vectors: Vector<unknown>[], isConjugate: boolean, isLeft = false): Vector<unknown>[] {
    const { matrix } = this.#factor;
    const { ring } = matrix;
    if (ring.commutative || (isConjugate && ring.conjugate)) {
      const turn = (a: unknown) => ring.transpose(a, isConjugate);
      const turned = (x: Vector<unknown>) => Array.from(x, (value) => (value === null ? null : turn(value)));
      return this.#factor.solve(vectors.map(turned), !isLeft).map(turned);
    }
    if (!this.#turned.has(isConjugate))
      this.#turned.set(
        isConjugate,
        factorizeByLu(
          turnRows({ storage: matrix, columns: matrix.size }, isConjugate).storage,
          this.#execution,
        ),
      );
    return this.#turned.get(isConjugate)!.solve(vectors, isLeft);
  }

  /** The scalars of the diagonal blocks of the inverse. */
  protected findDiagonal(): InverseDiagonal<unknown> {
    return { values: this.#factor.inverseOn(this.#adapter.flattening.diagonalPattern) };
  }

  inverseDiagonal(): unknown {
    return this.#adapter.diagonal((this.#diagonal ??= this.findDiagonal()).values);
  }

  selectedInverse(): CheckedSelection {
    const [factor, { flattening }] = [this.#factor, this.#adapter];
    return (this.#selected ??= new CheckedSelection(
      this.#adapter,
      selectionWith(factor, flattening.expandPattern(reversed(flattening.matrix.pattern))),
      (units, isRow) => factor.solve(units, isRow),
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
    const solveLines: SolveLines = (units, isRow) =>
      isRow
        ? this.#solveTurned(
            factor.solve(units, true).map((x) => s.multiply(x, true)),
            true,
            true,
          )
        : factor.solve(this.#solveTurned(units, true).map((x) => s.multiply(x)));
    const sandwich = { factor, s, options: this.#execution };
    return new CheckedSelection(
      this.#adapter,
      sandwichOf(sandwich, wanted, flattening.diagonalPattern),
      solveLines,
    );
  }

  update(D: AnyMatrix): CheckedFactorization {
    const given = scalarsBeside(this.#adapter, D, 'D');
    const { change, corrections, terms } = addChange(this.#adapter.flattening.scalars, given, this.#terms);
    let [sum, adapter] = this.#adapter.plus(given);
    if (corrections) [sum, adapter] = adapter.plus(corrections);

    const origin = this instanceof CheckedUpdate ? this.origin : this;
    let fresh: CheckedFactorization | undefined;
    const refactored = () => (fresh ??= origin.#refactorSum(sum, terms));
    const updated =
      change.values.length === 0
        ? this.#factor
        : updatedFactor(this.#factor, change, adapter.flattening.scalars, terms, () => refactored().#factor);
    if (!updated) return refactored();
    const earlier = this instanceof CheckedUpdate && updated === this.#factor ? this.earlier : undefined;
    const diagonal = () => (this.#diagonal ??= this.findDiagonal());
    const result = new CheckedUpdate(
      adapter,
      updated,
      this.#execution,
      origin,
      earlier ?? { factor: this.#factor, diagonal },
    );
    (result as CheckedFactorization).#terms = terms;
    return result;
  }

  #refactorSum(sum: AnyMatrix, terms?: Terms<unknown>): CheckedFactorization {
    const fresh = this.refactor(sum);
    const variable = terms && findCancelledVariable(fresh.#factor, terms);
    if (variable !== undefined)
      fresh.#adapter.flattening.naming(() => {
        throw fresh.singularAt(variable);
      });
    fresh.#terms = terms;
    return fresh;
  }

  protected singularAt(variable: number): PathSumError {
    return singular(this.#factor.matrix.ring, new FailedPivot(variable));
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

/** The factor that an update corrects, and the way to its diagonal. */
interface Earlier {
  readonly factor: TestedFactor<unknown>;
  readonly diagonal: () => InverseDiagonal<unknown>;
}

class CheckedUpdate extends CheckedFactorization {
  readonly method: Factorization['method'];

  constructor(
    adapter: Adapter,
    factor: TestedFactor<unknown>,
    options: ExecutionOptions,
    /** The last factorization that was made afresh. */
    readonly origin: CheckedFactorization,
    readonly earlier: Earlier,
  ) {
    super(adapter, factor, options);
    this.method = origin.method;
  }

  protected override findDiagonal(): InverseDiagonal<unknown> {
    const { factor, earlier } = this;
    // An update by zero keeps its factor.
    if (factor === earlier.factor) return earlier.diagonal();
    return (
      correctedDiagonal(factor, earlier.diagonal(), this.adapter.flattening.diagonalPattern) ??
      super.findDiagonal()
    );
  }

  refactor(J: AnyMatrix): CheckedFactorization {
    return this.origin.refactor(J);
  }
}

/** An ordering of the blocks, or of all their scalars, as one of the scalars. */
export function orderingOfScalars({ flattening }: Adapter, ordering: Ordering = 'auto'): Ordering {
  if (typeof ordering === 'string' || !flattening.view || ordering?.length === flattening.scalars.size)
    return ordering;
  return flattening.expand(checkOrder(ordering, flattening.matrix.size));
}
