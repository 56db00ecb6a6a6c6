import { invalidInput, show } from '../../core/errors.js';
import type { Packed } from '../dense/block.js';
import { addNumber } from '../dense/packed-algebra.js';
import { invertResidue } from '../kernels/numbers.js';
import type { Blocks } from './blocks.js';
import { packedBlocks } from './packed.js';
import { builtIn, type BuiltInMembers, noInverse, type Ring } from './ring.js';

/** The real product kernel is exact for the residues of a modulus under this. */
export const KERNEL_MODULI = 2 ** 23;

export function isPrime(n: number): boolean {
  if (n % 2 === 0) return n === 2;
  for (let d = 3; d * d <= n; d += 2) if (n % d === 0) return false;
  return n > 1;
}

/** Blocks on the real product kernel, for a prime under {@link KERNEL_MODULI}. */
function residueBlocks<T>(prime: number, fromNumber: (residue: number) => T): Blocks<T, Packed> {
  return packedBlocks<T>({
    format: -prime,
    read: (data, at) => fromNumber(data[at] < 0 ? data[at] + prime : data[at] + 0),
    add: (data, at, _gap, value) => addNumber(-prime, data, at, 0, Number(value), 0),
  });
}

/** The integers modulo a prime under {@link KERNEL_MODULI}, as plain numbers. */
export function primeField(prime: number): Ring<number> {
  return builtIn<Ring<number>>(
    { name: `the integers modulo ${prime}`, kernelBlocks: residueBlocks(prime, Number), nilpotency: 1 },
    {
      zero: () => 0,
      one: () => 1,
      add: (a, b) => (a + b) % prime,
      neg: (a) => (prime - a) % prime,
      mul: (a, b) => (a * b) % prime,
      inv: (a) => (invertResidue(a, prime) + prime) % prime,
      isZero: (a) => a === 0,
      commutative: true,
    },
  );
}

/**
 * The type of {@link modularRing}.
 * @category Rings
 */
export interface ModularRing extends Ring<bigint> {
  /** n */
  readonly modulus: bigint;
  /** The residue of a whole number or of its digits, from 0 to n − 1. */
  of(value: number | bigint | string): bigint;
}

/** Trial division up to here takes a fraction of a millisecond. An entry is seldom a multiple of a larger prime. */
const MAX_TRIAL_DIVISOR = 2 ** 12;

/** Coprime factors of n: the powers of its small primes, each with its exponent, and what is left. */
function coprimeFactorsOf(n: bigint): { factor: bigint; exponent?: number }[] {
  const factors = [];
  for (let prime = 2n; prime <= MAX_TRIAL_DIVISOR && prime * prime <= n; prime++) {
    let [factor, exponent] = [1n, 0];
    for (; n % prime === 0n; n /= prime) [factor, exponent] = [factor * prime, exponent + 1];
    if (exponent > 0) factors.push({ factor, exponent });
  }
  return n === 1n
    ? factors
    : [...factors, { factor: n, exponent: n < MAX_TRIAL_DIVISOR ** 2 ? 1 : undefined }];
}

function checkWhole(value: number | bigint | string, name: string): bigint {
  if (typeof value === 'string' && /^\s*[+-]?\d+\s*$/.test(value)) return BigInt(value);
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return BigInt(value);
  throw invalidInput(
    `${name} is ${show(value)}; pass a bigint, a whole number under 2⁵³, or digits as text.`,
  );
}

/**
 * The integers modulo any n from 2 up, prime or not. A matrix is inverted whenever its determinant has no factor in
 * common with n.
 *
 * @example
 * ```js
 * import { lu, modularRing, RingMatrix } from 'pathsum';
 *
 * const key = RingMatrix.fromRows(modularRing(26), [[2n, 13n], [13n, 2n]]);
 * lu(key).inverseDiagonal(); // → [20n, 20n]
 * ```
 * @category Rings
 */
export function modularRing(modulus: number | bigint): ModularRing {
  const n = checkWhole(modulus, 'The modulus');
  if (n < 2n) throw invalidInput(`The modulus is ${n}; pass one of at least 2.`);
  const reduce = (a: bigint) => ((a %= n) < 0n ? a + n : a);
  const of = (value: number | bigint | string) => reduce(checkWhole(value, 'The value'));
  function inv(a: bigint): bigint {
    let [remainder, next, coefficient, nextCoefficient] = [n, reduce(a), 0n, 1n];
    while (next !== 0n) {
      const quotient = remainder / next;
      [remainder, next] = [next, remainder - quotient * next];
      [coefficient, nextCoefficient] = [nextCoefficient, coefficient - quotient * nextCoefficient];
    }
    if (remainder !== 1n) throw noInverse(`${a} modulo ${n}`);
    return reduce(coefficient);
  }
  const factors = coprimeFactorsOf(n);
  const partOf = ({ factor }: { factor: bigint }) => {
    const ring = modularRing(factor);
    return { ring, unit: reduce((n / factor) * ring.inv(n / factor)) };
  };
  const members: BuiltInMembers<bigint> = {
    name: `modularRing(${n})`,
    origin: [modularRing, n],
    kernelBlocks: n < KERNEL_MODULI && isPrime(Number(n)) ? residueBlocks(Number(n), BigInt) : undefined,
    nilpotency: factors.length === 1 ? factors[0].exponent : undefined,
    coprimeParts: () => (factors.length > 1 ? factors.map(partOf) : undefined),
    fractions: {
      split: (a) => [a, 1n],
      join: (top, bottom) => reduce(reduce(top) * inv(bottom)),
      doGrow: false,
    },
  };
  return builtIn<ModularRing>(members, {
    modulus: n,
    of,
    zero: () => 0n,
    one: () => 1n,
    add: (a, b) => (a + b) % n,
    neg: (a) => (n - a) % n,
    mul: (a, b) => (a * b) % n,
    inv,
    isZero: (a) => a === 0n,
    copy: of,
    mulAdd: (c, a, b, sign) => reduce(sign > 0 ? (c ?? 0n) + a * b : (c ?? 0n) - a * b),
    commutative: true,
  });
}
