// A ring as generic code reads it: each optional member is looked up once, and has its default where the ring has none.
import { invalidInput } from '../../core/errors.js';
import { tabulate } from '../../core/lists.js';
import { bytesOfEach } from '../kernels/object-heap.js';
import { membersOfRing } from './checks.js';
import { type BuiltInMembers, builtInMembersOf, nameOf, type Ring } from './ring.js';

/** One level of blocks: their entries may be blocks again. */
export interface BlockLevel<T, S = unknown> {
  readonly scalars: ResolvedRing<S>;
  /** Whether the ring names its scalars. If it can only join and slice, they are its own 1×1 blocks. */
  readonly isDeclared: boolean;
  toRows(a: T): S[][];
  fromRows(rows: S[][]): T;
}

type Defaulted =
  'copy' | 'equals' | 'polar' | 'scale' | 'zeroLike' | 'mulAdd' | 'divide' | 'recycle' | 'epsilon';

/** `norm`, `partNorms`, `shape` and `conjugate` stay optional, since they tell what kind of ring it is. */
export interface ResolvedRing<T>
  extends Omit<Ring<T>, Defaulted>, Required<Pick<Ring<T>, Defaulted>>, Omit<BuiltInMembers<T>, 'scalars'> {
  /** The caller's own object. */
  readonly given: Ring<T>;
  /** Undefined for scalars, and for blocks that cannot be taken apart. */
  readonly level?: BlockLevel<T>;
  /**
   * Whether the elements may stand for blocks or operators that the engines cannot look into. An entry off the diagonal
   * may then be rectangular, so it is a pivot only as a last resort.
   */
  readonly isOpaque: boolean;
  /** a + b, where null is zero. */
  addOrNull(a: T | null, b: T | null): T | null;
  /** The norm in a ring that rounds, where null is zero. */
  sizeOf(this: void, a: T | null): number;
  shapeOf(a: T): readonly [number, number];
  /** The transpose of one element, or with `isConjugate` its adjoint. */
  transpose(a: T, isConjugate: boolean): T;
}

const SCALAR = [1, 1] as const;

/** A double as an element: its binary digits, by doubling and adding. */
function constant<T>(ring: Ring<T>, size: number, value: number): T {
  let exponent = 0;
  for (; !Number.isInteger(value); value *= 2) exponent++;
  const one = ring.one(size);
  const whole = (digits: string) =>
    Array.from(digits).reduce(
      (sum, digit) => (digit === '1' ? ring.add(ring.add(sum, sum), one) : ring.add(sum, sum)),
      ring.zero(size, size),
    );
  const magnitude = ring.mul(whole(Math.abs(value).toString(2)), ring.inv(whole('1' + '0'.repeat(exponent))));
  return value < 0 ? ring.neg(magnitude) : magnitude;
}

function levelOf<T>(ring: Ring<T>): BlockLevel<T> | undefined {
  if (ring.scalars)
    return {
      scalars: resolve(ring.scalars),
      isDeclared: true,
      toRows: (a) => ring.toRows!(a),
      fromRows: (rows) => ring.fromRows!(rows),
    };
  if (!ring.shape || !ring.join || !ring.slice) return undefined;
  const conversions = {
    toRows: (a: T) => tabulate(...ring.shape!(a), (i, j) => ring.slice!(a, i, j, 1, 1)),
    fromRows: (rows: T[][]) => ring.join!(rows),
  };
  const members = membersOfRing(ring);
  const scalars = {
    ...members,
    shape: undefined,
    blocks: { ...members, ...conversions },
    origin: [levelOf, ring],
  };
  return { scalars: resolve(scalars), isDeclared: false, ...conversions };
}

