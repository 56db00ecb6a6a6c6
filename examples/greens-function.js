// The local density of states of a tight-binding strip, −Im G[v, v] / π with G = (E + iη − H)⁻¹. Each slice across
// the strip is one complex block, so the block graph is a chain.
import { complexRing, Partition, pathSum, RingMatrix } from 'pathsum';

const [WIDTH, LENGTH, BROADENING] = [4, 200, 0.1];
const SITES = WIDTH * LENGTH;

function* resolventEntries(energy) {
  const hop = { re: 1, im: 0 }; // H is −1 between neighbours
  for (let v = 0; v < SITES; v++) {
    yield [v, v, { re: energy, im: BROADENING }];
    if ((v + 1) % WIDTH > 0)
      yield* [
        [v, v + 1, hop],
        [v + 1, v, hop],
      ];
    if (v + WIDTH < SITES)
      yield* [
        [v, v + WIDTH, hop],
        [v + WIDTH, v, hop],
      ];
  }
}

/** The same from the standing waves of the strip, each broadened to a Lorentzian. */
function fromEigenstates(energy, along, across) {
  const waves = (count, site) =>
    Array.from({ length: count }, (_, k) => ((k + 1) * Math.PI) / (count + 1)).map((angle) => ({
      level: -2 * Math.cos(angle),
      weight: (2 * Math.sin(angle * (site + 1)) ** 2) / (count + 1),
    }));
  const terms = waves(LENGTH, along).flatMap((a) =>
    waves(WIDTH, across).map(
      (b) => (a.weight * b.weight) / ((energy - a.level - b.level) ** 2 + BROADENING ** 2),
    ),
  );
  return (BROADENING / Math.PI) * terms.reduce((sum, term) => sum + term);
}

console.log('energy  density at the edge, half way along');
for (let energy = -4; energy <= 4; energy += 0.25) {
  const blocks = RingMatrix.fromEntries(complexRing, SITES, resolventEntries(energy)).partition(
    Partition.uniform(SITES, WIDTH),
  );
  const density = -pathSum(blocks).entry(LENGTH / 2, LENGTH / 2)[0][0].im / Math.PI;
  if (!(Math.abs(density - fromEigenstates(energy, LENGTH / 2, 0)) < 1e-10))
    throw new Error('The eigenstates disagree.');
  console.log(
    `${energy.toFixed(2).padStart(6)}  ${density.toFixed(4)} ${'█'.repeat(Math.round(150 * density))}`,
  );
}
