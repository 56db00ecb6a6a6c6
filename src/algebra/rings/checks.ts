// The checks on a ring that a caller passes, and on the shapes of its elements.
import { invalidInput, show } from '../../core/errors.js';
import type { Ring } from './ring.js';

const REQUIRED = ['zero', 'one', 'add', 'neg', 'mul', 'inv', 'isZero'] as const;
// prettier-ignore
const OPTIONAL = [
  'copy', 'equals', 'conjugate', 'polar', 'norm', 'partNorms', 'scale', 'shape', 'zeroLike', 'toRows', 'fromRows', 'join',
  'slice', 'mulAdd', 'divide', 'recycle',
] as const;

export function checkRing<T>(ring: Ring<T>): Ring<T> {
  const missing = REQUIRED.filter((name) => typeof ring?.[name] !== 'function');
  if (missing.length > 0)
    throw invalidInput(`The ring is ${show(ring)} without ${missing.join(', ')}; give it these functions.`);
  const wrong = OPTIONAL.find((name) => typeof (ring[name] ?? checkRing) !== 'function');
  if (wrong)
    throw invalidInput(
      `The ring's ${wrong} is ${show((ring as unknown as Record<string, unknown>)[wrong])}; make it a function, or leave it out.`,
    );
  if (ring.scalars && !(ring.toRows && ring.fromRows && ring.shape))
    throw invalidInput('The ring names its scalars; give it shape, toRows and fromRows too.');
  return ring;
}

/** Members that need no `this`, and so may be passed around. */
export type Bound<Members> = { readonly [Name in keyof Members]: Members[Name] };

/** A plain object with the members of a ring, which may be an instance of a class. */
export function membersOfRing<T>(ring: Ring<T>): Bound<Ring<T>> {
  const bound = [...REQUIRED, ...OPTIONAL].map((name) => [
    name,
    (ring[name] as (() => T) | undefined)?.bind(ring),
  ]);
  return { ...(Object.fromEntries(bound) as Ring<T>), epsilon: ring.epsilon, commutative: ring.commutative };
}

/** Refuses operands whose shapes do not allow `operation`. */
export function checkFit(
  fits: boolean,
  operation: string,
  a: readonly [number, number],
  b: readonly [number, number],
): void {
  if (!fits)
    throw invalidInput(
      `Cannot ${operation} blocks of ${a.join('×')} and ${b.join('×')}; pass sizes that fit.`,
    );
}

export function checkSquareBlock([rows, columns]: readonly [number, number]): void {
  if (rows !== columns) throw invalidInput(`Cannot invert a block of ${rows}×${columns}; pass a square one.`);
}
