import type { AbstractMatrix, Matrix } from 'ml-matrix';
import { checkBytes, checkFlag, checkOptions } from '../../core/arguments.js';
import { FailedPivot, invalidInput, orThrow, type PathSumError } from '../../core/errors.js';
import { checkExecution, type ExecutionOptions } from '../../core/execution.js';
import { reversed, symmetrized } from '../graph/adjacency.js';
import { factorizeByLu } from '../lu/in-ring.js';
import type { ComplexVector } from '../matrix/columns.js';
import { checkResult } from '../matrix/elements.js';
import type { FlatOf, FlatVector, RingMatrix } from '../matrix/ring-matrix.js';
import type { MatrixLike, SparseMatrix } from '../matrix/sparse.js';
import { estimateCondition } from '../numerics/condition.js';
import type { Determinant } from '../numerics/determinant.js';
import { batchWidth } from '../numerics/factor.js';
import { singular } from '../numerics/singularity.js';
import type { TestedFactor } from '../numerics/tested-factor.js';
import { blocksOf } from '../rings/blocks-of.js';
import type { SignedLog } from '../rings/ring.js';
import type { BlockElement, ScalarOf } from '../rings/scalars.js';
import { checkEntryCount, CompressedRows, unitColumn } from '../sparse/compressed-rows.js';
import { slotsWithin, transposeRows, unionOf } from '../sparse/operations.js';
import { partCountOf } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';
import { Adapter, type AnyMatrix, type SparseOf, type Types } from './adapter.js';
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
  /** The same for a flat vector, which lists real scalars block after block. */
  solve(b: FlatVector<T>, options?: SolveOptions): FlatOf<T, Vector>;
  /** The same for a flat complex vector, which a real J takes too. */
  solve(b: ComplexVector<ArrayLike<number>>, options?: SolveOptions): ComplexVector;
  /** The X with J·X = B, in the blocks of B. If B has none and J is no `RingMatrix`, X is one of ml-matrix. */
  solve<Element>(
    b: RingMatrix<Element>,
    options?: SolveOptions,
  ): [Element, Dense] extends [number, Matrix] ? Matrix : RingMatrix<Element>;
  /** The same for a real matrix of scalars, where J is a `RingMatrix`. X is one of ml-matrix, or a `RingMatrix` if J is complex. */
  solve(
    b: Input extends RingMatrix<unknown>
      ? SparseMatrix | AbstractMatrix | (T extends number ? never : ArrayLike<ArrayLike<number>>)
      : never,
    options?: SolveOptions,
  ): ScalarOf<T> extends number ? Matrix : RingMatrix<T>;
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
  sandwich(S: Input | SparseMatrix): SelectedInverse<T, Vector, SparseOf<Input>>;
  /**
   * A factorization of J + D. For a D in a few rows and columns it corrects this one, which stays usable. It factorizes
   * afresh where that is quicker, or where the correction would lose digits.
   */
  update(D: Input | SparseMatrix): Factorization<T, Vector, Dense, Input>;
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
  /** A factorization of other values by the same engine and options. It reuses what the pattern and the values allow, and this one stays usable. */
  refactor(J: Input): this;
}

export function checkDenseInverse(
  { ring, size }: CompressedRows<unknown>,
  { maxBytes }: ExecutionOptions,
): void {
  checkBytes(
    2 * blocksOf(ring).bytesPerEntry * size ** 2,
    maxBytes,
    'The dense inverse',
    'Ask for blocks or the diagonal.',
  );
  if (partCountOf(ring) === 0) checkEntryCount(ring, size ** 2, 'ask for blocks or the diagonal');
}

/** The public type that goes with a kind of input. */
export type FactorizationOf<Of extends Types> = Factorization<
  Of['element'],
  Of['vector'],
  Of['dense'],
  Of['input']
>;

