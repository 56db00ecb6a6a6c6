import { checkBytes, DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import { Block, Packed } from '../dense/block.js';
import {
  type Adjacency,
  compress,
  identityOrder,
  neighborsOf,
  owners,
  reversed,
  search,
} from '../graph/adjacency.js';
import { REAL } from '../kernels/numbers.js';
import { doubleDoubleRing } from '../rings/double-double.js';
import { realRing } from '../rings/real.js';
import { resolve, type ResolvedRing } from '../rings/resolved.js';
import { CompressedRows, unitColumn } from '../sparse/compressed-rows.js';
import { vectorOfParts, zeroVector } from '../sparse/typed-vector.js';
import { placeColumns, splitColumns, Vector } from '../sparse/vector.js';
import type { Determinant } from './determinant.js';
import type { Scales } from './scaling.js';

/** Solves with a square matrix J of scalars, in J's own units. */
export interface Solver<T> {
  readonly matrix: CompressedRows<T>;
  /** The units in which the entries of J are about 1. */
  readonly scales: Scales;
  /** J⁻¹·b for each vector b, or b·J⁻¹. */
  solve(vectors: readonly Vector<T>[], isLeft?: boolean): Vector<T>[];
}

/** The entries of J⁻¹ that an engine finds without solving. */
export interface Selection<T> {
  /** Undefined for an entry that it does not have, and null for a zero. */
  get(i: number, j: number): T | null | undefined;
  /** Visits each of the entries that it stores. */
  forEach(visit: (i: number, j: number) => void): void;
}

/** Entries of J⁻¹ by the slots of a pattern. */
export interface Entries<T> {
  readonly values: Vector<T>;
  /** 1 for each that is not known, if there are any. */
  readonly isMissing?: Uint8Array;
}

/** What each engine makes of a matrix of scalars. Its results are not yet tested; a `TestedFactor` does that. */
export interface Factor<T> extends Solver<T> {
  /** Whether the matrix is known to be positive definite. */
  readonly isDefinite: boolean;
  /** Whether a theorem bounds the errors of its inverse and its determinant, so that those need no test. */
  readonly isStable: boolean;
  /** Whether it has no entries of the inverse, so that those and the tests that read them need another factor. */
  readonly onlySolves?: boolean;
  /** Whether its scales were not balanced for this matrix, so that no error may be excused as small in them. */
  readonly hasUnbalancedScales?: boolean;
  /** For a definite matrix that was eliminated, the order of its variables. */
  order?(): Int32Array;
  /** The relative rounding of its arithmetic, if that is finer than the ring's. */
  readonly epsilon?: number;
  /** About how many solves take as long as a new factorization with its inverse diagonal. */
  readonly worthInSolves: number;
  /**
   * The factor to read some entries of J⁻¹ from: this one, or a wider one if that is quicker than `solves`. By default those
   * are one for each column in which this one lacks an entry. Undefined if the wider one fails.
   */
  holding(wanted: Adjacency, solves?: number): Factor<T> | undefined;
  /** The entries on a pattern that it has without solving. */
  entriesOn(wanted: Adjacency): Entries<T>;
  selection(): Selection<T>;
  determinant(): Determinant<T>;
  /** For triangular factors of a definite matrix: columns whose covariance is J⁻¹, from white noise, which is used up. */
  correlate?(noise: Block): Packed;
}

/** A factor that has no entries of the inverse. They come from the next way, which is made only if they are asked for. */
export abstract class SolvingFactor<T> implements Factor<T> {
  readonly isDefinite = false;
  readonly onlySolves = true;
  abstract readonly scales: Scales;
  abstract readonly worthInSolves: number;

  constructor(
    readonly matrix: CompressedRows<T>,
    readonly isStable = false,
  ) {}

  abstract solve(vectors: readonly Vector<T>[], isLeft?: boolean): Vector<T>[];
  abstract determinant(): Determinant<T>;

  holding(): undefined {
    return undefined;
  }

  entriesOn({ neighbors: { length } }: Adjacency): Entries<T> {
    return { values: this.matrix.values.zeros(length), isMissing: new Uint8Array(length).fill(1) };
  }

  selection(): Selection<T> {
    return { get: () => undefined, forEach() {} };
  }
}

/** How many right-hand sides of this length to solve at once: enough for the kernels, and at most 64 MiB. */
export function batchWidth(size: number): number {
  return Math.max(1, Math.min(64, Math.floor(2 ** 23 / size)));
}

/** Fills in the missing ones among the entries of J⁻¹ on a pattern, by a solve for each column that has any. */
export function completeBySolves<T>(
  solver: Pick<Solver<T>, 'matrix' | 'solve'>,
  wanted: Adjacency,
  { values, isMissing }: Entries<T>,
): Vector<T> {
  if (!isMissing) return values;
  const [entries, byColumn] = [values.slice(), reversed(wanted)];
  const slotsOf = (j: number) => byColumn.source.subarray(byColumn.start[j], byColumn.start[j + 1]);
  const columns = identityOrder(wanted.size).filter((j) => slotsOf(j).some((at) => isMissing[at]));
  for (let first = 0, width = batchWidth(wanted.size); first < columns.length; first += width) {
    const batch = Array.from(columns.subarray(first, first + width));
    solver.solve(batch.map((j) => unitColumn(solver.matrix, j))).forEach((x, k) => {
      const rows = neighborsOf(byColumn, batch[k]);
      slotsOf(batch[k]).forEach((at, r) => isMissing[at] && entries.set(at, x.get(rows[r])));
    });
  }
  return entries;
}

/** The entries of a selection on a pattern, which it must have. */
export function entriesOfSelection<T>(
  ring: ResolvedRing<T>,
  selection: Pick<Selection<T>, 'get'>,
  { size, start, neighbors }: Adjacency,
): Vector<T> {
  const entries = zeroVector(ring, neighbors.length);
  for (let i = 0; i < size; i++)
    for (let at = start[i]; at < start[i + 1]; at++) entries.set(at, selection.get(i, neighbors[at]) ?? null);
  return entries;
}

/** J⁻¹ at each slot of a pattern, from a factor whose results need no test. */
export function inverseOn<T>(factor: Factor<T>, wanted: Adjacency): Vector<T> {
  return completeBySolves(factor, wanted, (factor.holding(wanted) ?? factor).entriesOn(wanted));
}

/** The size of an elimination: the operations and the entries of one triangle of its factor. */
export interface Cost {
  readonly flops: number;
  readonly entries: number;
}

/**
 * How many solves with one factor take as long as making another and inverting it. A solve takes four operations an entry,
 * at about a tenth of the speed of the kernels. The analysis and the assembly take about ten solves.
 */
export function worthOfElimination(made: Cost, solvedWith = made): number {
  return (3 * made.flops + 400 * made.entries) / (40 * solvedWith.entries) || 10;
}

/** Ordering a wider pattern takes about as long as this many solves, so fewer are done without comparing. */
export const FEW_SOLVES = 8;
/** Where a wider factor is over `maxBytes`, solves that take up to this many times as long stand in for it. */
const PATIENCE = 10;

/** The one choice between some solves and a wider factor: the plan for that factor, if it pays. */
export function widerIfQuicker<Plan extends { readonly cost: Cost; readonly bytes: number }>(
  solves: number,
  own: Cost,
  plan: () => Plan,
  maxBytes = DEFAULT_MAX_BYTES,
): Plan | undefined {
  if (solves <= FEW_SOLVES) return undefined;
  const wider = plan();
  return solves > worthOfElimination(wider.cost, own) * (wider.bytes <= maxBytes ? 1 : PATIENCE)
    ? wider
    : undefined;
}

/** The selection of some entries on a pattern, and of those of another selection. */
export function selectionOn<T>(pattern: Adjacency, entries: Vector<T>, rest?: Selection<T>): Selection<T> {
  return {
    get(i, j) {
      const at = search(pattern.neighbors, j, pattern.start[i], pattern.start[i + 1]);
      return at < 0 ? rest?.get(i, j) : entries.get(at);
    },
    forEach(visit) {
      rest?.forEach(visit);
      owners(pattern).forEach((i, at) => visit(i, pattern.neighbors[at]));
    },
  };
}

export function patternOfSelection<T>(selection: Selection<T>, size: number): Adjacency {
  let count = 0;
  selection.forEach(() => count++);
  checkBytes(
    32 * count,
    undefined,
    `A matrix of ${count} entries`,
    'Read the entries that you need with get.',
  );
  const [from, to] = [new Int32Array(count), new Int32Array(count)];
  selection.forEach((i, j) => {
    from[--count] = i;
    to[count] = j;
  });
  const { start, neighbors } = compress(size, size, from, to);
  return { size, start, neighbors };
}

/** J⁻¹·B for a real or double-double block B, in place. */
export function solveBlock(solver: Pick<Solver<unknown>, 'solve'>, b: Packed): Packed {
  const { format, rows, columns } = b;
  const ring = resolve<unknown>(format === REAL ? realRing : doubleDoubleRing);
  const dense = vectorOfParts(ring, format === REAL ? [b.part(0).data] : [b.part(0).data, b.part(1).data]);
  placeColumns(dense, solver.solve(splitColumns(dense, rows, columns)));
  return b;
}
