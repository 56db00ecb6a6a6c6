// Exact results by the Chinese remainder theorem. Each row of J is scaled to whole numbers, which gives A = L·J, and lu
// eliminates A modulo many primes on one analysis. Both det A and det A · A⁻¹ are whole numbers under Hadamard's bound,
// so once the product of the primes is over twice that bound, their residues determine them with certainty.
import { checkBytes } from '../../core/arguments.js';
import { orThrow, PathSumError } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';
import { Meter, type Progress } from '../../core/progress.js';
import { type Adjacency, neighborsOf, owners, search } from '../graph/adjacency.js';
import { invertResidue } from '../kernels/numbers.js';
import { Determinant } from '../numerics/determinant.js';
import {
  type Entries,
  type Factor,
  inverseOn,
  patternOfSelection,
  type Selection,
} from '../numerics/factor.js';
import { type Scales, unitScales } from '../numerics/scaling.js';
import { singular } from '../numerics/singularity.js';
import { ANY_PIVOT } from '../rings/blocks.js';
import { tryInverse } from '../rings/elimination.js';
import { isPrime, KERNEL_MODULI, primeField } from '../rings/modular.js';
import { resolve } from '../rings/resolved.js';
import type { BuiltInMembers } from '../rings/ring.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { vectorOf } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';
import { type LuAnalysis, plannedEntries } from './analysis.js';
import { eliminateLu } from './driver.js';
import { SparseLu } from './factor.js';

type Fractions<T> = NonNullable<BuiltInMembers<T>['fractions']>;

/** The factors modulo the primes are kept for later calls while they take no more than this, or `maxBytes`. */
const KEPT_BYTES = 2 ** 27;
/** The primes under 2²³ multiply to some twelve million bits. Work on numbers of a tenth of that would take days. */
const MAX_BITS = 2 ** 20;

function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

/** An upper bound on log₂ of a whole number that is not negative. */
function bitsOf(n: bigint): number {
  const shift = Math.max(0, 4 * n.toString(16).length - 52);
  return shift + Math.log2(Number(n >> BigInt(shift)) + (shift ? 1 : 0) || 1);
}

/** Some fractions as whole numbers over their least common denominator. */
function overCommonDenominator(fractions: [bigint, bigint][]) {
  const denominator = fractions.reduce((lcm, [, d]) => (lcm % d === 0n ? lcm : (lcm / gcd(lcm, d)) * d), 1n);
  return { denominator, numerators: fractions.map(([n, d]) => n * (denominator / d)) };
}

/** A function that gives the residues of some whole numbers. Those that fit in a double are reduced as doubles. */
function residuesOf(integers: readonly bigint[]): (prime: number) => number[] {
  const small = integers.map(Number);
  return (prime) =>
    small.map((x, k) =>
      (x = Number.isSafeInteger(x) ? x % prime : Number(integers[k] % BigInt(prime))) < 0 ? x + prime : x + 0,
    );
}

/** A factorization of A modulo a prime that does not divide det A. */
interface Image {
  readonly prime: number;
  readonly determinant: number;
  readonly factor: SparseLu<number>;
}

export class MultimodularLu<T> implements Factor<T> {
  readonly isDefinite = false;
  readonly isStable = true;
  readonly scales: Scales;
  /** The diagonal of L. */
  readonly #multipliers: bigint[] = [];
  readonly #residues: (prime: number) => number[];
  /** log₂ of Hadamard's bound. It holds for every minor of A too, since no row is shorter than 1. */
  readonly #bits: number;
  readonly #kept: Image[] = [];
  #determinant?: bigint;

