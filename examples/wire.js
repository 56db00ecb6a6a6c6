// A square-lattice wire with hopping −1 between two clean leads, one block for each slice across it. With
// G = (E − H − Σ)⁻¹ and Γ = −2·Im Σ, the electrons from the left lead have the correlations G·Γ·Gᴴ.
import { Matrix } from 'ml-matrix';
import { complexDenseRing as ring, factorize, RingMatrix } from 'pathsum';

export function transport(energy, width, length, potential = () => 0) {
  const square = (entry) =>
    new Matrix(width, width).apply(function (i, j) {
      this.set(i, j, entry(i, j));
    });
  const real = (re) => ({ re, im: Matrix.zeros(width, width) });
  const at = (slice, block) => RingMatrix.fromEntries(ring, length, [[slice, slice, block]]);

  // Each standing wave across a lead is a channel, which is open where |x| < 1.
  const angle = (k) => ((k + 1) * Math.PI) / (width + 1);
  const waves = square((i, k) => Math.sqrt(2 / (width + 1)) * Math.sin((i + 1) * angle(k)));
  const overChannels = (f) =>
    waves.mmul(square((k, i) => f(energy / 2 + Math.cos(angle(k))) * waves.get(i, k)));
  const lead = {
    re: overChannels((x) => x - Math.sign(x) * Math.sqrt(Math.max(0, x * x - 1))),
    im: overChannels((x) => -Math.sqrt(Math.max(0, 1 - x * x))),
  };
  const broadening = Matrix.mul(lead.im, -2);

  const slice = (_, s) =>
    real(square((i, j) => (i === j ? energy - potential(s, i) : Number(Math.abs(i - j) === 1))));
  const hops = new Array(length - 1).fill(ring.one(width));
  const closed = RingMatrix.blockTridiagonal(ring, {
    diagonal: Array.from({ length }, slice),
    upper: hops,
    lower: hops,
  });
  const open = closed.subtract(at(0, lead)).subtract(at(length - 1, lead));
  const correlations = factorize(open).sandwich(at(0, real(broadening)));
  return {
    transmission: broadening.mmul(correlations.diagonal().at(-1).re).trace(),
    currents: hops.map((_, s) => 2 * correlations.get(s + 1, s).im.trace()),
  };
}

// A clean wire passes each open channel whole, and the same current crosses every slice.
const { transmission, currents } = transport(-1.1, 32, 50);
console.log(
  [transmission, Math.min(...currents), Math.max(...currents)].map((value) => value.toFixed(6)).join(' '),
);
