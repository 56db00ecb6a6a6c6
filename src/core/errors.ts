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
  /** What a numerical refusal found, where its code leaves that open. */
  readonly reason?: 'singular' | 'structurally-singular' | 'indefinite' | 'inaccurate' | 'overflow';

  readonly #phrase?: Phrase;

  constructor(
    code: PathSumErrorCode,
    message: string,
    details?: ErrorOptions & Partial<Pick<PathSumError, 'indices' | 'reason'>>,
  );
  /** @internal A message that the command can put in its own words. */
  constructor(code: PathSumErrorCode, message: Phrase | string, details?: ErrorDetails);
  constructor(code: PathSumErrorCode, message: Phrase | string, details: ErrorDetails = {}) {
    super(typeof message === 'string' ? message : message(LIBRARY_WORDING), details);
    if (typeof message !== 'string') this.#phrase = message;
    if (details.reason) this.reason = details.reason;
    this.code = code;
    this.indices = details.indices ?? [];
  }

  /** @internal */
  wordedBy(say: Wording): string {
    return this.#phrase?.(say) ?? this.message;
  }
}

type ErrorDetails = ErrorOptions & Partial<Pick<PathSumError, 'indices' | 'reason'>>;

/** How a message names what its reader can change. The command has its own words. */
export interface Wording {
  /** An index, from 0 for a program. */
  index(i: number): number;
  /** An option with its value, as it is passed. */
  option(name: string, value?: string | boolean): string;
  /** The way to invert a matrix that is not symmetric positive definite. */
  readonly generalInverse: string;
  /** Advice that only a program can follow. */
  inCode(advice: string): string;
}

const LIBRARY_WORDING: Wording = {
  index: (i) => i,
  option: (name, value) =>
    value === undefined ? name : `{ ${name}: ${typeof value === 'string' ? `'${value}'` : value} }`,
  generalInverse: 'lu',
  inCode: (advice) => advice,
};

export type Phrase = (say: Wording) => string;

export function messageIn(say: Wording, error: unknown): string {
  return error instanceof PathSumError ? error.wordedBy(say) : messageOf(error);
}

/** What an elimination returns in place of its result when it has nothing to pivot on. */
export class FailedPivot {
  constructor(
    readonly variable: number,
    /** What the ring threw when it was asked for an inverse. */
    readonly cause?: unknown,
  ) {}
}

/** What an engine returns: its result, or the reason why the matrix has none. Only the public boundary throws that. */
export type OrRefusal<Result> = Result | PathSumError;

export function isRefusal(outcome: unknown): outcome is PathSumError {
  return outcome instanceof PathSumError;
}

export function orThrow<Result>(outcome: OrRefusal<Result>): Result {
  if (isRefusal(outcome)) throw outcome;
  return outcome;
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

export function invalidInput(message: Phrase | string): PathSumError {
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

/** The result of `action`. A refusal of its input is told with the name of that input. */
export function naming<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    if (!hasCode(cause, 'INVALID_INPUT')) throw cause;
    throw new PathSumError('INVALID_INPUT', `${name}: ${cause.message}`, { cause, indices: cause.indices });
  }
}
