import { invalidInput } from '../../core/errors.js';
import { blocksOf, hasFastBlocks } from './blocks-of.js';
import { blockOfRows, rowsOfBlock } from './blocks.js';
import { checkFit, checkRing } from './checks.js';
import { type BlockLevel, resolve, type ResolvedRing } from './resolved.js';
import { type BlockRing, builtIn, nameOf, type Ring } from './ring.js';

/**
 * A value with its derivative with respect to one parameter.
 * @category Rings
 */
export interface Dual<T> {
  /** The value. */
  readonly value: T;
  /** Its derivative. */
  readonly derivative: T;
}

/** A pair of blocks as rows of pairs, and back. */
function dualRows<B>(level: Pick<BlockLevel<B>, 'toRows' | 'fromRows'>) {
  return {
    toRows({ value, derivative }: Dual<B>) {
      const derivatives = level.toRows(derivative);
      return level
        .toRows(value)
        .map((row, i) => row.map((x, j) => ({ value: x, derivative: derivatives[i][j] })));
    },
    fromRows(rows: Dual<unknown>[][]): Dual<B> {
      const part = (key: keyof Dual<B>) => level.fromRows(rows.map((row) => row.map((x) => x[key])));
      return { value: part('value'), derivative: part('derivative') };
    },
  };
}

/** A block of dual numbers is a pair of the base ring's blocks, so that its products run where those do. */
function dualBlocks<T>(base: ResolvedRing<T>): BlockRing<Dual<unknown>, Dual<unknown>> {
  const blocks = blocksOf(base);
  const conversions = dualRows({
    toRows: (a) => rowsOfBlock(blocks, a).map((row) => row.map((x) => x ?? base.zero(1, 1))),
    fromRows: (rows) => blockOfRows(blocks, rows as T[][]),
  });
  return { ...dualRing(blocks.ring), ...conversions };
}

/**
 * Forward derivatives over any ring. Give each entry of J with its derivative J′, and each entry of the inverse Σ
 * comes with that of −Σ·J′·Σ. The derivative of log det J is the `derivative` of `signedLogDeterminant()`.
 * @category Rings
 */
export function dualRing<T>(base: Ring<T>): Ring<Dual<T>> {
  return dualOver(resolve(checkRing(base)));
}

function dualOver<T>(base: ResolvedRing<T>): Ring<Dual<T>> {
  const both = (part: (key: keyof Dual<T>) => T) => ({
    value: part('value'),
    derivative: part('derivative'),
  });
  const { norm, level } = base;

  function quotients(
    a: Dual<T>,
    b: Dual<T> | null,
    c: Dual<T> | null,
  ): [Dual<T>, Dual<T> | null, Dual<T> | null] {
    const [inverse, left, right] = base.divide(a.value, b && b.value, c && c.value);
    // A·X = B gives X′ = A⁻¹·(B′ − A′·X), and Y·A = C gives Y′ = (C′ − Y·A′)·A⁻¹.
    const solved = (value: T, top: T | null) => ({
      value,
      derivative: base.mul(inverse, base.mulAdd(top, a.derivative, value, -1)),
    });
    return [
      solved(inverse, null),
      b && solved(left as T, b.derivative),
      c && {
        value: right as T,
        derivative: base.mul(base.mulAdd(c.derivative, right as T, a.derivative, -1), inverse),
      },
    ];
  }

  const partNorms = (a: T) => base.partNorms?.(a) ?? [norm!(a)];
  const members = {
    name: `dualRing(${nameOf(base)})`,
    origin: [dualRing, base.given],
    scalars: level && dualRing(level.scalars),
    blocks: hasFastBlocks(base) ? dualBlocks(base) : undefined,
  };
  return builtIn<Ring<Dual<T>>>(members, {
    ...(level && dualRows(level)),
    partNorms: norm && ((a) => [...partNorms(a.value), ...partNorms(a.derivative)]),
    conjugate: base.conjugate && ((a) => both((key) => base.conjugate!(a[key]))),
    polar(a) {
      const { sign, log } = base.polar(a.value);
      const derivative = base.mul(a.derivative, base.inv(a.value));
      return { sign: { value: sign, derivative: base.mul(sign, derivative) }, log, derivative };
    },
    zero: (rows, columns) => both(() => base.zero(rows, columns)),
    one: (size) => ({ value: base.one(size), derivative: base.zero(size, size) }),
    add: (a, b) => both((key) => base.add(a[key], b[key])),
    neg: (a) => both((key) => base.neg(a[key])),
    mul: (a, b) => ({
      value: base.mul(a.value, b.value),
      derivative: base.mulAdd(base.mul(a.derivative, b.value), a.value, b.derivative, 1),
    }),
    inv: (a) => quotients(a, null, null)[0],
    isZero: (a) => base.isZero(a.value) && base.isZero(a.derivative),
    shape: base.shape && ((a) => base.shapeOf(a.value)),
    norm: norm && ((a) => norm(a.value)),
    copy(a) {
      if (a?.value === undefined || a.derivative === undefined)
        throw invalidInput('The value is not a dual number; pass { value, derivative }.');
      const copy = both((key) => base.copy(a[key]));
      const [own, other] = [base.shapeOf(copy.value), base.shapeOf(copy.derivative)];
      checkFit(own[0] === other[0] && own[1] === other[1], 'pair', own, other);
      return copy;
    },
    divide: quotients,
    commutative: base.commutative,
    epsilon: base.given.epsilon,
    scale: norm && ((a, factor) => both((key) => base.scale(a[key], factor))),
    equals: (a, b, tolerance) =>
      base.equals(a.value, b.value, tolerance) && base.equals(a.derivative, b.derivative, tolerance),
    zeroLike: (a, b) => both(() => base.zeroLike(a.value, b.value)),
  });
}
