import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseEdges } from '../../src/cli/edges.js';
import {
  parseComplexMatrixMarket,
  parseCsvMatrix,
  parseGraph,
  parseMatrixMarket,
  parseTable,
  PathSumError,
  rationalRing,
} from '../../src/index.js';
import { expectRefusal } from '../support/assertions.js';

const asText = (input) => (typeof input === 'string' ? input : new TextDecoder().decode(input));
const PARSERS = Object.entries({
  parseTable,
  parseCsvMatrix,
  parseGraph,
  parseMatrixMarket,
  parseComplexMatrixMarket,
  edges: (input) => parseEdges(asText(input), ['a', 'b'], {}),
  fractions: (input) => rationalRing.of(asText(input)),
});
const BANNER = '%%MatrixMarket matrix coordinate unsigned-integer general\n';
const WORDS = [
  ...'0123 \n\r\t,;"\\#%.-/(e$ab',
  '',
  '1e999',
  '99999999999',
  'sep=',
  'NA',
  '\uFEFF',
  '\uD800',
  BANNER,
];

function expectValueOrRefusal(parse, input) {
  try {
    expect(parse(input)).toBeTypeOf('object');
  } catch (error) {
    if (!(error instanceof PathSumError)) throw error;
  }
}

test.each(PARSERS)('%s gives a value or a refusal for any input', (_, parse) => {
  const soup = fc
    .array(fc.constantFrom(...WORDS), { maxLength: 40, size: 'max' })
    .map((words) => words.join(''));
  fc.assert(
    fc.property(
      fc.oneof(
        fc.uint8Array({ size: 'medium' }),
        soup,
        soup.map((text) => BANNER + text),
      ),
      (input) => expectValueOrRefusal(parse, input),
    ),
    { numRuns: 30 * fc.readConfigureGlobal().numRuns },
  );
});

// A pattern that backtracks would not come to an end on these.
test.each(PARSERS)('%s gets through long runs of one piece', (_, parse) => {
  for (const piece of ['1', ' ', '"', '#', '\n', '\r', '1,', ',', '1 ', '111,', '\\"', '#\n', '1.', ' #'])
    for (const head of ['', 'a;b\n1;', `${BANNER}1 1 1\n`])
      expectValueOrRefusal(parse, `${head}${piece.repeat(100_000)}x`);
});

test('unsigned integers, and fractions from text', () => {
  expect(parseMatrixMarket(`${BANNER}1 1 1\n1 1 2\n`).get(0, 0)).toBe(2);
  expectRefusal(() => parseMatrixMarket(`${BANNER}1 1 1\n1 1 -2\n`), 'PARSE_ERROR', /Line 3: found "-2"/);
  expect(rationalRing.of('1e-3').toFraction()).toBe('1/1000');
  expectRefusal(() => rationalRing.of('-'), 'INVALID_INPUT');
});
