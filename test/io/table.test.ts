import { spawnSync } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';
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
  savetxt: '# made by a script\n# a,b é\n1.5e+00,2.0e+00\n-3.0e+00,4.0e+03 # the last\n# a footer\n',
  'a comment above a header': '#run 7\na,b é\n1.5,2\n# left out: 9,9\n-3,4000\n',
  'codes in quotes': '"fips","a","b é"\n"01001",1.5,2\n"01003",-3,4000\n',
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
  ['share,b\n5%,2\n6%,4\n', /Line 2: column "share" has "5%".*rowNames/],
  ['cost,b\n$5,2\n"$1,600",4\n', /Line 2: column "cost" has "\$5"/],
  ['mass,b\n5 kg,2\n7 kg,4\n', /Line 2: column "mass" has "5 kg"/],
  ['a,b\n1,200.5,2\n3,400.5,4\n', /Line 2: .*"1,200.5" may be one number/],
  ['a,b\n1,2\n#DIV/0!,4\n', /Line 3: column "a" has "#DIV/],
  [',a\nx,1\ny,2\nTotal,3\n', /Line 4: .*total/],
])('refuses %j', (text, message) => expectRefusal(() => parseTable(text), 'PARSE_ERROR', message));

test.each([
  ['2,-1\n-1,3\n', undefined],
  ['  2.0e+00  -1.0e+00\n -1.0e+00   3.0e+00\n', undefined],
  ['p,q\n2,-1\n-1,3\n', ['p', 'q']],
  ['p,2,-1\nq,-1,3\n', ['p', 'q']],
  [',p,q\np,2,-1\nq,-1,3\n', ['p', 'q']],
  ['"","30","10"\n"30",2,-1\n"10",-1,3\n', ['30', '10']],
  [',30,10\n30,2,-1\n10,-1,3\n', ['30', '10']],
  ['"101" "102"\n"101" 2 -1\n"102" -1 3\n', ['101', '102']],
  ['"101","102"\n2,-1\n-1,3\n', ['101', '102']],
  ['"","X30","X10"\n"30",2,-1\n"10",-1,3\n', ['30', '10']],
  ['"","2","3"\n"1",2,-1\n"2",-1,3\n', ['2', '3']],
  ['# p q\n2 -1\n-1 3\n', ['p', 'q']],
  ['# the precision matrix\n2 -1\n-1 3\n', undefined],
  ['"p, r", "q \\"s\\""\n2, -1\n-1, 3\n', ['p, r', 'q "s"']],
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
  for (const text of [
    ',p,q\nq,1,2\np,3,4\n',
    ',10,20\n20,2,1\n10,1,2\n',
    ',2,1\n1,2,1\n2,1,2\n',
    ',X7,X9\n9,2,1\n7,1,2\n',
  ])
    expectRefusal(() => parseCsvMatrix(text), 'PARSE_ERROR', /one order/);
  expectRefusal(() => parseCsvMatrix(',-1,0\n-1,2,1\n0,1,2\n'), 'PARSE_ERROR', /Line 1: .*missing/);
});

test('damaged files', () => {
  expectRobust(parseTable, Object.values(FILES));
  expectRobust(parseCsvMatrix, Object.values(FILES));
});

test('options settle what a file leaves open', () => {
  const rowsOf = (text, options) => parseTable(text, options).data.to2DArray();
  expect(rowsOf('h\n1,5\n2\n0,25\n', { decimal: ',' })).toEqual([[1.5], [2], [0.25]]);
  expect(rowsOf('1,5\n0,25\n', { decimal: ',', header: false })).toEqual([[1.5], [0.25]]);
  expect(rowsOf('a,b\n1,5\n', { decimal: ',' })).toEqual([[1, 5]]);
  expect(rowsOf('a,1,,\nb,1,2,3\n', { header: false, allowMissing: true })).toEqual([
    [1, NaN, NaN],
    [1, 2, 3],
  ]);
  expect(rowsOf('share,b\n5%,2\n', { rowNames: true })).toEqual([[2]]);
  expect(rowsOf('"id","b"\n"7",2\n', { rowNames: false })).toEqual([[7, 2]]);
});

test('a tall table keeps its numbers when it is cloned or compared', () => {
  const [one, same, other] = [1, 1, 3].map(
    (last) => parseTable(`a,b\n${'1,2\n'.repeat(20_000)}${last},2\n`).data,
  );
  for (const pass of [(matrix) => matrix, structuredClone]) {
    expect(isDeepStrictEqual(pass(one), pass(same))).toBe(true);
    expect(isDeepStrictEqual(pass(one), pass(other))).toBe(false);
  }
  expect(one).not.toEqual(other);
});

test('a tall table is a matrix like any other', () => {
  const { data } = parseTable(`a,b\n${'1,2\n'.repeat(20_000)}`);
  expect([data.set(5, 1, 7).sum(), data.clone().get(5, 1)]).toEqual([60_005, 7]);
  expect([data.removeRow(0).rows, data.get(4, 1), data.addColumn(data.getColumn(1)).get(4, 2)]).toEqual([
    19_999, 7, 7,
  ]);
});

test('four million rows fit in a heap of 512 MiB', () => {
  const script = `import { parseTable } from 'pathsum';
    const row = '0.123456789,-12345.6789\\r\\n';
    console.log(parseTable(Buffer.concat([Buffer.from('a,b\\r\\n'), Buffer.alloc(4e6 * row.length, row)])).data.rows);`;
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=512', '--input-type=module', '-e', script],
    { encoding: 'utf8' },
  );
  expect(stdout, stderr).toContain('4000000');
});

test('limits', () => {
  expectRefusal(() => parseTable(new Uint8Array(500 * 2 ** 20 + 1)), 'LIMIT_EXCEEDED', /500 MiB/);
  expect(parseCsvMatrix(`1${',1'.repeat(999_999)}`).matrix.columns).toBe(1e6);
  expectRefusal(() => parseCsvMatrix(`1${',1'.repeat(1e6)}`), 'LIMIT_EXCEEDED', /cells/);
});
