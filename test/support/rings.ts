import { complexRing, denseRing, doubleDoubleRing, quaternionRing, rationalRing } from '../../src/index.js';
import { range, table } from './models.js';

export const modulo101 = {
  zero: () => 0,
  one: () => 1,
  add: (a, b) => (a + b) % 101,
  neg: (a) => (101 - a) % 101,
  mul: (a, b) => (a * b) % 101,
  inv(a) {
    if (a === 0) throw new Error('0 has no inverse');
    return range(101).find((b) => (a * b) % 101 === 1);
  },
  isZero: (a) => a === 0,
};

/** Rings, each with a way to draw an element near `centre`, and to read its numbers. */
export const RINGS = [
  [
    'complex',
    complexRing,
    (centre, random) => ({ re: centre + random(), im: random() }),
    ({ re, im }) => [re, im],
  ],
  [
    'double-double',
    doubleDoubleRing,
    (centre, random) => doubleDoubleRing.of(centre + random()),
    ({ hi }) => hi,
  ],
  [
    'quaternion',
    quaternionRing,
    (centre, random) => ({ w: centre + random(), x: random(), y: random(), z: random() }),
    (q) => [q.w, q.x, q.y, q.z],
  ],
  [
    'dense',
    denseRing,
    (centre, random) => table(2, 2, (i, j) => (i === j ? centre : 0) + random()),
    (block) => block,
  ],
  [
    'rational',
    rationalRing,
    (centre, random) => rationalRing.of(10 * centre + Math.round(9 * random())),
    (x) => x.valueOf(),
  ],
];

/** Rows with one-way edges and a dominant diagonal, so that every submatrix is regular. */
export const dominantRows = ({ size, density }, draw, random) =>
  table(size, size, (i, j) =>
    i === j ? draw(3 * size, random) : Math.abs(random()) < density ? draw(0, random) : null,
  );
