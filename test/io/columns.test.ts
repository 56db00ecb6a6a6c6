import { expect, test } from 'vitest';
import { parseColumns, parseTable } from '../../src/index.js';
import { expectRefusal } from '../support/assertions.js';

test('each column gets its kind, with its missing values', () => {
  expect(
    parseColumns(
      ';x;ok;day;site;zip\n0;1,5;WAHR;1970-01-03;None;01234\n1;#NV;no;1969-12-31T12:00;NA;98765\n2;<NA>;;NaT;B;\n',
    ),
  ).toEqual({
    x: [1.5, NaN, NaN],
    ok: [true, false, null],
    day: [2, -0.5, NaN],
    site: ['None', null, 'B'],
    zip: ['01234', '98765', null],
  });
});

test.each([
  ['x,y\n1,1\n2O,2\n3,3\n', /ine 3.*"2O"/],
  ['x,y\n2023-02-28,1\n2023-02-30,2\n', /ine 3.*no date/],
  ['g,x,y\na,1,5.5\nb,2,1.25\na,4,2\nb,8,3\n合計,15,11.75\n', /ine 6.*合計.*total/],
  ['g,x,y\na,1,5.5\nb,2,1.25\na,4,2\nb,8,3\nØ,3.75,2.94\n', /ine 6.*mean/],
  ['id,x\ns1,1\n# 2,5\ns3,2\n', /ine 3.*"# 2"/],
])(
  '%j is refused with its line',
  (text, message) => void expectRefusal(() => parseColumns(text), 'PARSE_ERROR', message),
);

test('a last row that is only by chance the mean is data', () => {
  expect(parseColumns('g,x\na,1\nb,3\na,1\nb,3\na,2\n').x).toHaveLength(5);
});

test('a first column of booleans is no column of row names', () => {
  expect(parseTable('on,x\nTRUE,1\nFALSE,2\n').data.to2DArray()).toEqual([
    [1, 1],
    [0, 2],
  ]);
});

test('one column of text has a header too', () => {
  expect(parseColumns('name\nann\nbob\n')).toEqual({ name: ['ann', 'bob'] });
});
