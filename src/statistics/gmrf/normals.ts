import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/** Four words from SplitMix64 (Steele, Lea and Flood), so that neighbouring seeds have nothing in common. */
function stateOf(seed: number): number[] {
  return [1n, 2n].flatMap((k) => {
    let z = BigInt.asUintN(64, BigInt(seed) + k * 0x9e3779b97f4a7c15n);
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    z ^= z >> 31n;
    return [z >> 32n, z].map((word) => Number(BigInt.asIntN(32, word)));
  });
}

/** Standard normal numbers, two at a time by Marsaglia's polar method. */
export function normals(seed: number): () => number {
  const generator = xoroshiro128plusFromState(stateOf(seed));
  let spare: number | undefined;
  return () => {
    const held = spare;
    spare = undefined;
    while (held === undefined) {
      const x = 2 * uniformFloat64(generator) - 1;
      const y = 2 * uniformFloat64(generator) - 1;
      const squared = x * x + y * y;
      if (squared >= 1 || squared === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(squared)) / squared);
      spare = y * factor;
      return x * factor;
    }
    return held;
  };
}
