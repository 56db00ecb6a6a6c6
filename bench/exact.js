import { determinant, rationalRing, RingMatrix } from 'pathsum';
import { agree, beside, ms, seconds, table } from './measure.js';
import { flintPeer } from './peers.js';
import { lattice, uniform } from './workloads.js';

/** The Laplacian of a square grid without its last vertex. Its determinant counts the spanning trees. */
function grounded(side) {
  const size = side * side - 1;
  return [
    size,
    [...lattice(side, side).entries()]
      .filter(([i, j]) => i < size && j < size)
      .map(([i, j, value]) => [i, j, Math.round(value)]),
  ];
}

const random = uniform();
const dense = Array.from({ length: 200 * 200 }, (_, k) => [
  Math.floor(k / 200),
  k % 200,
  Math.floor(199 * random()) - 99,
]);

const flint = flintPeer();
const row = table('Exact determinants, on one thread', ['matrix', 'digits', 'ms', 'FLINT', 'ratio']);
for (const [name, [size, entries]] of [
  ...[20, 30, 50].map((side) => [`${side}×${side} grid`, grounded(side)]),
  ['dense 200×200', [200, dense]],
]) {
  const J = RingMatrix.fromEntries(
    rationalRing,
    size,
    entries.map(([i, j, value]) => [i, j, rationalRing.of(value)]),
  );
  const { s, n } = determinant(J);
  const lines = entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${value}`);
  // FLINT takes minutes for the largest grid.
  const theirs =
    size < 1000
      ? flint?.(
          [
            '%%MatrixMarket matrix coordinate integer general',
            `${size} ${size} ${lines.length}`,
            ...lines,
          ].join('\n'),
        )
      : undefined;
  if (theirs) agree([Number((((s * n) % 999983n) + 999983n) % 999983n)], [theirs.checksum], 0);
  const time = seconds(() => determinant(J, { threads: 1 }));
  row(name, String(n).length, ms(time), ...beside(time, theirs?.seconds));
}
