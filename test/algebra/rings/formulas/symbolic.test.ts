import katex from 'katex';
import { evaluate } from 'mathjs';
import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  denseRing,
  dualRing,
  expressionRing,
  matrixRing,
  Partition,
  pathSum,
  rationalFunctionRing,
  rationalRing,
  realRing,
  RingMatrix,
} from '../../../../src/index.js';
import { expectClose, expectRefusal } from '../../../support/assertions.js';
import {
  cycle5,
  denseInverse,
  dominantMatrix,
  forAll,
  membrane,
  membraneClosedForms,
  range,
  settings,
  table,
} from '../../../support/models.js';

const onK3 = (ring, L, E) =>
  pathSum(
    RingMatrix.fromRows(
      ring,
      table(3, 3, (i, j) => (i === j ? L : E)),
    ),
  );
const mapBlock = (rows, map) => rows.map((row) => row.map((x) => map(x)));

describe('exact fractions', () => {
  test.each([
    ['3/10', ['605/488', '-195/488', '45/488']],
    ['3/5', ['155/11', '-120/11', '45/11']],
  ])('the 5-cycle at r = %s', (r, expected) => {
    const sum = pathSum(
      RingMatrix.fromRows(rationalRing, cycle5(rationalRing.of(r), rationalRing.of(1), null)),
    );
    expect(range(3).map((i) => sum.entry(i, 0).toFraction())).toEqual(expected);
  });

  test('the membrane, in scalars and in blocks', () => {
    const J = RingMatrix.fromRows(rationalRing, mapBlock(membrane(1, 1).J, rationalRing.of));
    const block = pathSum(J.partition(Partition.uniform(9, 3))).entry(1, 0);
    expect(mapBlock(block, (x) => x.toFraction())).toEqual([
      ['9/56', '1/6', '1/8'],
      ['1/6', '1/6', '1/6'],
      ['1/8', '1/6', '9/56'],
    ]);
    expect(pathSum(J).entry(0, 0).toFraction()).toBe('17/56');
  });
});

describe('rational functions', () => {
  test("Example 1's formulas, in lowest terms", () => {
    const ring = rationalFunctionRing('r');
    const polynomial = (coefficients) =>
      coefficients.reduceRight((sum, c) => ring.add(ring.mul(sum, ring.variable), ring.of(c)), ring.of(0));
    const sum = pathSum(RingMatrix.fromRows(ring, cycle5(ring.variable, ring.of(1), null)));
    [
      [1, 0, -3, 0, 1],
      [0, -1, 0, 2, 1],
      [0, 0, 1, -1, -1],
    ].forEach((top, i) =>
      expect(sum.entry(i, 0)).toEqual(ring.mul(polynomial(top), ring.inv(polynomial([1, 0, -5, 0, 5, 2])))),
    );
    expect(String(sum.entry(0, 0))).toBe('(1 + r - r^2)/(1 + r - 3*r^2 - 2*r^3)');
    // The formula holds at r = 1, where the recursion in numbers stops.
    expect(sum.entry(0, 0).evaluate('1').toFraction()).toBe('-1/3');
    expectClose(sum.entry(1, 0).evaluate(0.6), -120 / 11, 1e-14);
    expectRefusal(() => sum.entry(0, 0).evaluate(-0.5), 'NOT_INVERTIBLE', /pole/);
  });

  test("the membrane's closed forms", () => {
    const ring = rationalFunctionRing('a');
    const { L, E } = membrane(0, 1);
    const shifted = L.map((row, i) =>
      row.map((x, j) => (i === j ? ring.add(ring.of(x), ring.variable) : ring.of(x))),
    );
    const sum = onK3(matrixRing(ring), shifted, mapBlock(E, ring.of));
    // Both sides have degree at most 4, so ten points make them the same function.
    for (const a of range(10).map((k) => k + 0.5))
      expectClose(
        [0, 1].map((p) => mapBlock(sum.entry(p, 0), (f) => f.evaluate(a))),
        membraneClosedForms(a, 1),
        1e-14,
      );
    expect(String(sum.entry(0, 0)[0][1])).toBe('-1/(3 - 8*a - a^2)');
  });
});

