#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { invalidInput, messageOf, PathSumError, show } from '../errors.js';
import { explain } from './explain.js';
import { writeOutput } from './files.js';
import { fit } from './fit.js';
import { FLAGS, type Command, type Flags } from './flags.js';
import { HELP } from './help.js';
import { inspect } from './inspect.js';
import { marginals } from './marginals.js';
import { clearProgress } from './progress.js';

const commands = new Map<string, Command>(Object.entries({ marginals, inspect, explain, fit }));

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
    (flag) => !['output', 'format', 'base', ...command.flags].includes(flag),
  );
  if (stray) throw invalidInput(`${name} takes no --${stray}; see pathsum --help.`);
  return command.run(operands, flags);
}

function fail(error: unknown, note = ''): void {
  clearProgress();
  process.stderr.write(`pathsum: ${messageOf(error).replace(/\p{Cc}+/gu, ' ')}${note}\n`);
  process.exitCode = 1;
}

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || fail(error));
process.stderr.on('error', () => undefined);

let base: string | undefined;
try {
  const { values: flags, positionals } = parseArgs({ options: FLAGS, allowPositionals: true });
  base = flags.base;
  if (flags.help || positionals[0] === 'help') process.stdout.write(HELP);
  else {
    const text = run(positionals, flags);
    clearProgress();
    if (flags.output === undefined || flags.output === '-') process.stdout.write(text);
    else writeOutput(flags.output, text);
  }
} catch (error) {
  const namesIndices =
    error instanceof PathSumError && (error.indices.length > 0 || error.code === 'INVALID_PARTITION');
  fail(error, namesIndices && base === '1' ? ' (Indices in this message count from 0.)' : '');
}
