// Blocks that hold real or complex entries with twice their digits, for an elimination that is inaccurate in doubles.
import type { Packed } from '../dense/block.js';
import { type Blocks, blockOfRows, rowsOfBlock } from './blocks.js';
import type { Complex } from './complex.js';
import { mulAdd, scaled } from './defaults.js';
import { type DoubleDouble, doubleDoubleRing } from './double-double.js';
import { doubleDoubleBlocks } from './packed.js';
import type { BlockRing, Ring } from './ring.js';
import { rowBlocks } from './row-blocks.js';

type Pair<T> = Readonly<Record<'re' | 'im', T>>;

/** re + i·im over a ring with a norm. */
function complexOver<T>(base: Ring<T>): Ring<Pair<T>> {
  const both = (part: (key: 're' | 'im') => T) => ({ re: part('re'), im: part('im') });
  const addProduct = (c: Pair<T> | null, a: Pair<T>, b: Pair<T>, sign: 1 | -1) => ({
    re: mulAdd(base, mulAdd(base, c && c.re, a.re, b.re, sign), a.im, b.im, sign > 0 ? -1 : 1),
    im: mulAdd(base, mulAdd(base, c && c.im, a.re, b.im, sign), a.im, b.re, sign),
  });
  /** Smith's formula, which divides by the larger part. The other case follows from 1/z = i/(i·z). */
  function inv({ re, im }: Pair<T>): Pair<T> {
    const timesI = (z: Pair<T>) => ({ re: base.neg(z.im), im: z.re });
    if (base.norm!(im) > base.norm!(re)) return timesI(inv(timesI({ re, im })));
    const ratio = mulAdd(base, null, base.inv(re), im, 1);
    const real = base.inv(mulAdd(base, re, im, ratio, 1));
    return { re: real, im: mulAdd(base, null, ratio, real, -1) };
  }
  return {
    zero: (rows, columns) => both(() => base.zero(rows, columns)),
    one: (size) => ({ re: base.one(size), im: base.zero(size, size) }),
    add: (a, b) => both((key) => base.add(a[key], b[key])),
    neg: (a) => both((key) => base.neg(a[key])),
    mul: (a, b) => addProduct(null, a, b, 1),
    mulAdd: addProduct,
    inv,
    isZero: ({ re, im }) => base.isZero(re) && base.isZero(im),
    norm: ({ re, im }) => base.norm!(re) + base.norm!(im),
    scale: (a, factor) => both((key) => scaled(base, a[key], factor)),
    epsilon: base.epsilon,
  };
}

function complexDoubleDoubleBlocks(): Blocks<Pair<DoubleDouble>> {
  const products: BlockRing<Pair<DoubleDouble>, Pair<Packed>> = {
    ...complexOver(doubleDoubleBlocks.ring),
    fromRows: (rows) => ({
      re: blockOfRows(
        doubleDoubleBlocks,
        rows.map((row) => row.map(({ re }) => re)),
      ),
      im: blockOfRows(
        doubleDoubleBlocks,
        rows.map((row) => row.map(({ im }) => im)),
      ),
    }),
    toRows: ({ re, im }) =>
      rowsOfBlock(doubleDoubleBlocks, re).map((row, i) =>
        row.map((part, j) => ({ re: part!, im: doubleDoubleBlocks.get(im, i, j)! })),
      ),
  };
  return rowBlocks(complexOver(doubleDoubleRing), products);
}

/** Blocks of a wider ring, which take and give entries of a narrower one. */
function narrowed<T, Wide>(blocks: Blocks<Wide>, widen: (a: T) => Wide, narrow: (a: Wide) => T): Blocks<T> {
  return {
    ...blocks,
    on: (backend) => narrowed(blocks.on(backend), widen, narrow),
    get(a, i, j) {
      const entry = blocks.get(a, i, j);
      return entry === null ? null : narrow(entry);
    },
    addEntry: (a, i, j, value) => blocks.addEntry(a, i, j, widen(value)),
  };
}

/** Undefined unless the ring's entries are real or complex doubles. */
export function widerBlocksOf<T>({ blocks }: Ring<T>): Blocks<T> | undefined {
  const widen = (hi: number) => ({ hi, lo: 0 });
  if (blocks === 'real')
    return narrowed(doubleDoubleBlocks, widen, ({ hi }) => hi) as Blocks<unknown> as Blocks<T>;
  if (blocks !== 'complex') return undefined;
  return narrowed(
    complexDoubleDoubleBlocks(),
    ({ re, im }: Complex) => ({ re: widen(re), im: widen(im) }),
    ({ re, im }) => ({ re: re.hi, im: im.hi }),
  ) as Blocks<unknown> as Blocks<T>;
}
