import { checkLimit } from '../../core/arguments.js';
import { isRefusal, type OrRefusal, orThrow } from '../../core/errors.js';
import { reversed } from '../graph/adjacency.js';
import { simplePaths, take } from '../graph/simple-paths.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { Arithmetic, type Sum } from './arithmetic.js';
import { cycleTerm, pathTerm } from './contributions.js';
import { Entries } from './entries.js';
import { Sweep, type SweepOptions } from './sweep.js';
import { invertOn } from './theorem.js';

/** About two seconds and 300 MiB. It admits the complete graph on 16 vertices and the 5×5 grid. */
const DEFAULT_MAX_STATES = 3_000_000;

/** Theorem 2 on one matrix, each part computed when it is first needed. Nothing is checked or copied. */
export class Evaluation<T> {
  readonly #arithmetic: Arithmetic<T>;
  readonly #options: SweepOptions;
  /** The most numbers in one element. */
  readonly #area: number;
  #states = 0;
  #sweep?: OrRefusal<Sweep<T>>;
  #rooted?: Sweep<T>;
  #diagonal?: T[];
  #entries?: Entries<T>;

  constructor(
    readonly matrix: CompressedRows<T>,
    { maxStates, maxGrowth, roots, onProgress }: Partial<SweepOptions>,
    /** What inverts each component that has a cycle. */
    private readonly invert = invertOn<T>,
  ) {
    const { ring } = matrix;
    let side = 1;
    if (ring.shape)
      for (let v = 0; v < matrix.size; v++) side = Math.max(side, ring.shape(matrix.at(v, v)!)[0]);
    // A state of blocks costs this many states of scalars. The three terms, fitted to timings of real blocks, are the
    // call, the memory and the arithmetic.
    const cost = ring.shape ? 4 + side ** 2 / 4 + side ** 3 / 2000 : 1;
    this.#arithmetic = new Arithmetic(ring);
    this.#area = side ** 2;
    this.#options = {
      maxStates: checkLimit(maxStates ?? Math.max(100, Math.floor(DEFAULT_MAX_STATES / cost)), 'maxStates'),
      maxGrowth: maxGrowth === undefined ? undefined : checkLimit(maxGrowth, 'maxGrowth'),
      roots,
      onProgress,
    };
  }

  get stats(): { states: number; operations: number } {
    return { states: this.#states, operations: this.#arithmetic.operations };
  }

  /** The upward sweep, or the first bad pivot if no order avoids one. */
  trySweep(): OrRefusal<Sweep<T>> {
    return (this.#sweep ??= this.#run());
  }

  sweep(): Sweep<T> {
    return orThrow(this.trySweep());
  }

  diagonal(): readonly T[] {
    return (this.#diagonal ??= this.sweep().diagonal(this.#options.onProgress));
  }

  entry(i: number, j: number): Sum<T> {
    // Entries are remembered for two columns of Σ, or up to 8 MiB of numbers, but never more than a Map holds with ease.
    const capacity = Math.min(2 ** 23, Math.max(2 * this.matrix.size, 2 ** 20 / this.#area));
    return (this.#entries ??= new Entries(this.sweep(), this.diagonal(), capacity)).get(i, j);
  }

  paths<U>(i: number, j: number, limit: number, convert: (term: Sum<T>) => U) {
    const paths = i === j ? [[j]] : simplePaths(reversed(this.matrix.pattern), j, i);
    return take(paths, limit, (vertices) => ({
      vertices,
      value: convert(pathTerm(this.#towards(j), vertices)),
    }));
  }

  cycles<U>(v: number, limit: number, convert: (term: Sum<T>) => U) {
    const cycles = simplePaths(reversed(this.matrix.pattern), v, v);
    return take(cycles, limit, (vertices) => ({
      vertices,
      value: convert(cycleTerm(this.#towards(v), vertices)),
    }));
  }

  #towards(root: number): Sweep<T> {
    return this.#rooted?.components.roots[0] === root
      ? this.#rooted
      : (this.#rooted = orThrow(this.#run(root)));
  }

  /**
   * A bad pivot at v shows that the submatrix on v and all that hangs from it is singular. A sweep towards v does not
   * invert that submatrix, so one more try finds an order wherever a forest has one.
   */
  #run(root?: number, roots = this.#options.roots): OrRefusal<Sweep<T>> {
    const sweep = new Sweep(this.matrix, this.#arithmetic, { ...this.#options, root, roots }, this.invert);
    this.#states += sweep.states;
    const [failure] = sweep.failures;
    if (!failure) return sweep;
    const others = sweep.failures.map(({ indices }) => indices[0]);
    if (root !== undefined || roots || others.some((v) => sweep.above[v] < 0)) return failure;
    const again = this.#run(undefined, others);
    return isRefusal(again) ? failure : again;
  }
}
