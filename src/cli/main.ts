#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { invalidInput, messageIn, show } from '../core/errors.js';
import { explain } from './explain.js';
import { fit } from './fit.js';
import {
  type Command,
  COMMON_FLAGS,
  executionOf,
  type Flags,
  FLAGS,
  withAnswers,
  wordingFor,
} from './flags.js';
import { HELP } from './help.js';
import { inspect } from './inspect.js';
import { inverse } from './inverse.js';
import { latent } from './latent.js';
import { marginals } from './marginals.js';
import { writeOutput } from './output.js';
import { clearProgress } from './progress.js';

const commands = new Map<string, Command>(
  Object.entries({ marginals, inverse, inspect, explain, fit, latent }),
);

/** Runs a command line, whose flags are parsed. */
function run([name, ...operands]: string[], flags: Flags): string {
  const command = commands.get(name);
  if (!command)
    throw invalidInput(
      `${name ? `There is no command ${show(name)}` : 'A command is missing'}; see pathsum --help.`,
    );
  if (operands.length !== command.operands.length)
    throw invalidInput(`Call it as: pathsum ${name} ${command.operands.join(' ')}`);
  const stray = Object.keys(flags).find(
    (flag) => ![...COMMON_FLAGS, ...command.flags].includes(flag as keyof Flags),
  );
  if (stray) throw invalidInput(`${name} takes no --${stray}; see pathsum --help.`);
  // A bad value of a common flag is refused even by a command that has no use for it.
  executionOf(flags);
  return command.run(operands, flags);
}

let given: Flags = {};

function fail(error: unknown): void {
  clearProgress();
  process.stderr.write(`pathsum: ${messageIn(wordingFor(given), error).replace(/\p{Cc}+/gu, ' ')}\n`);
  process.exitCode = 1;
}

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || fail(error));
process.stderr.on('error', () => undefined);

try {
  const { values: flags, positionals } = parseArgs({
    args: withAnswers(process.argv.slice(2)),
    options: FLAGS,
    allowPositionals: true,
  });
  given = flags;
  if (flags.help || positionals[0] === 'help') process.stdout.write(HELP);
  else if (flags.version) {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
      version: string;
    };
    process.stdout.write(`${version}\n`);
  } else {
    const text = run(positionals, flags);
    clearProgress();
    writeOutput(flags.output ?? '-', text);
  }
} catch (error) {
  fail(error);
}