describe('derivatives equal −Σ·J′·Σ', () => {
  test('over scalars and over blocks', () =>
    forAll(settings(4), ({ size, density }, random) => {
      const J = new Matrix(dominantMatrix({ size: 2 * size, density }, random));
      const change = new Matrix(table(2 * size, 2 * size, random));
      const expected = denseInverse(J).mmul(change).mmul(denseInverse(J)).neg();
      const scalars = table(2 * size, 2 * size, (i, j) => ({
        value: J.get(i, j),
        derivative: change.get(i, j),
      }));
      const sum = pathSum(RingMatrix.fromRows(dualRing(realRing), scalars));
      expectClose(
        table(2 * size, 2 * size, (i, j) => sum.entry(i, j).derivative),
        expected,
      );

      const part = (matrix, p, q) => matrix.subMatrix(2 * p, 2 * p + 1, 2 * q, 2 * q + 1);
      const blocks = table(size, size, (p, q) => ({ value: part(J, p, q), derivative: part(change, p, q) }));
      expectClose(
        pathSum(RingMatrix.fromRows(dualRing(denseRing), blocks)).entry(size - 1, 0).derivative,
        part(expected, size - 1, 0),
      );
    }));
});

describe('expressions', () => {
  const [L, E] = ['L', 'E'].map(expressionRing.symbol);

  test('K3 gives the branched continued fraction, which evaluates to the closed forms', () => {
    const sum = onK3(expressionRing, L, E);
    expect(String(sum.entry(0, 0))).toMatch(/where g1 = \(L - E\*L\^-1\*E\)\^-1/);
    const blocks = membrane(2, 3);
    const values = { L: new Matrix(blocks.L), E: new Matrix(blocks.E) };
    expectClose(
      [0, 1].map((p) => sum.entry(p, 0).evaluate(denseRing, values)),
      membraneClosedForms(2, 3),
    );
    expect(katex.renderToString(sum.entry(1, 0).toLatex(), { displayMode: true, strict: true })).toContain(
      'katex',
    );
    expectRefusal(() => sum.entry(0, 0).evaluate(realRing, { L: 1 }), 'INVALID_INPUT', /"E"/);
  });

  test('the printed text, read as arithmetic, has the same value', () =>
    forAll(settings(4), (given, random) => {
      const J = dominantMatrix(given, random);
      const symbols = J.map((row, i) => row.map((x, j) => (x ? expressionRing.symbol(`a${i}${j}`) : null)));
      const [result, ...definitions] = String(
        pathSum(RingMatrix.fromRows(expressionRing, symbols)).entry(given.size - 1, 0),
      ).split('\n');
      const scope = Object.fromEntries(J.flatMap((row, i) => row.map((x, j) => [`a${i}${j}`, x])));
      const value = evaluate([...definitions.map((line) => line.replace('where', '')), result], scope).at(-1);
      expectClose(value, denseInverse(J).get(given.size - 1, 0), 1e-10, 1e-3);
    }));

  test('the text grows with the states, and a long chain does not overflow the stack', () => {
    const symbols = table(7, 7, (i, j) => expressionRing.symbol(`a${i}${j}`));
    const sum = pathSum(RingMatrix.fromRows(expressionRing, symbols));
    expect(String(sum.entry(1, 0)).length).toBeLessThan(15 * sum.stats.operations);
    const entries = range(20_000).flatMap((i) => [
      [i, i, L],
      ...(i
        ? [
            [i, i - 1, E],
            [i - 1, i, E],
          ]
        : []),
    ]);
    const deep = pathSum(RingMatrix.fromEntries(expressionRing, 20_000, entries)).entry(0, 0);
    expectClose(deep.evaluate(realRing, { L: 2.5, E: 1 }), 0.5);
    expect(String(deep).length).toBeLessThan(20 * 20_000);
  });

  test('names stay text', () => {
    const name = String.raw`}\href{x}{y} 5% a_b^c $&#~`;
    const html = katex.renderToString(expressionRing.inv(expressionRing.symbol(name)).toLatex(), {
      output: 'mathml',
    });
    expect(
      html
        .replace(/<annotation.*/s, '')
        .replace(/<[^>]*>/g, '')
        .replace('&amp;', '&')
        .replaceAll('\u00a0', ' '),
    ).toBe(`${name}−1`);
    const twice = expressionRing.add(expressionRing.symbol('g1'), L);
    expect(String(expressionRing.mul(twice, twice))).toBe('g2*g2\nwhere g2 = g1 + L');
  });
});
