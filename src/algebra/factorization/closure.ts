// The closure follows the same recursions as (I − A)⁻¹, with a* in place of (1 − a)⁻¹ and with no signs (Backhouse and
// Carré; Lehmann). So it is lu over a stand-in ring whose negation does nothing and whose inverse is the star.
import { checkIterable, checkList, checkOptions, checkSize, isList } from '../../core/arguments.js';
import { FailedPivot, invalidInput, messageOf, PathSumError, show } from '../../core/errors.js';
import { checkExecution, EXECUTION_OPTIONS } from '../../core/execution.js';
import { diagonalPattern } from '../graph/adjacency.js';
import { checkHeap } from '../kernels/object-heap.js';
import { eliminateOnDiagonal } from '../lu/definite.js';
import { SparseLu } from '../lu/factor.js';
import { checkEntries } from '../matrix/elements.js';
import { ringMatrixOf } from '../matrix/ring-matrix.js';
import { inverseOn } from '../numerics/factor.js';
import { unitScales } from '../numerics/scaling.js';
import { doubleDoubleRing } from '../rings/double-double.js';
import { checkFinite } from '../rings/real.js';
import { resolve } from '../rings/resolved.js';
import type { Ring } from '../rings/ring.js';
import { BlockRows } from '../sparse/block-rows.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { Adapter, type RingTypes } from './adapter.js';
import type { LuOptions } from './lu.js';
import { CheckedSelection } from './selected-inverse.js';

/**
 * A semiring with a star: a ring without subtraction, in which a* = 1 + a·a*. Products need not commute.
 * @category Rings
 */
export interface Semiring<T> {
  /** The sum over no walks. */
  zero(): T;
  /** The weight of the empty walk. */
  one(): T;
  /** a + b */
  add(a: T, b: T): T;
  /** a·b */
  mul(a: T, b: T): T;
  /** Whether `a` is zero, so that an edge of this weight can be left out. */
  isZero(a: T): boolean;
  /** 1 + a + a² + …. Throws where that sum does not exist. */
  star(a: T): T;
  /** A private copy of a value that enters or leaves the library. Throws if it is not an element. */
  copy?(a: T): T;
}

/**
 * Lengths of shortest paths: the sum is the minimum, the product is addition, and `Infinity` is no path. In
 * {@link closure}, a cycle whose length is zero up to the rounding of its own edges counts as zero.
 * @category Rings
 */
export const tropicalSemiring: Semiring<number> = /* @__PURE__ */ Object.freeze<Semiring<number>>({
  zero: () => Infinity,
  one: () => 0,
  add: (a, b) => Math.min(a, b),
  mul(a, b) {
    if (Number.isFinite(a + b) || a === Infinity || b === Infinity) return a + b;
    throw new PathSumError(
      'LIMIT_EXCEEDED',
      'The length of a path overflows double precision; rescale the input.',
      { reason: 'overflow' },
    );
  },
  isZero: (a) => a === Infinity,
  star(a) {
    if (a >= 0) return 0;
    throw new PathSumError('NOT_INVERTIBLE', `It lies on a cycle of negative length ${a}.`);
  },
  copy: (a) => (a === Infinity ? a : checkFinite(a, 'The length')),
});

/**
 * Reachability: the sum is "or", and the product is "and".
 * @category Rings
 */
export const booleanSemiring: Semiring<boolean> = /* @__PURE__ */ Object.freeze<Semiring<boolean>>({
  zero: () => false,
  one: () => true,
  add: (a, b) => a || b,
  mul: (a, b) => a && b,
  isZero: (a) => !a,
  star: () => true,
  copy(a) {
    if (typeof a === 'boolean') return a;
    throw invalidInput(`The value is ${show(a)}; pass true or false.`);
  },
});

/**
 * A* = I + A + A² + …, as {@link closure} returns it.
 * @category Elimination
 */
export interface Closure<T> {
  /** The sum over all walks i = v₀, v₁, …, vₗ = j of A[v₀, v₁]·A[v₁, v₂] ⋯. A solve gives its whole column or row. */
  get(i: number, j: number): T;
  /** The sum over the closed walks at each vertex. */
  diagonal(): T[];
  /** A*·b, which solves x = A·x + b. */
  solve(b: ArrayLike<T>): T[];
}

/** The engines read null as a missing entry, and a semiring may have null among its elements, so each is wrapped. */
interface Wrapped<T> {
  readonly value: T;
}

function standInRing<T>(semiring: Semiring<T>): Ring<Wrapped<T>> {
  const missing = (['zero', 'one', 'add', 'mul', 'isZero', 'star'] as const).filter(
    (name) => typeof semiring?.[name] !== 'function',
  );
  if (missing.length > 0)
    throw invalidInput(
      `The semiring is ${show(semiring)} without ${missing.join(', ')}; give it these functions.`,
    );
  return {
    zero: () => ({ value: semiring.zero() }),
    one: () => ({ value: semiring.one() }),
    add: (a, b) =>
      semiring.isZero(a.value) ? b : semiring.isZero(b.value) ? a : { value: semiring.add(a.value, b.value) },
    neg: (a) => a,
    mul: (a, b) =>
      semiring.isZero(a.value) ? a : semiring.isZero(b.value) ? b : { value: semiring.mul(a.value, b.value) },
    inv: (a) => ({ value: semiring.star(a.value) }),
    // Zero has a star, so no pivot may be passed over for being zero.
    isZero: () => false,
    copy({ value }) {
      if (value === undefined) throw invalidInput('It is undefined; pass an element.');
      return { value: semiring.copy ? semiring.copy(value) : value };
    },
  };
}

