// Modulo a composite number, many entries may have no inverse, and pivots are then delayed without end. Modulo each power of
// a prime that does not happen, so the matrix is factorized in each, and the Chinese remainder theorem joins the results.
import type { Adjacency } from '../graph/adjacency.js';
import { Determinant } from '../numerics/determinant.js';
import {
  type Entries,
  type Factor,
  patternOfSelection,
  type Selection,
  selectionOn,
} from '../numerics/factor.js';
import { type Scales, unitScales } from '../numerics/scaling.js';
import type { TestedFactor } from '../numerics/tested-factor.js';
import { resolve, type ResolvedRing } from '../rings/resolved.js';
import type { RingPart } from '../rings/ring.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { addRows } from '../sparse/operations.js';
import { vectorOf, zeroVector } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';

function reduced<T>(ring: ResolvedRing<T>, x: Vector<T>): Vector<T> {
  return vectorOf(ring, x.map((value) => ring.copy(value)).toArray());
}

export function residuesIn<T>({ ring }: RingPart<T>, matrix: CompressedRows<T>): CompressedRows<T> {
  return matrix.withValues(reduced(resolve(ring), matrix.values));
}

/** The vector that has these residues in the parts. */
export function joinResidues<T>(
  ring: ResolvedRing<T>,
  parts: readonly RingPart<T>[],
  residues: readonly Vector<T>[],
): Vector<T> {
  return parts.reduce(
    (sum, { unit }, k) => sum.addMultiple(unit, residues[k], 1),
    zeroVector(ring, residues[0].length),
  );
}

export function joinResidue<T>(
  ring: ResolvedRing<T>,
  parts: readonly RingPart<T>[],
  residues: readonly T[],
): T {
  return parts.reduce((sum, { unit }, k) => ring.mulAdd(sum, unit, residues[k], 1), ring.zero(1, 1));
}

/** The matrix that has these residues, each on a pattern of its own. */
export function joinMatrices<T>(
  ring: ResolvedRing<T>,
  parts: readonly RingPart<T>[],
  residues: readonly CompressedRows<T>[],
): CompressedRows<T> {
  return residues
    .map((part, k) => part.withValues(joinResidues(ring, [parts[k]], [part.values])))
    .reduce((sum, term) => addRows(sum, term));
}

export class CoprimeLu<T> implements Factor<T> {
  readonly isDefinite = false;
  readonly isStable = true;
  readonly worthInSolves = 0;
  readonly scales: Scales;

  constructor(
    readonly matrix: CompressedRows<T>,
    private readonly parts: readonly RingPart<T>[],
    /** Of the matrix in each part. */
    readonly factors: readonly TestedFactor<T>[],
  ) {
    this.scales = unitScales(matrix.size);
  }

  #join(residues: readonly Vector<T>[]): Vector<T> {
    return joinResidues(this.matrix.ring, this.parts, residues);
  }

  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const solved = this.factors.map((factor) =>
      factor.solve(
        vectors.map((b) => reduced(factor.matrix.ring, b)),
        isLeft,
      ),
    );
    return vectors.map((_, k) => this.#join(solved.map((solutions) => solutions[k])));
  }

  holding(): this {
    return this;
  }

  entriesOn(wanted: Adjacency): Entries<T> {
    return { values: this.#join(this.factors.map((factor) => factor.inverseOn(wanted))) };
  }

  selection(): Selection<T> {
    const pattern = patternOfSelection(this.factors[0].selection(), this.matrix.size);
    return selectionOn(pattern, this.entriesOn(pattern).values);
  }

  determinant(): Determinant<T> {
    const determinant = new Determinant(this.matrix.ring);
    determinant.times(
      joinResidue(
        this.matrix.ring,
        this.parts,
        this.factors.map((factor) => factor.determinant().value()),
      ),
    );
    return determinant;
  }
}
