/**
 * The kind of a refusal.
 * @category Errors
 */
export type PathSumErrorCode =
  | 'INVALID_INPUT'
  | 'INVALID_PARTITION'
  | 'NOT_SYMMETRIC'
  | 'NOT_POSITIVE_DEFINITE'
  | 'NOT_INVERTIBLE'
  | 'LIMIT_EXCEEDED'
  | 'PARSE_ERROR';

/**
 * Every refusal of the library. The message says what is wrong, where, and what to do.
 * @category Errors
 */
export class PathSumError extends Error {
  /** Always `'PathSumError'`. */
  override readonly name = 'PathSumError';
  /** The kind of refusal, for programs to branch on. */
  readonly code: PathSumErrorCode;
  /** Where a numerical failure lies: variables, vertices or groups, as the message says. Otherwise empty. */
  readonly indices: readonly number[];

  constructor(
    code: PathSumErrorCode,
    message: string,
    details: ErrorOptions & Partial<Pick<PathSumError, 'indices'>> = {},
  ) {
    super(message, details);
    this.code = code;
    this.indices = details.indices ?? [];
  }
}

export function hasCode(error: unknown, code: PathSumErrorCode): error is PathSumError {
  return error instanceof PathSumError && error.code === code;
}

/** The result of `action`, or undefined if it is refused with `code`. */
export function unlessRefused<T>(code: PathSumErrorCode, action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (hasCode(error, code)) return undefined;
    throw error;
  }
}

export function invalidInput(message: string): PathSumError {
  return new PathSumError('INVALID_INPUT', message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A value as it should appear in a message: short, and with strings in quotes. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'an array' : 'an object';
  return String(value);
}

/** The first few items of a list, for a message. */
export function showList(items: ArrayLike<number | string>): string {
  const shown = Array.from({ length: Math.min(items.length, 8) }, (_, k) => show(items[k])).join(', ');
  return items.length > 8 ? `${shown}, … (${items.length} in all)` : shown;
}
