import { expect, test } from 'vitest';
import { parseGraph } from '../../src/index.js';
import { expectRefusal } from '../support/assertions.js';
import { expectRobust, savedForms } from '../support/files.js';

const FILES = [
  ['4\n1 1 2\n2 2 1 3\n3 1 2\n4 0\n', '1234'],
  ['4\n3 0\n1 2 2 0\n0 1 1\n2 1 1\n', '0123'],
  ['4\n1 1\n2\n2 2\n1 3\n4 0\n\n3 1\n2\n', '1234'],
  ['4 # regions\n1 1 2 # the north\n2 2 1 3\n3 1 2\n4 0\n', '1234'],
  ['4\n1 1 2 2\n2 1 3 3 1\n2 4 0\n', '1234'],
  ['4\n1 1 2\n2 2 1 3\n3 1 2\n4 0\n1 1 1 2\n', '1234'],
  ['0 4 towns ID\n1 2 0.5\n2 1 0.5\n2 3 1.25\n3 2 1.25\n', '1234'],
  ['4\n1 2 1\n2 1 1\n2 3 1\n3 2 1\n', '1234'],
  ['0 4 some map ID\n9 1\nx\nx 2\n9 5\n5 1\nx\n7 0\n', '9x57'],
];

test.each(FILES)('reads %j however it was saved', (text, labels) => {
  for (const form of [text, ...savedForms(text)]) {
    const graph = parseGraph(form);
    expect([graph.size, graph.edges(), graph.labels]).toEqual([
      4,
      [
        [0, 1],
        [1, 2],
      ],
      [...labels],
    ]);
  }
});

test('a one-sided neighbour is refused unless symmetrized', () => {
  const text = '2\na 1 b\nb 0\n';
  expectRefusal(() => parseGraph(text), 'PARSE_ERROR', /Line 2: "a" lists "b".*symmetrize/);
  expect(parseGraph(text, { symmetrize: true }).neighbors(1)).toEqual([0]);
});

test.each([
  ['2\n1 1 2\n', /ends before region 2 of 2/],
  ['2\n1 1 3\n2 0\n', /Line 2: the neighbour "3"/],
  ['2\n1 0\n1 0\n', /Line 3: "1" has a second record/],
  ['3\n1 1 2 3\n2 1 1\n3 1 1\n', /Line 2: "1" does not list the 1 /],
  ['0 3 towns NAME\nAyr Troon 1\nTroon Ayr 1\n', /Line 1: 3 regions are announced/],
  ['1\n1 0\n2 0\n', /Line 3: there are more/],
])('refuses %j', (text, message) => expectRefusal(() => parseGraph(text), 'PARSE_ERROR', message));

test('damaged files', () =>
  expectRobust(
    parseGraph,
    FILES.map(([text]) => text),
  ));
