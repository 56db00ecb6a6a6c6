// The checks that public functions run on their arguments, once. Each returns a value that is safe to keep.
import { invalidInput, PathSumError, type Phrase, show } from './errors.js';

/** The most rows, columns or vertices of anything. Arrays of this length are still safe to allocate. */
export const MAX_SIZE = 100_000_000;

export const DEFAULT_MAX_BYTES = 2 ** 32;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return (
    typeof value === 'object' && value !== null && Number.isInteger((value as ArrayLike<unknown>).length)
  );
}

export function checkList<T>(value: ArrayLike<T> | undefined, name: string): ArrayLike<T> {
  if (isList(value)) return value;
  throw invalidInput(`${name} is ${show(value)}; pass an array.`);
}

export function checkIterable<T>(value: Iterable<T>, name: string): Iterable<T> {
  if (typeof value === 'object' && value !== null && Symbol.iterator in value) return value;
  throw invalidInput(`${name} is ${show(value)}; pass an array or another iterable.`);
}

/** Refuses a misspelt option, which would otherwise be ignored and change the answer. */
export function checkOptions<T extends object>(options: T, known: readonly (keyof T & string)[]): T {
  if (typeof options !== 'object' || options === null || isList(options))
    throw invalidInput(`The options are ${show(options)}; pass an object with any of: ${known.join(', ')}.`);
  for (const key of Object.keys(options))
    if (!(known as readonly string[]).includes(key))
      throw invalidInput(`There is no option ${show(key)}; use any of: ${known.join(', ')}.`);
  return options;
}

export function checkChoice<T extends string | number>(value: T, choices: readonly T[], name: string): T {
  if (choices.includes(value)) return value;
  throw invalidInput(`${name} is ${show(value)}; use ${choices.map(show).join(' or ')}.`);
}

/** A switch that is off by default. The string 'false' would otherwise turn it on. */
export function checkFlag(value: boolean | undefined, name: string): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? false;
  throw invalidInput(`${name} is ${show(value)}; pass true or false.`);
}

export function checkCount(value: number, name: string, least = 0): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw invalidInput(`${name} is ${show(value)}; pass a whole number of at least ${least}.`);
}

export function checkSize(value: number, name: string, least = 0): number {
  if (checkCount(value, name, least) <= MAX_SIZE) return value;
  throw new PathSumError('LIMIT_EXCEEDED', `${name} is ${value}; pass at most ${MAX_SIZE}.`);
}

export function checkPositive(value: number, name: string): number {
  if (Number.isFinite(value) && value > 0) return value;
  throw invalidInput(`${name} is ${show(value)}; pass a finite number above 0.`);
}

export function checkLimit(value: number, name: string): number {
  if (typeof value === 'number' && value >= 0) return value;
  throw invalidInput(`${name} is ${show(value)}; pass a number of at least 0, or Infinity for no limit.`);
}

export function checkCallback<T>(value: T, name: string): T {
  if (value === undefined || typeof value === 'function') return value;
  throw invalidInput(`${name} is ${show(value)}; pass a function.`);
}

export function isIndex(value: unknown, size: number): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < size;
}

export function checkIndex(value: number, size: number, name: string): number {
  if (isIndex(value, size)) return value;
  const remedy = size > 0 ? `pass a whole number from 0 to ${size - 1}` : 'there is nothing to index';
  throw invalidInput(`${name} is ${show(value)}; ${remedy}.`);
}

export function checkIndices(values: ArrayLike<number> | undefined, size: number, name: string): Int32Array {
  const list = checkList(values, name);
  const indices = new Int32Array(list.length);
  for (let k = 0; k < list.length; k++)
    indices[k] = isIndex(list[k], size) ? list[k] : checkIndex(list[k], size, `${name}[${k}]`);
  return indices;
}

export function checkDistinctIndices(values: ArrayLike<number>, size: number, name: string): Int32Array {
  const indices = checkIndices(values, size, name);
  const seen = new Uint8Array(size);
  for (const i of indices) if (seen[i]++) throw invalidInput(`${name} has ${i} twice; list each index once.`);
  return indices;
}

export function checkVector(values: ArrayLike<number>, length: number, name: string): Float64Array {
  if (checkList(values, name).length !== length)
    throw invalidInput(`${name} has ${values.length} values; pass ${length}.`);
  // A typed array holds only numbers, and is copied at once.
  if (values instanceof Float64Array) {
    const copy = new Float64Array(values);
    if (findNotFinite(copy) < 0) return copy;
  }
  const vector = new Float64Array(length);
  for (let k = 0; k < length; k++) {
    const value = values[k];
    if (!Number.isFinite(value)) throw invalidInput(`${name}[${k}] is ${show(value)}; pass a finite number.`);
    vector[k] = value;
  }
  return vector;
}

/** The first place of an infinity or a NaN, or -1. */
export function findNotFinite(values: Float64Array): number {
  // Zero times either is NaN, so one test serves for four numbers.
  let k = 0;
  while (
    k + 4 <= values.length &&
    0 * values[k] + 0 * values[k + 1] + 0 * values[k + 2] + 0 * values[k + 3] === 0
  )
    k += 4;
  for (; k < values.length; k++) if (0 * values[k] !== 0) return k;
  return -1;
}

/** Refuses work that needs more memory than allowed, before any of it is allocated. */
export function checkBytes(
  bytes: number,
  limit: number | undefined,
  subject: string,
  remedy: Phrase | string,
): void {
  const maxBytes = limit ?? DEFAULT_MAX_BYTES;
  if (bytes <= maxBytes) return;
  const size = (count: number) => (count < 2 ** 20 ? `${count} bytes` : `${Math.ceil(count / 2 ** 20)} MiB`);
  throw new PathSumError(
    'LIMIT_EXCEEDED',
    (say) =>
      `${subject} would take ${size(bytes)}, over the limit of ${size(maxBytes)}. ${typeof remedy === 'string' ? remedy : remedy(say)}`,
  );
}

function overflowAt(index: number): PathSumError {
  const message: Phrase = (say) =>
    `Value ${say.index(index)} of the result overflows double precision; rescale the input.`;
  return new PathSumError('LIMIT_EXCEEDED', message, { reason: 'overflow' });
}

/** Refuses a result that has left the range of doubles. */
export function checkNoOverflow<T extends ArrayLike<number>>(result: T): T {
  let k = 0;
  while (k < result.length && Number.isFinite(result[k])) k++;
  if (k === result.length) return result;
  throw overflowAt(k);
}
