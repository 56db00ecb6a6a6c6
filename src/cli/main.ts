#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { invalidInput, messageIn, show } from '../core/errors.js';
import { type Command, executionOf, type Flags, FLAGS, takes, withAnswers, wordingFor } from './flags.js';
import { HELP } from './help.js';
import { writeOutput } from './output.js';
import { report, showStatus } from './progress.js';

// Each subcommand loads only its own part of the library.
const commands = new Map<string, () => Promise<Command>>([
  ['marginals', async () => (await import('./marginals.js')).marginals],
  ['inverse', async () => (await import('./inverse.js')).inverse],
  ['inspect', async () => (await import('./inspect.js')).inspect],
  ['explain', async () => (await import('./explain.js')).explain],
  ['fit', async () => (await import('./fit.js')).fit],
  ['latent', async () => (await import('./latent.js')).latent],
]);

/** Runs a command line, whose flags are parsed. */
function run([name, ...operands]: string[], flags: Flags, command?: Command): string | Promise<string> {
  if (!command)
    throw invalidInput(
      `${name ? `There is no command ${show(name)}` : 'A command is missing'}; see pathsum --help.`,
    );
  if (operands.length !== command.operands.length)
    throw invalidInput(`Call it as: pathsum ${name} ${command.operands.join(' ')}`);
  const stray = Object.keys(flags).find((flag) => !takes(command, flag));
  if (stray) throw invalidInput(`${name} takes no --${stray}; see pathsum --help.`);
  // A bad value of a common flag is refused even by a command that has no use for it.
  executionOf(flags);
  return command.run(operands, flags);
}

function fail(error: unknown, wording = wordingFor({})): void {
  report(`pathsum: ${messageIn(wording, error).replace(/\p{Cc}+/gu, ' ')}`);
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

  if (flags.help || positionals[0] === 'help') process.stdout.write(HELP);
  else if (flags.version) {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
      version: string;
    };
    process.stdout.write(`${version}\n`);
  } else {
    const command = await commands.get(positionals[0])?.();
    try {
      const text = await run(positionals, flags, command);
      showStatus('');
      writeOutput(flags.output ?? '-', text);
    } catch (error) {
      fail(error, wordingFor(flags, command));
    }
  }
} catch (error) {
  fail(error);
}
