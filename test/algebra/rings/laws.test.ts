import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import {
  checkRingLaws,
  complexRing,
  denseRing,
  dualRing,
  expressionRing,
  matrixRing,
  quaternionRing,
  rationalFunctionRing,
  rationalRing,
  realRing,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { randomSource, range, table } from '../../support/models.js';

const random = randomSource(2);
const fraction = () => rationalRing.of(`${Math.round(20 * random())}/7`);
const quaternion = () => ({ w: random(), x: random(), y: random(), z: random() });
const block = (size) => new Matrix(table(size, size, random));
const functions = rationalFunctionRing('x');
const linear = () => functions.add(functions.of(fraction()), functions.variable);
const symbol = () => expressionRing.symbol(`s${random()}`);

test.each([
  ['real', realRing, random],
  ['complex', complexRing, () => ({ re: random(), im: random() })],
  ['quaternion', quaternionRing, quaternion],
  ['rational', rationalRing, fraction],
  ['rational function', functions, () => functions.mul(linear(), functions.inv(linear()))],
  ['expression', expressionRing, () => expressionRing.add(symbol(), symbol())],
  ['dense', denseRing, () => block(9)],
  ['matrices of quaternions', matrixRing(quaternionRing), () => table(3, 3, quaternion)],
  ['matrices of dense blocks', matrixRing(denseRing, { entrySize: 2 }), () => table(2, 2, () => block(2))],
  [
    'nested matrices',
    matrixRing(matrixRing(rationalRing), { entrySize: 2 }),
    () => table(2, 2, () => table(2, 2, fraction)),
  ],
  ['dual', dualRing(realRing), () => ({ value: random(), derivative: random() })],
  ['dual blocks', dualRing(denseRing), () => ({ value: block(3), derivative: block(3) })],
])('the %s ring keeps the laws', (_, ring, sample) => {
  expect(() => checkRingLaws(ring, { samples: range(3).map(() => sample()) })).not.toThrow();
});

const blocks = matrixRing(realRing);
const samples = range(3).map(() => table(2, 2, random));

test.each([
  ['a + (−a) = 0', { neg: (a) => a }],
  [
    '(a·b)·c',
    { mul: (a, b) => (a === samples[0] && b === samples[1] ? blocks.mul(b, a) : blocks.mul(a, b)) },
  ],
  ['a·inv(a) = 1', { inv: (a) => blocks.neg(blocks.inv(a)) }],
  ['inv(0) throws', { inv: (a) => (blocks.isZero(a) ? a : blocks.inv(a)) }],
  ['mulAdd(null', { mulAdd: (c, a, b, sign) => blocks.mulAdd(c, b, a, sign) }],
  [
    'b·inv(a)',
    {
      divide: (a, b, c) => [
        blocks.inv(a),
        b && blocks.mul(blocks.inv(a), b),
        c && blocks.mul(blocks.inv(a), c),
      ],
    },
  ],
  ['isZero(a) only if', { isZero: (a) => a[0][0] !== 1 }],
])('a broken ring fails "%s"', (law, broken) => {
  expectRefusal(() => checkRingLaws({ ...blocks, ...broken }, { samples }), 'INVALID_INPUT', law);
});

test('an operation that changes its operand is named with it', () => {
  const ring = { ...denseRing, neg: (a) => a.neg() };
  const error = expectRefusal(
    () => checkRingLaws(ring, { samples: [block(2)] }),
    'INVALID_INPUT',
    /operand changed, a = samples\[0\]/,
  );
  expect(error.indices).toEqual([0]);
});

test('products keep their order', () => {
  const [i, j] = [
    { w: 0, x: 1, y: 0, z: 0 },
    { w: 0, x: 0, y: 1, z: 0 },
  ];
  expect([quaternionRing.mul(i, j).z, quaternionRing.mul(j, i).z]).toEqual([1, -1]);
  expect(matrixRing(quaternionRing).mul([[i]], [[j]])[0][0].z).toBe(1);
  const [a, b] = ['a', 'b'].map(expressionRing.symbol);
  expect(expressionRing.equals(expressionRing.mul(a, b), expressionRing.mul(b, a), 0)).toBe(false);
});

test('a nested matrix with no regular block is still inverted', () => {
  const [top, bottom] = [
    [
      [1, 0],
      [0, 0],
    ],
    [
      [0, 0],
      [0, 1],
    ],
  ];
  const swap = [
    [top, bottom],
    [bottom, top],
  ];
  expectClose(matrixRing(blocks).inv(swap), swap);
});

test('blocks that do not fit, or are singular up to rounding, are refused', () => {
  const tenths = table(3, 3, (i, j) => (3 * i + j + 1) / 10);
  expectRefusal(() => denseRing.inv(new Matrix(tenths)), 'NOT_INVERTIBLE');
  expectRefusal(() => blocks.inv(tenths), 'NOT_INVERTIBLE');
  expectRefusal(() => denseRing.mul(block(2), block(3)), 'INVALID_INPUT', /2×2 and 3×3/);
  expectRefusal(() => blocks.add(tenths, samples[0]), 'INVALID_INPUT', /3×3 and 2×2/);
  expectRefusal(() => rationalRing.of(NaN), 'INVALID_INPUT', /NaN/);
});

test('complex inverses survive extreme scales', () => {
  expectClose(Object.values(complexRing.inv({ re: 3e200, im: 4e200 })), [1.2e-201, -1.6e-201]);
});
