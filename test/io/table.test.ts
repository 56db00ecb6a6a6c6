import { expect, test } from 'vitest';
import { parseCsvMatrix, parseTable } from '../../src/index.js';
import { expectRefusal } from '../support/assertions.js';
import { expectRobust, savedForms } from '../support/files.js';

const FILES = {
  plain: 'a,b é\n1.5,2\n-3,4000\n',
  quoted: '"a", "b é"\n"1.5", 2\n-3,"4,000"\n',
  R: '"","a","b é"\n"1",1.5,2\n"2",-3,4e3\n',
  'write.table': '"a" "b é"\n"x" 1.5 2\n"y" -3 4000\n',
  pandas: ',a,b é\n0,1.5,2\n1,-3,4000\n',
  'named rows': 'who\ta\tb é\nx\t1.5\t2\ny\t-3\t4000\n',
  'decimal commas': 'a;b é\n1,5;2\n−3;4.000,0\n',
  'a title and empty rows': 'Results 2024\n\na,b é\n1.5,2\n,\n\n-3,4000\n',
  'a padded title and empty columns': 'Results;;\n;;\na;b é;\n1,5;2;\n-3;4000;\n',
  'a declared delimiter': 'sep=|\na|b é\n1.5|2\n-3|4000\n',
};

test.each(Object.entries(FILES))('reads %s however it was saved', (_, text) => {
  for (const form of [text, ...savedForms(text)]) {
    const { columns, data } = parseTable(form);
    expect([columns, data.to2DArray()]).toEqual([
      ['a', 'b é'],
      [
        [1.5, 2],
        [-3, 4000],
      ],
    ]);
  }
});

test('reads Windows-1252, row names, chosen columns and missing values', () => {
  expect(parseTable(Buffer.from('\x80 caf\xe9,b\n1,2\n', 'latin1')).columns).toEqual(['€ café', 'b']);
  const stray = Buffer.concat([Buffer.from('größe,b'), Buffer.of(0xff), Buffer.from('\n1,2\n')]);
  expect(parseTable(stray).columns[0]).toBe('größe');
  expect(parseTable(FILES['named rows']).rowNames).toEqual(['x', 'y']);
  expect(parseTable('a,b,c\n1,x,NA\n', { columns: ['c', 'a'], allowMissing: true }).data.to2DArray()).toEqual(
    [[NaN, 1]],
  );
  expect(parseTable('a\n1.5\n2\n').data.to2DArray()).toEqual([[1.5], [2]]);
});

test.each([
  ['a,b\n1,2\n3,NA\n', /Line 3: column "b" has a missing value/],
  ['a,b\n1,\n3,4\n', /Line 2: column "b" has a missing value/],
  ['a,b\n1,x\n3,4\n', /Line 2: column "b" has "x"/],
  ['a,b\n1,2\n3\n', /Line 3: there are 1 cells/],
  ['a,a\n1,2\n', /two columns are named "a"/],
  ['1,2\n3,4\n', /header/],
  ['a\tb\n1,234\t5\n', /"1,234" may have a decimal mark/],
  ['a;b\n1.5;2\n1,5;2\n', /Line 3: column "a" has "1,5"/],
  ['a\n1,5\n2,5\n', /decimal mark or a delimiter/],
  ['a,b\n"1,2\n', /Line 2: a quote/],
  ['a,b\n', /no rows/],
  [',a\nx,1\ny,2\nTotal,3\n', /Line 4: .*total/],
])('refuses %j', (text, message) => expectRefusal(() => parseTable(text), 'PARSE_ERROR', message));

test.each([
  ['2,-1\n-1,3\n', undefined],
  ['  2.0e+00  -1.0e+00\n -1.0e+00   3.0e+00\n', undefined],
  ['p,q\n2,-1\n-1,3\n', ['p', 'q']],
  ['p,2,-1\nq,-1,3\n', ['p', 'q']],
  [',p,q\np,2,-1\nq,-1,3\n', ['p', 'q']],
  [',0,1\n0,2,-1\n1,-1,3\n', ['0', '1']],
])('reads the matrix %j', (text, expected) => {
  const { matrix, labels } = parseCsvMatrix(text);
  expect([matrix.to2DArray(), labels]).toEqual([
    [
      [2, -1],
      [-1, 3],
    ],
    expected,
  ]);
});

test('a matrix whose rows and columns differ in order, or whose corner is missing, is refused', () => {
  expectRefusal(() => parseCsvMatrix(',p,q\nq,1,2\np,3,4\n'), 'PARSE_ERROR', /one order/);
  expectRefusal(() => parseCsvMatrix(',-1,0\n-1,2,1\n0,1,2\n'), 'PARSE_ERROR', /Line 1: .*missing/);
});

test('damaged files', () => {
  expectRobust(parseTable, Object.values(FILES));
  expectRobust(parseCsvMatrix, Object.values(FILES));
});
