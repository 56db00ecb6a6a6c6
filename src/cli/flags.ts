import { checkChoice } from '../arguments.js';
import { invalidInput, show } from '../errors.js';

const text = { type: 'string' } as const;

export const FLAGS = {
  help: { type: 'boolean', short: 'h' },
  output: { type: 'string', short: 'o' },
  format: text,
  base: text,
  decimal: text,
  potential: text,
  method: text,
  partition: text,
  limit: text,
  edges: text,
  columns: text,
} as const;

export type Flags = Partial<Record<Exclude<keyof typeof FLAGS, 'help'>, string>>;

export interface Command {
  readonly operands: readonly string[];
  /** Besides those that every command takes. */
  readonly flags: readonly (keyof Flags)[];
  /** The text of the result. */
  run(operands: string[], flags: Flags): string;
}

export function baseOf({ base = '0' }: Flags): number {
  return Number(checkChoice(base, ['0', '1'], '--base'));
}

/** The format asked for, or that of the output's name, or else `usual`. */
export function formatOf<T extends string>({ format, output }: Flags, usual: T): T | 'json' {
  return checkChoice<T | 'json'>(
    (format as T | undefined) ?? (output?.toLowerCase().endsWith('.json') ? 'json' : usual),
    [usual, 'json'],
    '--format',
  );
}

export function decimalOf({ decimal }: Flags): '.' | ',' | undefined {
  return decimal === undefined
    ? undefined
    : checkChoice<'.' | ','>(decimal as '.' | ',', ['.', ','], '--decimal');
}

/** An index in the user's base, or else a label, as an index from 0. */
export function indexOf(word: string, size: number, flags: Flags, labels?: readonly string[]): number {
  const base = baseOf(flags);
  const index = /^\d+$/.test(word) ? Number(word) - base : -1;
  const labelled = labels?.indexOf(word) ?? -1;
  const isIndex = index >= 0 && index < size;
  if (isIndex && labelled >= 0 && labelled !== index)
    throw invalidInput(
      `${show(word)} is both a label and the index of another variable; choose the --base that matches the labels, or rename them.`,
    );
  if (isIndex || labelled >= 0) return isIndex ? index : labelled;
  throw invalidInput(
    `There is no variable ${show(word)}; use ${labels ? 'a label or ' : ''}an index from ${base} to ${size - 1 + base}, or change --base.`,
  );
}