/** The one implementation of {@link Factorization}: a factor of scalars behind the checks of the public boundary. */
export abstract class CheckedFactorization<Of extends Types> implements FactorizationOf<Of> {
  abstract readonly method: Factorization['method'];
  readonly #adapter: Adapter<Of>;
  readonly #factor: TestedFactor<unknown>;
  readonly #execution: ExecutionOptions;
  #selected?: CheckedSelection<Of>;
  #determinant?: Determinant<unknown>;
  #diagonal?: InverseDiagonal<unknown>;
  /** If the matrix is a sum of updates, what its rounded entries do not show. */
  #terms?: Terms<unknown>;
  #transposed?: Map<boolean, TestedFactor<unknown>>;

  constructor(adapter: Adapter<Of>, factor: TestedFactor<unknown>, options: ExecutionOptions) {
    [this.#adapter, this.#factor, this.#execution] = [adapter, factor, checkExecution(options)];
  }

  protected get adapter(): Adapter<Of> {
    return this.#adapter;
  }

  protected get factor(): TestedFactor<unknown> {
    return this.#factor;
  }

  /** A factorization of another matrix by the same engine and options. */
  protected abstract factorizeLike(adapter: Adapter<Of>): CheckedFactorization<Of>;

  refactor(J: Of['input']): this {
    return this.factorizeLike(Adapter.of(J)) as this;
  }

  /** The type of the result follows that of `b`, as the overloads of the interface say. */
  solve<Result>(b: unknown, options: SolveOptions = {}): Result {
    const { transpose, adjoint } = checkOptions(options, ['transpose', 'adjoint']);
    if ([checkFlag(transpose, 'transpose'), checkFlag(adjoint, 'adjoint')].every(Boolean))
      throw invalidInput('Both transpose and adjoint are set; pass one of them.');
    const { vectors, finish } = this.#adapter.columns(b);
    return finish(
      transpose || adjoint ? this.#solveTransposed(vectors, !!adjoint) : this.#factor.solve(vectors),
    ) as Result;
  }

  /** Jᴴ·x = b is xᴴ·J = bᴴ. Where transposing does not reverse products, as for Jᵀ over quaternions, it needs its own factor. */
  #solveTransposed(vectors: Vector<unknown>[], isConjugate: boolean, isLeft = false): Vector<unknown>[] {
    const { matrix } = this.#factor;
    const { ring } = matrix;
    if (ring.commutative || (isConjugate && ring.conjugate)) {
      const transposed = (x: Vector<unknown>) => x.transposeEach(isConjugate);
      return this.#factor.solve(vectors.map(transposed), !isLeft).map(transposed);
    }
    const factors = (this.#transposed ??= new Map<boolean, TestedFactor<unknown>>());
    if (!factors.has(isConjugate))
      factors.set(isConjugate, orThrow(factorizeByLu(transposeRows(matrix, isConjugate), this.#execution)));
    return factors.get(isConjugate)!.solve(vectors, isLeft);
  }

  /** @internal Every column of J⁻¹, if they fit in `maxBytes`. */
  inverseColumns(): Vector<unknown>[] {
    const { matrix } = this.#factor;
    checkDenseInverse(matrix, this.#execution);
    const columns: Vector<unknown>[] = [];
    while (columns.length < matrix.size) {
      const length = Math.min(batchWidth(matrix.size), matrix.size - columns.length);
      columns.push(
        ...this.#factor.solve(Array.from({ length }, (_, k) => unitColumn(matrix, columns.length + k))),
      );
    }
    return columns;
  }

  /** The scalars of the diagonal blocks of the inverse. */
  protected findDiagonal(): InverseDiagonal<unknown> {
    return { values: this.#factor.inverseOn(this.#adapter.diagonalPattern) };
  }

  /** Entry (i, i) of the inverse of the scalars. */
  protected diagonalScalar(i: number): unknown {
    const { start, neighbors } = this.#adapter.diagonalPattern;
    return (this.#diagonal ??= this.findDiagonal()).values.get(start[i] + i - neighbors[start[i]]);
  }

  inverseDiagonal(): Of['vector'] {
    return this.#adapter.diagonal((this.#diagonal ??= this.findDiagonal()).values);
  }

  selectedInverse(): CheckedSelection<Of> {
    const [factor, { side, blocks }] = [this.#factor, this.#adapter];
    return (this.#selected ??= new CheckedSelection(
      this.#adapter,
      selectionWith(factor, side.expandPattern(reversed(blocks.square.pattern))),
      (units, isRow) => factor.solve(units, isRow),
    ));
  }

  sandwich(S: Of['input'] | SparseMatrix): CheckedSelection<Of> {
    const [factor, { side, blocks, diagonalPattern }] = [this.#factor, this.#adapter];
    const s = this.#adapter.scalarsOf(S as AnyMatrix, 'S');
    const [own, other] = [blocks.structure, blocks.hasBlocks ? side.blockPattern(s.pattern) : s.pattern];
    const wanted = side.expandPattern(slotsWithin(own, other) ? own : symmetrized(unionOf(own, other)[0]));
    const solveLines: SolveLines = (units, isRow) =>
      isRow
        ? this.#solveTransposed(
            factor.solve(units, true).map((x) => s.multiply(x, true)),
            true,
            true,
          )
        : factor.solve(this.#solveTransposed(units, true).map((x) => s.multiply(x)));
    const sandwich = { factor, s, options: this.#execution };
    return new CheckedSelection(this.#adapter, sandwichOf(sandwich, wanted, diagonalPattern), solveLines);
  }

  update(D: Of['input'] | SparseMatrix): CheckedFactorization<Of> {
    const { sum, change, terms } = addChange(
      this.#factor.matrix,
      this.#adapter.scalarsOf(D as AnyMatrix, 'D'),
      this.#terms,
    );
    const adapter = this.#adapter.withScalars(sum);
    checkResult(adapter.blocks);

    const update: CheckedUpdate<Of> | undefined =
      this instanceof CheckedUpdate ? (this as CheckedUpdate<Of>) : undefined;
    const origin = update?.origin ?? this;
    let fresh: CheckedFactorization<Of> | undefined;
    const refactored = () => (fresh ??= origin.#refactorSum(adapter, terms));
    const updated =
      change.values.length === 0
        ? this.#factor
        : updatedFactor(this.#factor, change, sum, terms, () => refactored().#factor);
    if (!updated) return refactored();
    const earlier = updated === this.#factor ? update?.earlier : undefined;
    const diagonal = () => (this.#diagonal ??= this.findDiagonal());
    const result: CheckedFactorization<Of> = new CheckedUpdate(
      adapter,
      updated,
      this.#execution,
      origin,
      earlier ?? { factor: this.#factor, diagonal },
    );
    result.#terms = terms;
    return result;
  }

  #refactorSum(sum: Adapter<Of>, terms?: Terms<unknown>): CheckedFactorization<Of> {
    const fresh = this.factorizeLike(sum);
    const variable = terms && findCancelledVariable(fresh.#factor, terms);
    if (variable !== undefined) throw sum.blocks.inBlocks(fresh.singularAt(variable));
    fresh.#terms = terms;
    return fresh;
  }

  protected singularAt(variable: number): PathSumError {
    return singular(this.#factor.matrix.ring, new FailedPivot(variable));
  }

  /** `Scalar` is the type of the scalars of the elements, as the overloads of the interface say. */
  determinant<Scalar>(): Scalar {
    return (this.#determinant ??= this.#factor.determinant()).value() as Scalar;
  }

  signedLogDeterminant<Result>(): Result {
    return (this.#determinant ??= this.#factor.determinant()).signedLog() as Result;
  }

  logDeterminant(): number {
    return this.signedLogDeterminant<SignedLog<unknown>>().log;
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

class CheckedUpdate<Of extends Types> extends CheckedFactorization<Of> {
  readonly method: Factorization['method'];

  constructor(
    adapter: Adapter<Of>,
    factor: TestedFactor<unknown>,
    options: ExecutionOptions,
    /** The last factorization that was made afresh. */
    readonly origin: CheckedFactorization<Of>,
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
      correctedDiagonal(factor, earlier.diagonal(), this.adapter.diagonalPattern) ?? super.findDiagonal()
    );
  }

  protected factorizeLike(adapter: Adapter<Of>): CheckedFactorization<Of> {
    return (this.origin as CheckedUpdate<Of>).factorizeLike(adapter);
  }
}
