import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  formatMatrixMarket,
  parseComplexMatrixMarket,
  parseMatrixMarket,
  SparseMatrix,
} from '../../src/index.js';
import { expectRefusal } from '../support/assertions.js';
import { expectRobust, savedForms } from '../support/files.js';
import { table } from '../support/models.js';

const file = (kind, body) => `%%MatrixMarket ${kind}\n${body.replaceAll('|', '\n')}\n`;

const REAL = [
  [
    file('matrix coordinate real general', '% é|2 3 3||1 1 1.5D+1|  2\t3 -.5|1 1 1e0'),
    [
      [16, 0, 0],
      [0, 0, -0.5],
    ],
  ],
  [
    file('MATRIX Coordinate Integer Symmetric', '2 2 2|1 2 3|2 2 4'),
    [
      [0, 3],
      [3, 4],
    ],
  ],
  [
    file('matrix coordinate pattern symmetric', '2 2 1|2 1'),
    [
      [0, 1],
      [1, 0],
    ],
  ],
  [
    file('matrix coordinate double skew-symmetric', '2 2 1|2 1 3'),
    [
      [0, -3],
      [3, 0],
    ],
  ],
  [
    file('matrix array real general', '2 2|1|2|3|4'),
    [
      [1, 3],
      [2, 4],
    ],
  ],
  [
    file('matrix array real symmetric', '2 2|1|2|3'),
    [
      [1, 2],
      [2, 3],
    ],
  ],
  [
    file('matrix array real skew-symmetric', '3 3|1|2|3'),
    [
      [0, -1, -2],
      [1, 0, -3],
      [2, 3, 0],
    ],
  ],
  [file('vector array real general', '2|5|6'), [[5], [6]]],
  [file('vector coordinate real general', '3 1|2 7'), [[0], [7], [0]]],
];
const HERMITIAN = file('matrix coordinate complex hermitian', '2 2 2|1 1 3 0|2 1 1 2');

test.each(REAL)('reads %j however it was saved', (text, expected) => {
  for (const form of [text, ...savedForms(text)])
    expect(parseMatrixMarket(form).to2DArray()).toEqual(expected);
});

test('complex files have their own reader, and round-trip', () => {
  expectRefusal(() => parseMatrixMarket(HERMITIAN), 'PARSE_ERROR', /parseComplexMatrixMarket/);
  const J = parseComplexMatrixMarket(formatMatrixMarket(parseComplexMatrixMarket(HERMITIAN)));
  expect(table(2, 2, (i, j) => Object.values(J.get(i, j)))).toEqual([
    [
      [3, 0],
      [1, -2],
    ],
    [
      [1, 2],
      [0, 0],
    ],
  ]);
});

test.each([
  ['2 2 2|1 1 1', /Line 3: the file ends after 1 of its 2/],
  ['2 2 1|1 1 1|2 2 1', /Line 4: there are more/],
  ['2 2 1|3 1 1', /Line 3: found "3"; write a row from 1 to 2/],
  ['2 2 1|1 1 1,5', /Line 3: found "1,5"/],
  ['2 2 1|1 1 0x10', /Line 3: found "0x10"/],
  ['2 2 1|1 1 1e999', /Line 3: .*finite/],
  ['2 2 1|1 1', /Line 3: the line ends early/],
  ['2 2 1|1 1 1 1', /Line 3: "1" is one value too many/],
  ['2 2 2|1 2 1|2 1 1', /Line 4: .*both \(1, 2\) and \(2, 1\)/],
  ['2 3 0', /Line 2: a 2×3 matrix/],
  ['9 9 99999999999|1 1 1', /Line 2: .*cannot fit/],
])('refuses %j with its line', (body, message) => {
  expectRefusal(
    () => parseMatrixMarket(file('matrix coordinate real symmetric', body)),
    'PARSE_ERROR',
    message,
  );
});

test('refuses an absurd size and a compressed file at once', () => {
  expectRefusal(
    () => parseMatrixMarket(file('matrix coordinate real general', '90000000 90000000 1|1 1 1')),
    'LIMIT_EXCEEDED',
  );
  expectRefusal(() => parseMatrixMarket(Uint8Array.of(0x1f, 0x8b, 8, 0)), 'PARSE_ERROR', /compressed/);
});

test('writing and reading keeps every bit', () => {
  const value = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((k) => k / 1000),
    fc.constantFrom(0, -0),
  );
  fc.assert(
    fc.property(fc.array(value, { minLength: 3, maxLength: 3 }), fc.boolean(), (values, symmetric) => {
      const matrix = SparseMatrix.fromTriplets({
        rows: 3,
        columns: 3,
        rowIndices: [0, 1, 2],
        columnIndices: [0, 0, 1],
        values,
        symmetric,
      });
      expect(parseMatrixMarket(formatMatrixMarket(matrix)).toTriplets()).toEqual(matrix.toTriplets());
    }),
  );
});

test('damaged files', () => {
  expectRobust(
    parseMatrixMarket,
    REAL.map(([text]) => text),
  );
  expectRobust(parseComplexMatrixMarket, [HERMITIAN, REAL[5][0]]);
});
