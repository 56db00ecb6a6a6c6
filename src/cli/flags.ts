import { nativeBlas } from '../blas/native.js';
import { checkChoice } from '../core/arguments.js';
import { invalidInput, show, type Wording } from '../core/errors.js';
import { checkExecution, type ExecutionOptions } from '../core/execution.js';
import type { DecimalMark } from '../io/numerals.js';
import type { TableOptions } from '../io/table.js';
import { showProgress } from './progress.js';

const text = { type: 'string' } as const;

const plain = { type: 'boolean' } as const;

export const FLAGS = {
  help: { ...plain, short: 'h' },
  version: { ...plain, short: 'v' },
  output: { ...text, short: 'o' },
  format: text,
  base: text,
  threads: text,
  decimal: text,
  delimiter: text,
  header: text,
  'row-names': text,
  potential: text,
  'null-space': text,
  method: text,
  partition: text,
  'max-bytes': text,
  'max-states': text,
  limit: text,
  edges: text,
  columns: text,
  select: text,
  penalty: text,
  criterion: text,
  response: text,
  family: text,
  fixed: text,
  groups: text,
  offset: text,
  trials: text,
  graph: text,
  region: text,
  symmetrize: text,
  coordinates: text,
  slopes: text,
  exact: text,
  blas: text,
} as const;

export type Flags = Partial<Record<Exclude<keyof typeof FLAGS, 'help' | 'version'>, string>>;

/** Those that every command takes. */
const COMMON_FLAGS: readonly (keyof Flags)[] = [
  'output',
  'format',
  'base',
  'threads',
  'max-bytes',
  'blas',
  'decimal',
  'delimiter',
  'header',
  'row-names',
];

const SWITCHES = ['--header', '--row-names', '--symmetrize', '--exact', '--blas'];
const ANSWERS = new Map([
  ['yes', true],
  ['true', true],
  ['no', false],
  ['false', false],
]);

/** A switch may stand alone, after "no-", or before its answer. This gives each its answer. */
export function withAnswers(words: readonly string[]): string[] {
  return words.map((word, k) => {
    if (SWITCHES.includes(word) && !ANSWERS.has(words[k + 1]?.toLowerCase())) return `${word}=yes`;
    return word.startsWith('--no-') && SWITCHES.includes(`--${word.slice(5)}`)
      ? `--${word.slice(5)}=no`
      : word;
  });
}

export function switchOf(
  flags: Flags,
  name: 'header' | 'row-names' | 'symmetrize' | 'exact' | 'blas',
): boolean | undefined {
  const answer = flags[name]?.toLowerCase();
  return answer === undefined
    ? undefined
    : ANSWERS.get(checkChoice(answer, [...ANSWERS.keys()], `--${name}`));
}

export function countOf(
  flags: Flags,
  name: 'threads' | 'limit' | 'max-bytes' | 'max-states',
  least = 0,
): number | undefined {
  const word = flags[name];
  if (word === undefined) return undefined;
  if (/^\d+(e\d+)?$/.test(word) && Number(word) >= least) return Number(word);
  throw invalidInput(`--${name} is ${show(word)}; pass a whole number of at least ${least}.`);
}

/** The words of the command, for the library's messages. A flag that the subcommand does not take is not advised. */
export function wordingFor({ base }: Flags, command?: Command): Wording {
  return {
    index: (i) => (base === '1' ? i + 1 : i),
    option(name, value) {
      const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
      if (command && !takes(command, flag))
        return `${flag.replaceAll('-', ' ')} (in "pathsum ${flag === 'columns' ? 'fit' : 'marginals'}")`;
      return `--${value === false ? 'no-' : ''}${flag}${typeof value === 'string' ? ` ${value}` : ''}`;
    },
    generalInverse: '"pathsum inverse"',
    inCode: () => '',
  };
}

export interface Command {
  readonly operands: readonly string[];
  /** Besides those that every command takes. */
  readonly flags: readonly (keyof Flags)[];
  /** The text of the result. */
  run(operands: string[], flags: Flags): string | Promise<string>;
}

export function takes({ flags }: Command, flag: string): boolean {
  return [...COMMON_FLAGS, ...flags].includes(flag as keyof Flags);
}

export function baseOf({ base = '0' }: Flags): number {
  return Number(checkChoice(base, ['0', '1'], '--base'));
}

/** Endings that promise no format. */
const PLAIN_ENDINGS = ['txt', 'text', 'out', 'dat', 'data', 'log', 'tmp', 'new', 'old', 'bak'];

/** The format asked for, or that of the output's name, or else the first. */
export function formatOf<T extends string>({ format, output }: Flags, ...own: T[]): T | 'json' {
  const formats = [...own, 'json' as const];
  const ending = /\.([a-z]{2,8})$/i.exec(output ?? '')?.[1].toLowerCase();
  const implied = formats.find((name) => name === ending);
  if (format === undefined && ending && !implied && !PLAIN_ENDINGS.includes(ending))
    throw invalidInput(
      `This command cannot write .${ending}; use ${formats.map((name) => (name === 'text' ? '.txt' : `.${name}`)).join(' or ')}, or name a --format.`,
    );
  return checkChoice((format as T | undefined) ?? implied ?? own[0], formats, '--format');
}

export function tableOptionsOf(flags: Flags): TableOptions {
  const { decimal, delimiter } = flags;
  return {
    decimal:
      decimal === undefined
        ? undefined
        : checkChoice<DecimalMark>(decimal as DecimalMark, ['.', ','], '--decimal'),
    delimiter: delimiter === 'tab' || delimiter === '\\t' ? '\t' : delimiter,
    header: switchOf(flags, 'header'),
    rowNames: switchOf(flags, 'row-names'),
  };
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

export function executionOf(flags: Flags): ExecutionOptions {
  return checkExecution({
    maxBytes: countOf(flags, 'max-bytes'),
    threads: countOf(flags, 'threads', 1),
    blas: switchOf(flags, 'blas') ? nativeBlas() : undefined,
    onProgress: showProgress,
  });
}