  constructor(
    readonly matrix: CompressedRows<T>,
    private readonly fractions: Fractions<T>,
    readonly analysis: LuAnalysis,
    private readonly options: ExecutionOptions,
  ) {
    const { size, pattern, values } = matrix;
    const integers: bigint[] = [];
    const [inRow, inColumn] = [new Array<bigint>(size).fill(0n), new Array<bigint>(size).fill(0n)];
    for (let i = 0; i < size; i++) {
      const row = overCommonDenominator(
        Array.from(neighborsOf(pattern, i), (_, k) => fractions.split(values.get(pattern.start[i] + k) as T)),
      );
      this.#multipliers.push(row.denominator);
      for (const value of row.numerators) {
        inRow[i] += value * value;
        inColumn[pattern.neighbors[integers.push(value) - 1]] += value * value;
      }
    }
    this.#bits = Math.min(
      ...[inRow, inColumn].map((squares) => squares.reduce((sum, square) => sum + bitsOf(square) / 2, 0)),
    );
    this.#residues = residuesOf(integers);
    this.scales = unitScales(size);
  }

  /** The factor modulo the first good prime. It proves the matrix nonsingular, and shows the size of every other. */
  get #first(): SparseLu<number> {
    return (this.#kept[0] ?? orThrow(this.#images().next().value)).factor;
  }

  /** The refusal for a matrix whose determinant is zero as a whole number. */
  findSingularity(): PathSumError | undefined {
    const first = this.#images().next();
    return first.done ? first.value : undefined;
  }

  /** The refusal for a determinant that is not zero, but has no inverse in the ring. */
  findZeroDivisor(): PathSumError | undefined {
    const { ring } = this.matrix;
    if (this.fractions.doGrow || tryInverse(ring, this.determinant().value()).inverse !== undefined)
      return undefined;
    const message = `The matrix is singular: its determinant has no inverse in ${ring.name}. Use another modulus.`;
    return new PathSumError('NOT_INVERTIBLE', message, { reason: 'singular' });
  }

  get counts(): SparseLu<number>['counts'] {
    return this.#first.counts;
  }

  get worthInSolves(): number {
    return 0;
  }

  /** The images in the order of their primes. J is singular only once the primes that divide det A pass the bound. */
  *#images(): Generator<Image, PathSumError> {
    yield* this.#kept.slice();
    const { matrix, analysis, options } = this;
    const room =
      Math.min(KEPT_BYTES, options.maxBytes ?? Infinity) /
      (8 * plannedEntries(analysis.plan) + 1000 * analysis.count);
    for (let prime = (this.#kept.at(-1)?.prime ?? KERNEL_MODULI) - 1, badBits = 0; ; prime--) {
      if (!isPrime(prime)) continue;
      const image = matrix.withValues(vectorOf(resolve(primeField(prime)), this.#residues(prime)));
      const parts = eliminateLu(
        image,
        this.scales,
        analysis,
        { ...options, onProgress: undefined },
        ANY_PIVOT,
      );
      if (parts.tree.failure) {
        if ((badBits += Math.log2(prime)) > this.#bits + 1) return singular(matrix.ring, parts.tree.failure);
        this.#checkBits(this.#bits);
        continue;
      }
      const factor = new SparseLu(parts);
      const found = { prime, factor, determinant: factor.determinant().value() };
      if (this.#kept.length < Math.max(1, room) && prime < (this.#kept.at(-1)?.prime ?? Infinity))
        this.#kept.push(found);
      yield found;
    }
  }

  #checkBits(bits: number): void {
    if (bits > MAX_BITS)
      throw new PathSumError(
        'LIMIT_EXCEEDED',
        `The exact results may have ${Math.ceil(bits)} bits, and at most ${MAX_BITS} are computed; use doubleDoubleRing or modularRing.`,
      );
  }

  /** det A, and det A times each of `count` numbers whose residues `find` gives, which are then whole and under 2^bits. */
  #reconstruct(
    phase: Progress['phase'],
    count: number,
    bits: number,
    find: (image: Image) => (number | null)[],
  ): bigint[] {
    this.#checkBits(bits);
    checkBytes(
      count * (bits / 4 + 100),
      this.options.maxBytes,
      `${count} fractions of up to ${Math.ceil(bits)} bits`,
      (say) => `Ask for fewer, or raise ${say.option('maxBytes')}.`,
    );
    const meter = new Meter(phase, bits, this.options.onProgress);
    const sums = new Array<bigint>(count + 1).fill(0n);
    let [modulus, covered] = [1n, 0];
    for (const image of this.#images()) {
      const { prime, determinant } = image;
      const [big, residues] = [BigInt(prime), find(image)];
      const reciprocal = invertResidue(Number(modulus % big), prime);
      // Garner's step adds the multiple of the modulus so far that gives each sum its residue modulo this prime.
      for (let k = 0; k <= count; k++) {
        const wanted = k < count ? ((residues[k] ?? 0) * determinant) % prime : determinant;
        const digit = ((wanted - Number(sums[k] % big)) * reciprocal) % prime;
        if (digit !== 0) sums[k] += modulus * BigInt(digit < 0 ? digit + prime : digit);
      }
      modulus *= big;
      meter.add(Math.log2(prime));
      // One bit is for the sign, and one covers the rounding of these logarithms.
      if ((covered += Math.log2(prime)) > bits + 2) break;
    }
    meter.finish();
    const signed = sums.map((sum) => (2n * sum > modulus ? sum - modulus : sum));
    this.#determinant = signed.pop();
    return signed;
  }

  determinant(): Determinant<T> {
    if (this.#determinant === undefined) this.#reconstruct('factorization', 0, this.#bits, () => []);
    const determinant = new Determinant(this.matrix.ring);
    determinant.times(
      this.fractions.join(
        this.#determinant!,
        this.#multipliers.reduce((a, b) => a * b, 1n),
      ),
    );
    return determinant;
  }

  /** J⁻¹·b = A⁻¹·L·b, and b·J⁻¹ = b·A⁻¹·L. */
  solve(vectors: readonly Vector<T>[], isLeft = false): Vector<T>[] {
    const { size } = this.matrix;
    const multipliers = this.#multipliers;
    const sides = vectors.map((b) => {
      const { denominator, numerators } = overCommonDenominator(
        b.toArray().map((x) => (x === null ? [0n, 1n] : this.fractions.split(x))),
      );
      const integers = isLeft ? numerators : numerators.map((x, i) => x * multipliers[i]);
      return {
        denominator,
        residues: residuesOf(integers),
        bits: bitsOf(integers.reduce((sum, x) => sum + (x < 0n ? -x : x), 0n)),
      };
    });
    const bits = this.#bits + sides.reduce((most, side) => Math.max(most, side.bits), 0);
    const tops = this.#reconstruct('inversion', size * sides.length, bits, ({ prime, factor }) =>
      factor
        .solve(
          sides.map(({ residues }) => vectorOf(factor.matrix.ring, residues(prime))),
          isLeft,
        )
        .flatMap((x) => x.toArray()),
    );
    return sides.map(({ denominator }, k) => {
      const join = (multiplier: bigint, i: number) =>
        this.fractions.join(
          tops[k * size + i] * (isLeft ? multiplier : 1n),
          this.#determinant! * denominator,
        );
      return vectorOf(this.matrix.ring, multipliers.map(join));
    });
  }

  /** A wider analysis serves all primes. */
  holding(wanted: Adjacency): MultimodularLu<T> {
    const wider = this.#first.widerAnalysis(wanted);
    return wider ? new MultimodularLu(this.matrix, this.fractions, wider, this.options) : this;
  }

  /** A function from each slot of a pattern to its entry. Reducing a fraction is slow, so it waits until one is read. */
  #entriesOn(wanted: Adjacency): (slot: number) => T {
    const tops = this.#reconstruct('inversion', wanted.neighbors.length, this.#bits, ({ factor }) =>
      inverseOn(factor, wanted).toArray(),
    );
    return (at) =>
      this.fractions.join(tops[at] * this.#multipliers[wanted.neighbors[at]], this.#determinant!);
  }

  entriesOn(wanted: Adjacency): Entries<T> {
    const entryAt = this.#entriesOn(wanted);
    return {
      values: vectorOf(
        this.matrix.ring,
        Array.from(wanted.neighbors, (_, at) => entryAt(at)),
      ),
    };
  }

  /**
   * The Schur complement on the last rows and columns, where the analysis keeps those. `complementOf` gives that of A modulo
   * a prime, always on one pattern. Each entry times the determinant of the eliminated part is a minor of A.
   */
  complement(complementOf: (factor: SparseLu<number>) => CompressedRows<number>): CompressedRows<T> {
    const { pattern } = complementOf(this.#first);
    const tops = this.#reconstruct('factorization', pattern.neighbors.length, this.#bits, ({ factor }) =>
      complementOf(factor).values.toArray(),
    );
    const multipliers = this.#multipliers.slice(this.matrix.size - pattern.size);
    const values = Array.from(owners(pattern), (i, at) =>
      this.fractions.join(tops[at], this.#determinant! * multipliers[i]),
    );
    return new CompressedRows(pattern, vectorOf(this.matrix.ring, values));
  }

  selection(): Selection<T> {
    const pattern = patternOfSelection(this.#first.selection(), this.matrix.size);
    const [entryAt, entries] = [this.#entriesOn(pattern), new Array<T>(pattern.neighbors.length)];
    return {
      get(i, j) {
        const at = search(pattern.neighbors, j, pattern.start[i], pattern.start[i + 1]);
        return at < 0 ? undefined : (entries[at] ??= entryAt(at));
      },
      forEach: (visit) => owners(pattern).forEach((i, at) => visit(i, pattern.neighbors[at])),
    };
  }
}