/** The length of a walk as the double-double `value` + `low`, and how far the rounding of its edges may have moved it. */
interface Length extends Wrapped<number> {
  readonly low: number;
  readonly margin: number;
}

/** The relative margin of an edge: eight roundings, since a length has often been through a few operations. */
const EDGE_MARGIN = 4 * Number.EPSILON;

/**
 * The stand-in for lengths of both signs, whose sums may cancel. Walks are compared with each edge raised by its margin.
 * So a cycle is negative only if it is so beyond the rounding of its own edges, and no walk gains by going round one that
 * is not. Double-double sums keep the order of elimination from adding errors of the size of the margins.
 */
function signedLengthRing(): Ring<Length> {
  const exactly = (value: number): Length => ({ value, low: 0, margin: 0 });
  const [zero, one] = [exactly(Infinity), exactly(0)];
  const isShorter = (a: Length, b: Length) => a.value - b.value + (a.low - b.low) + (a.margin - b.margin) < 0;
  return {
    zero: () => zero,
    one: () => one,
    add: (a, b) => (isShorter(a, b) ? a : b),
    neg: (a) => a,
    mul(a, b) {
      if (tropicalSemiring.mul(a.value, b.value) === Infinity) return zero;
      const { hi, lo } = doubleDoubleRing.add({ hi: a.value, lo: a.low }, { hi: b.value, lo: b.low });
      return { value: hi, low: lo, margin: a.margin + b.margin };
    },
    inv: (a) => (isShorter(a, one) ? exactly(tropicalSemiring.star(a.value)) : one),
    isZero: () => false,
    copy({ value }) {
      if (tropicalSemiring.copy!(value) === Infinity) return zero;
      // Below the normal range, rounding is no longer relative.
      return { value, low: 0, margin: value && Math.max(EDGE_MARGIN * Math.abs(value), Number.MIN_VALUE) };
    },
  };
}

/** What a closure takes of the heap for each vertex. Measured on a graph with no edges. */
const BYTES_PER_VERTEX = 172;
/** The same while a row or a column of it is solved for. */
const BYTES_PER_SOLVED_VERTEX = 240;

/**
 * The sums over all walks of a graph with weights in a semiring: shortest paths, reachability, or the language of an
 * automaton. `entries` are those of A as `[row, column, value]`, and repeated ones add up.
 * @throws `NOT_INVERTIBLE` if a star does not exist, as on a negative cycle. Its `indices` hold a vertex of the cycle.
 *
 * @example
 * ```js
 * import { closure, tropicalSemiring } from 'pathsum';
 *
 * closure(tropicalSemiring, 3, [[0, 1, 2], [1, 2, 3], [0, 2, 9]]).get(0, 2); // → 5
 * ```
 * @category Elimination
 */
export function closure<T>(
  semiring: Semiring<T>,
  size: number,
  entries: Iterable<readonly [number, number, T]>,
  options: LuOptions = {},
): Closure<T> {
  const standIn = standInRing(semiring);
  const settled = {
    ...checkExecution(checkOptions(options, ['ordering', ...EXECUTION_OPTIONS])),
    ordering: options.ordering,
  };
  checkHeap(checkSize(size, 'size'), BYTES_PER_VERTEX, 'vertices of the closure', 'use a smaller graph');
  const wrapped = Array.from(checkIterable(entries, 'entries'), (entry) =>
    isList(entry) ? ([entry[0], entry[1], { value: entry[2] }] as const) : entry,
  );
  // Without a negative length nothing cancels, and plain sums are faster.
  const isSigned =
    (semiring as unknown) === tropicalSemiring &&
    wrapped.some((entry) => typeof entry?.[2]?.value === 'number' && entry[2].value < 0);
  const ring = resolve(isSigned ? (signedLengthRing() as Ring<unknown> as typeof standIn) : standIn);
  const given = BlockRows.ofEntries(ring, size, size, ...checkEntries(ring, size, size, wrapped))
    .scalars as CompressedRows<Wrapped<T>>;
  const edges = given.filter((_i, _j, at) => !semiring.isZero(given.values.get(at)!.value));
  const adapter = Adapter.of<RingTypes<Wrapped<T>>>(ringMatrixOf(edges));
  const parts = eliminateOnDiagonal(adapter.scalars, unitScales(size), settled);
  if (parts instanceof FailedPivot) {
    const { variable, cause } = parts;
    const message = `The sum over the closed walks at vertex ${variable} does not exist: ${messageOf(cause)} Change the weights on those walks.`;
    throw new PathSumError('NOT_INVERTIBLE', message, { cause, indices: [variable] });
  }

  const factor = new SparseLu(parts);
  const lines = new CheckedSelection(adapter, { get: () => undefined, forEach() {} }, (units, isRow) =>
    factor.solve(units, isRow),
  );
  const unwrap = (list: unknown) => (list as Wrapped<T>[]).map(({ value }) => value);
  return {
    get(i, j) {
      checkHeap(size, BYTES_PER_SOLVED_VERTEX, 'vertices of the closure', 'use a smaller graph');
      return lines.get(i, j).value;
    },
    diagonal: () => unwrap(adapter.diagonal(inverseOn(factor, diagonalPattern(size)))),
    solve(b) {
      const { vectors, finish } = adapter.columns(Array.from(checkList(b, 'b'), (value) => ({ value })));
      return unwrap(finish(factor.solve(vectors)));
    },
  };
}
