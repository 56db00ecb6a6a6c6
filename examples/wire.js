// The transmission of a square-lattice wire with hopping 1 between two clean leads: tr(Γ·G·Γ·G†), where G is the
// corner block of (E − H − Σ)⁻¹, Σ is the self-energy of a lead, and Γ = −2·Im Σ.
import { Matrix } from 'ml-matrix';
import { complexDenseRing as ring, pathSum, RingMatrix } from 'pathsum';

export function transmission(energy, width, length, potential = () => 0) {
  const sites = [...new Array(width).keys()];
  const square = (entry) => new Matrix(sites.map((i) => sites.map((j) => entry(i, j))));
  const real = (entry) => ({ re: square(entry), im: square(() => 0) });

  // Each standing wave across a lead is a channel, which is open where |x| < 1.
  const angle = (k) => ((k + 1) * Math.PI) / (width + 1);
  const waves = square((i, k) => Math.sqrt(2 / (width + 1)) * Math.sin((i + 1) * angle(k)));
  const overChannels = (f) =>
    waves.mmul(square((k, i) => f(energy / 2 + Math.cos(angle(k))) * waves.get(i, k)));
  const lead = {
    re: overChannels((x) => x - Math.sign(x) * Math.sqrt(Math.max(0, x * x - 1))),
    im: overChannels((x) => -Math.sqrt(Math.max(0, 1 - x * x))),
  };

  const slice = (s) => real((i, j) => (i === j ? energy - potential(s, i) : Number(Math.abs(i - j) === 1)));
  const diagonal = Array.from({ length }, (_, s) => slice(s));
  for (const end of [0, length - 1]) diagonal[end] = ring.add(diagonal[end], ring.neg(lead));
  const hops = new Array(length - 1).fill(ring.one(width));
  const J = RingMatrix.blockTridiagonal(ring, { diagonal, upper: hops, lower: hops });
  const { re, im } = pathSum(J).entry(length - 1, 0);
  const through = (part) => 4 * lead.im.mmul(part).mmul(lead.im).mmul(part.transpose()).trace();
  return through(re) + through(im);
}

// A clean wire passes each open channel whole.
console.log([-3.3, -1.1, 0.3].map((energy) => transmission(energy, 64, 50).toFixed(6)).join(' '));