function withDefaults<T>(given: Ring<T>): ResolvedRing<T> {
  const [own, level] = [membersOfRing(given), levelOf(given)];
  const { blocks, kernelBlocks, typedBlocks, fractions, nilpotency, coprimeParts, origin } =
    builtInMembersOf(given);
  const defaults: Required<Pick<Ring<T>, Exclude<Defaulted, 'epsilon'>>> = {
    copy: (a) => a,
    equals(a, b, tolerance) {
      const difference = own.add(a, own.neg(b));
      return own.norm ? own.norm(difference) <= tolerance : own.isZero(difference);
    },
    polar(a) {
      const size = own.norm?.(a);
      if (size) return { sign: ring.scale(a, 1 / size), log: Math.log(size) };
      throw invalidInput('The elements of this ring have no size to take the logarithm of; use determinant.');
    },
    scale: (a, factor) => own.mul(a, constant(own, ring.shapeOf(a)[1], factor)),
    zeroLike: (a, b) => own.zero(ring.shapeOf(a)[0], ring.shapeOf(b)[1]),
    mulAdd(c, a, b, sign) {
      const term = sign > 0 ? own.mul(a, b) : own.neg(own.mul(a, b));
      return c === null ? term : own.add(c, term);
    },
    divide(a, b, c) {
      const inverse = own.inv(a);
      return [inverse, b === null ? null : own.mul(inverse, b), c === null ? null : own.mul(c, inverse)];
    },
    recycle() {},
  };
  function transpose(a: T, isConjugate: boolean): T {
    if (level) {
      const rows = level.toRows(a);
      return level.fromRows(
        tabulate(rows[0].length, rows.length, (i, j) => level.scalars.transpose(rows[j][i], isConjugate)),
      );
    }
    if (isConjugate && own.conjugate) return own.conjugate(a);
    if (!own.shape) return a;
    throw invalidInput(
      'The blocks of this ring cannot be transposed; give the ring scalars, toRows and fromRows.',
    );
  }
  const scale = own.scale ?? defaults.scale;
  const ring: ResolvedRing<T> = {
    given,
    name: nameOf(given),
    ...own,
    ...{ blocks, kernelBlocks, typedBlocks, fractions, nilpotency, coprimeParts, origin, level, transpose },
    epsilon: own.epsilon ?? Number.EPSILON,
    isOpaque: !!own.shape || !(own.commutative || own.norm),
    copy: own.copy ?? defaults.copy,
    equals: own.equals ?? defaults.equals,
    polar: own.polar ?? defaults.polar,
    scale: (a, factor) => (factor === 1 ? a : scale(a, factor)),
    zeroLike: own.zeroLike ?? defaults.zeroLike,
    mulAdd: own.mulAdd ?? defaults.mulAdd,
    divide: own.divide ?? defaults.divide,
    recycle: own.recycle ?? defaults.recycle,
    addOrNull: (a, b) => (a === null ? b : b === null ? a : own.add(a, b)),
    sizeOf: (a) => (a === null ? 0 : own.norm!(a)),
    shapeOf: own.shape ?? (() => SCALAR),
  };
  return ring;
}

const resolved = /* @__PURE__ */ new WeakMap<object, unknown>();

/** The record of a ring. Only that of a frozen ring is remembered, since its owner may change any other. */
export function resolve<T>(ring: Ring<T>): ResolvedRing<T> {
  const known = resolved.get(ring) as ResolvedRing<T> | undefined;
  if (known) return known;
  const record = withDefaults(ring);
  resolved.set(record, record);
  if (Object.isFrozen(ring)) resolved.set(ring, record);
  return record;
}

/** About the least that a new element takes of the heap. */
export function bytesOfZero<T>(ring: Ring<T>, rows = 1, columns = 1): number {
  return bytesOfEach(() => ring.zero(rows, columns));
}

/** Whether the product of two powers of two may stand in for them, because it is not near the ends of the range of doubles. */
export function isSafeScale(product: number): boolean {
  return product > 1e-300 && product < 1e300;
}

/** a·first·second, for two powers of two whose product may be out of range. */
export function rescale<T>(ring: ResolvedRing<T>, a: T, first: number, second: number): T {
  return isSafeScale(first * second)
    ? ring.scale(a, first * second)
    : ring.scale(ring.scale(a, first), second);
}
