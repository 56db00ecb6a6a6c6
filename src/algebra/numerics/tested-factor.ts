// The one rule for every engine: each result is tested before the caller gets it. If it fails, a stronger way is tried, and
// only when none is left is the call refused.
import { PathSumError } from '../../core/errors.js';
import { type Adjacency, diagonalPattern, filterPattern } from '../graph/adjacency.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { Vector } from '../sparse/vector.js';
import { Candidate } from './candidate.js';
import type { Determinant } from './determinant.js';
import { completeBySolves, entriesOfSelection, type Selection, selectionOn } from './factor.js';
import type { TrySolve } from './inverse-tests.js';
import { hasOverflowed } from './residual.js';
import type { Scales } from './scaling.js';

export function inaccurate(what: string): PathSumError {
  const message = `Rounding errors spoil ${what}, with any order of pivots and with all the digits that this ring can be given. Use an exact ring such as rationalRing.`;
  return new PathSumError('NOT_INVERTIBLE', message, { reason: 'inaccurate' });
}

export class TestedFactor<T> {
  readonly matrix: CompressedRows<T>;
  #next?: { readonly factor?: TestedFactor<T> };

  constructor(
    readonly first: Candidate<T>,
    /** Factorizes the same matrix in the next stronger way, if one is left. */
    private readonly stronger: () => TestedFactor<T> | undefined = () => undefined,
  ) {
    this.matrix = first.factor.matrix;
  }

  get scales(): Scales {
    return this.first.factor.scales;
  }

  get #stronger(): TestedFactor<T> | undefined {
    return (this.#next ??= { factor: this.stronger() }).factor;
  }

  /** The first result that `attempt` does not reject. Each call begins anew, so that none depends on an earlier one. */
  firstAccurate<Result>(attempt: (candidate: Candidate<T>) => Result | undefined): Result | undefined {
    return attempt(this.first) ?? this.#stronger?.firstAccurate(attempt);
  }

  /** The ways from the first one on whose arithmetic rounds by at most `epsilon`. */
  withDigits(epsilon = Infinity): TestedFactor<T> | undefined {
    const own = this.first.factor.epsilon ?? this.matrix.ring.epsilon;
    return own <= epsilon ? this : this.#stronger?.withDigits(epsilon);
  }

  /** J⁻¹·b for each vector b, or b·J⁻¹. Solutions that overflow in every way are returned, for the caller to refuse. */
  solve(sides: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    return this.#findSolutions(sides, isLeft) ?? refuse('the solution');
  }

  readonly #trySolve: TrySolve<T> = (b, isLeft = false) => this.#findSolutions([b], isLeft)?.[0];

  #findSolutions(sides: readonly Vector<T>[], isLeft: boolean): Vector<T>[] | undefined {
    let overflowed: Vector<T>[] | undefined;
    const attempt = (allowsAll: boolean) =>
      this.firstAccurate((candidate) => {
        const { solutions, isAccurate } = candidate.solve(sides, isLeft, allowsAll);
        if (isAccurate) return solutions;
        if (!solutions.some((x) => hasOverflowed(x))) return undefined;
        overflowed ??= solutions;
        return candidate.isClearlyAccurate ? solutions : undefined;
      });
    // Along a chain the scaled units can drift by many powers of ten, so a residual that is small only in them is the last resort.
    return attempt(false) ?? attempt(true) ?? overflowed;
  }

  /** J⁻¹ at each slot of a pattern. */
  inverseOn(wanted: Adjacency): Vector<T> {
    return this.findInverseOn(wanted) ?? refuse('entries of the inverse');
  }

  /** The same, or undefined. `accepts` is a further test, which is told the rounding that the entries were computed with. */
  findInverseOn(
    wanted: Adjacency,
    accepts?: (entries: Vector<T>, epsilon?: number) => boolean,
  ): Vector<T> | undefined {
    return this.firstAccurate((candidate) => {
      const holding = candidate.factor.holding(wanted);
      const known =
        holding && (holding === candidate.factor ? candidate : new Candidate(holding)).entriesOn(wanted);
      const entries =
        known && candidate.mended(wanted, completeBySolves(this, wanted, known), this.#trySolve);
      return entries && (!accepts || accepts(entries, holding.epsilon)) ? entries : undefined;
    });
  }

  selection(): Selection<T> {
    const found = this.firstAccurate((candidate) => {
      const own = candidate.selection();
      if (!own || !this.matrix.ring.norm || candidate.factor.isDefinite) return own;
      const { pattern } = filterPattern(
        diagonalPattern(this.matrix.size),
        (v) => own.get(v, v) !== undefined,
      );
      const values = entriesOfSelection(this.matrix.ring, own, pattern);
      const mended = candidate.mended(pattern, values, this.#trySolve);
      return mended === values ? own : selectionOn(pattern, mended, own);
    });
    return found ?? refuse('entries of the inverse');
  }

  determinant(): Determinant<T> {
    const accurate = this.firstAccurate((candidate) =>
      candidate.hasAccurateDeterminant ? candidate : undefined,
    );
    return (accurate ?? refuse('the determinant')).factor.determinant();
  }
}

function refuse(what: string): never {
  throw inaccurate(what);
}
