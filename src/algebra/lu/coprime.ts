// Modulo a composite number, many entries may have no inverse, and pivots are then delayed without end. Modulo each power of
// a prime that does not happen, so the matrix is factorized in each, and the Chinese remainder theorem joins the results.
import { type Adjacency, owners } from '../graph/adjacency.js';
import { Determinant } from '../numerics/determinant.js';
import { type Factor, patternOfSelection, type Selection, selectionOn } from '../numerics/factor.js';
import { type Scales, unitScales } from '../numerics/scaling.js';
import type { TestedFactor } from '../numerics/tested-factor.js';
import { resolve, type ResolvedRing } from '../rings/resolved.js';
import type { RingPart } from '../rings/ring.js';
import { RingRows, type Vector } from '../sparse/ring-rows.js';

export function residuesIn<T>(part: RingPart<T>, { pattern, values }: RingRows<T>): RingRows<T> {
  const ring = resolve(part.ring);
  return new RingRows(
    ring,
    pattern,
    Array.from(values, (value) => ring.copy(value)),
  );
}

/** The vector that has these residues in the parts. */
export function joinResidues<T>(
  ring: ResolvedRing<T>,
  parts: readonly RingPart<T>[],
  residues: readonly Vector<T>[],
): T[] {
  return Array.from(residues[0], (_, i) =>
    parts.reduce(
      (sum, { unit }, k) => (residues[k][i] === null ? sum : ring.mulAdd(sum, unit, residues[k][i], 1)),
      ring.zero(1, 1),
    ),
  );
}

/** The matrix that has these residues, each on a pattern of its own. */
export function joinMatrices<T>(
  ring: ResolvedRing<T>,
  parts: readonly RingPart<T>[],
  residues: readonly RingRows<T>[],
): RingRows<T> {
  const { size } = residues[0];
  return RingRows.of(
    ring,
    size,
    size,
    residues.flatMap(({ pattern }) => Array.from(owners(pattern))),
    residues.flatMap(({ pattern }) => Array.from(pattern.neighbors)),
    residues.flatMap(({ values }, k) => Array.from(values, (value) => ring.mul(parts[k].unit, value))),
  );
}

export class CoprimeLu<T> implements Factor<T> {
  readonly isDefinite = false;
  readonly isStable = true;
  readonly worthInSolves = 0;
  readonly scales: Scales;

  constructor(
    readonly matrix: RingRows<T>,
    private readonly parts: readonly RingPart<T>[],
    /** Of the matrix in each part. */
    readonly factors: readonly TestedFactor<T>[],
  ) {
    this.scales = unitScales(matrix.size);
  }

  #join(residues: readonly Vector<T>[]): T[] {
    return joinResidues(this.matrix.ring, this.parts, residues);
  }

  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const solved = this.factors.map((factor) => {
      const reduced = vectors.map((b) =>
        Array.from(b, (x) => (x === null ? null : factor.matrix.ring.copy(x))),
      );
      return factor.solve(reduced, isLeft);
    });
    return vectors.map((_, k) => this.#join(solved.map((solutions) => solutions[k])));
  }

  holding(): this {
    return this;
  }

  entriesOn(wanted: Adjacency): Vector<T> {
    return this.#join(this.factors.map((factor) => factor.inverseOn(wanted)));
  }

  selection(): Selection<T> {
    const pattern = patternOfSelection(this.factors[0].selection(), this.matrix.size);
    return selectionOn(pattern, this.entriesOn(pattern));
  }

  determinant(): Determinant<T> {
    const determinant = new Determinant(this.matrix.ring);
    determinant.times(this.#join(this.factors.map((factor) => [factor.determinant().value()]))[0]);
    return determinant;
  }
}
