import { expect, test } from 'vitest';
import {
  blockPathSum,
  checkRingLaws,
  complexDenseRing,
  complexRing,
  doubleDoubleDenseRing,
  doubleDoubleRing,
  lu,
  matrixRing,
  RingMatrix,
} from '../../../src/index.js';
import { expectClose, expectRefusal } from '../../support/assertions.js';
import { exactly, invertExactly, nearest } from '../../support/exact.js';
import { forAll, randomSource, range, settings, table } from '../../support/models.js';

const ring = doubleDoubleRing;
const valueOf = ({ hi, lo }) => exactly(hi).add(exactly(lo));
const errorOf = (found, expected) => Math.abs(nearest(valueOf(found).div(expected).sub(1)));

test('the laws hold', () => {
  const random = randomSource(2);
  const block = (shift, size = 1) => table(3, 3, (i, j) => (i === j ? shift : 0) + size * random());
  const check = (tested, draw, tolerance) =>
    expect(() => checkRingLaws(tested, { samples: range(4).map(draw), tolerance })).not.toThrow();
  check(ring, () => ring.inv(ring.of(3 + random())), 1e-29);
  check(complexDenseRing, () => complexDenseRing.copy({ re: block(3), im: block(0) }), 1e-12);
  check(
    doubleDoubleDenseRing,
    () => doubleDoubleDenseRing.copy({ hi: block(3), lo: block(0, 1e-17) }),
    1e-28,
  );
});

test('double-double has 30 digits at any scale', () =>
  forAll(settings(1), (_, random) => {
    const draw = (bits) => ring.mul(ring.inv(ring.of(random())), ring.of(2 ** Math.round(bits * random())));
    const [a, b] = [draw(900), draw(40)];
    const errors = [
      errorOf(ring.add(a, b), valueOf(a).add(valueOf(b))),
      errorOf(ring.mul(a, b), valueOf(a).mul(valueOf(b))),
      errorOf(ring.inv(a), valueOf(a).inverse()),
    ];
    expect(Math.max(...errors)).toBeLessThan(1e-30);
  }));

test('near the ends of the range it is right or refuses', () => {
  const third = ring.inv(ring.of(3));
  expect(errorOf(ring.mul(ring.of(1e308), third), exactly(1e308).div(3))).toBeLessThan(1e-30);
  expectRefusal(() => ring.mul(ring.of(1e308), ring.of(3)), 'LIMIT_EXCEEDED', /overflows/);
  expectRefusal(() => ring.mul(ring.of(1e-300), third), 'LIMIT_EXCEEDED', /32 digits/);
});

test.each([1, 2 ** 900, 2 ** -900])('a Hilbert matrix that doubles cannot invert, times %d', (unit) => {
  const rows = table(13, 13, (i, j) => 1 / (i + j + 1));
  const { inverse } = invertExactly(rows.map((row) => row.map(exactly)));
  const J = RingMatrix.fromRows(
    ring,
    rows.map((row) => row.map((value) => ring.of(unit * value))),
  );
  for (const diagonal of [lu(J).inverseDiagonal(), blockPathSum(J).diagonal()])
    expectClose(
      diagonal.map(({ hi }, i) => (hi * unit) / nearest(inverse[i][i])),
      new Array(13).fill(1),
      1e-13,
    );
});

test('complex blocks on the kernels are those of the scalars', () =>
  forAll(settings(20), ({ size }, random) => {
    const draw = (rows, columns) => table(rows, columns, () => ({ re: random(), im: random() }));
    const parts = (rows) => ({
      re: rows.map((row) => row.map(({ re }) => re)),
      im: rows.map((row) => row.map(({ im }) => im)),
    });
    const [a, b, c] = [draw(size, size), draw(size, 3), draw(2, size)];
    if (size > 1) a[0][0] = { re: 0, im: 0 };
    const scalars = matrixRing({ ...complexRing });
    const inverse = scalars.inv(a);
    const found = [
      complexDenseRing.mul(parts(c), parts(b)),
      ...complexDenseRing.divide(parts(a), parts(b), parts(c)),
    ];
    expectClose(
      found.map(({ re, im }) => [re, im]),
      [scalars.mul(c, b), inverse, scalars.mul(inverse, b), scalars.mul(c, inverse)].map((rows) =>
        Object.values(parts(rows)),
      ),
      1e-9,
    );
  }));
