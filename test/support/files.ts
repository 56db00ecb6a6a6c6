import fc from 'fast-check';
import { expect } from 'vitest';
import { PathSumError } from '../../src/index.js';

/** One text as different programs save it. */
export const savedForms = (text) => [
  `\uFEFF${text}`,
  text.replaceAll('\n', '\r\n'),
  text.replaceAll('\n', '\r'),
  text.trimEnd(),
  `${text}\n\n`,
  Buffer.from(`\uFEFF${text}`),
  Buffer.from(`\uFEFF${text}`, 'utf16le'),
  Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  Buffer.from(text, 'utf16le'),
  new TextEncoder().encode(text).buffer,
];

const PIECES = [
  '',
  ' ',
  '\n',
  '"',
  ',',
  ';',
  '%',
  '-',
  '0',
  '1',
  '9',
  '.',
  'e999',
  '99999999999',
  'x',
  '\0',
  '\uFFFF',
];

/** Damaged text gives a value or a PathSumError, never another exception. */
export function expectRobust(parse, samples) {
  const edit = fc.tuple(fc.nat(300), fc.constantFrom(0, 1, 2, 9, 300), fc.constantFrom(...PIECES));
  fc.assert(
    fc.property(
      fc.constantFrom(...samples),
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      (sample, edits) => {
        const text = edits.reduce(
          (rest, [at, length, piece]) =>
            rest.slice(0, at % sample.length) + piece + rest.slice((at % sample.length) + length),
          sample,
        );
        try {
          expect(parse(text)).toBeTypeOf('object');
        } catch (error) {
          if (!(error instanceof PathSumError)) throw error;
          expect(error.message).toMatch(/^Line \d+: /);
        }
      },
    ),
    { numRuns: 25 * fc.readConfigureGlobal().numRuns },
  );
}
