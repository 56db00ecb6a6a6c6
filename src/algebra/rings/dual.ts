import { invalidInput } from '../../core/errors.js';
import {
  checkFit,
  checkRing,
  copyOf,
  divide,
  equals,
  mulAdd,
  scaled,
  shapeOf,
  zeroLike,
} from './defaults.js';
import { madeFrom, type Ring } from './ring.js';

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

/**
 * Forward derivatives over any ring. Give each entry of J with its derivative J′, and each entry of the inverse Σ
 * comes with that of −Σ·J′·Σ.
 * @category Rings
 */
export function dualRing<T>(base: Ring<T>): Ring<Dual<T>> {
  checkRing(base);
  const both = (part: (key: keyof Dual<T>) => T) => ({
    value: part('value'),
    derivative: part('derivative'),
  });
  const norm = base.norm?.bind(base);

  function quotients(
    a: Dual<T>,
    b: Dual<T> | null,
    c: Dual<T> | null,
  ): [Dual<T>, Dual<T> | null, Dual<T> | null] {
    const [inverse, left, right] = divide(base, a.value, b && b.value, c && c.value);
    // A·X = B gives X′ = A⁻¹·(B′ − A′·X), and Y·A = C gives Y′ = (C′ − Y·A′)·A⁻¹.
    const solved = (value: T, top: T | null) => ({
      value,
      derivative: base.mul(inverse, mulAdd(base, top, a.derivative, value, -1)),
    });
    return [
      solved(inverse, null),
      b && solved(left as T, b.derivative),
      c && {
        value: right as T,
        derivative: base.mul(mulAdd(base, c.derivative, right as T, a.derivative, -1), inverse),
      },
    ];
  }

  return madeFrom<Ring<Dual<T>>>([dualRing, base], {
    zero: (rows, columns) => both(() => base.zero(rows, columns)),
    one: (size) => ({ value: base.one(size), derivative: base.zero(size, size) }),
    add: (a, b) => both((key) => base.add(a[key], b[key])),
    neg: (a) => both((key) => base.neg(a[key])),
    mul: (a, b) => ({
      value: base.mul(a.value, b.value),
      derivative: mulAdd(base, base.mul(a.derivative, b.value), a.value, b.derivative, 1),
    }),
    inv: (a) => quotients(a, null, null)[0],
    isZero: (a) => base.isZero(a.value) && base.isZero(a.derivative),
    shape: base.shape && ((a) => shapeOf(base, a.value)),
    norm: norm && ((a) => norm(a.value)),
    copy(a) {
      if (a?.value === undefined || a.derivative === undefined)
        throw invalidInput('The value is not a dual number; pass { value, derivative }.');
      const copy = both((key) => copyOf(base, a[key]));
      const shapes = [shapeOf(base, copy.value), shapeOf(base, copy.derivative)];
      checkFit(String(shapes[0]) === String(shapes[1]), 'pair', shapes[0], shapes[1]);
      return copy;
    },
    divide: quotients,
    commutative: base.commutative,
    epsilon: base.epsilon,
    scale: norm && ((a, factor) => both((key) => scaled(base, a[key], factor))),
    equals: (a, b, tolerance) =>
      equals(base, a.value, b.value, tolerance) && equals(base, a.derivative, b.derivative, tolerance),
    zeroLike: (a, b) => both(() => zeroLike(base, a.value, b.value)),
  });
}
