// Blocks that hold their entries with twice their digits, for an elimination that is inaccurate in doubles.
import type { Packed } from '../dense/block.js';
import { blocksOf } from './blocks-of.js';
import { blockOfRows, type Blocks, rowsOfBlock, transfersBy } from './blocks.js';
import { type DoubleDouble, doubleDoubleRing } from './double-double.js';
import { dualRing } from './dual.js';
import { doubleDoubleBlocks } from './packed.js';
import { resolve, type ResolvedRing } from './resolved.js';
import { type BlockRing, builtInMembersOf, type Ring } from './ring.js';

type Pair<T> = Readonly<Record<'re' | 'im', T>>;

/** re + i·im over a ring with a norm. */
function complexOver<T>(base: ResolvedRing<T>): Ring<Pair<T>> {
  const both = (part: (key: 're' | 'im') => T) => ({ re: part('re'), im: part('im') });
  const addProduct = (c: Pair<T> | null, a: Pair<T>, b: Pair<T>, sign: 1 | -1) => ({
    re: base.mulAdd(base.mulAdd(c && c.re, a.re, b.re, sign), a.im, b.im, sign > 0 ? -1 : 1),
    im: base.mulAdd(base.mulAdd(c && c.im, a.re, b.im, sign), a.im, b.re, sign),
  });
  /** Smith's formula, which divides by the larger part. The other case follows from 1/z = i/(i·z). */
  function inv({ re, im }: Pair<T>): Pair<T> {
    const timesI = (z: Pair<T>) => ({ re: base.neg(z.im), im: z.re });
    if (base.norm!(im) > base.norm!(re)) return timesI(inv(timesI({ re, im })));
    const ratio = base.mulAdd(null, base.inv(re), im, 1);
    const real = base.inv(base.mulAdd(re, im, ratio, 1));
    return { re: real, im: base.mulAdd(null, ratio, real, -1) };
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
    scale: (a, factor) => both((key) => base.scale(a[key], factor)),
    epsilon: base.epsilon,
  };
}

function complexDoubleDoubleRing(): Ring<Pair<DoubleDouble>> {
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
  return { ...complexOver(resolve(doubleDoubleRing)), blocks: products };
}

/** Blocks of a wider ring, which take and give entries of a narrower one. */
function narrowed<T, Wide>(blocks: Blocks<Wide>, wider: Wider<T, Wide>): Blocks<T> {
  const entries: Pick<Blocks<T>, 'get' | 'addEntry'> = {
    get(a, i, j) {
      const entry = blocks.get(a, i, j);
      return entry === null ? null : wider.narrow(entry);
    },
    addEntry: (a, i, j, value) => blocks.addEntry(a, i, j, wider.widen(value)),
  };
  return {
    ...blocks,
    ...entries,
    ...transfersBy(entries),
    on: (backend) => narrowed(blocks.on(backend), wider),
  };
}

/** A ring with twice the digits of another, and the conversions between the two. */
interface Wider<T, Wide> {
  readonly ring: Ring<Wide>;
  widen(a: T): Wide;
  narrow(a: Wide): T;
}

function widerOf(ring: Ring<unknown>): Wider<unknown, unknown> | undefined {
  const real: Wider<number, DoubleDouble> = {
    ring: doubleDoubleRing,
    widen: (hi) => ({ hi, lo: 0 }),
    narrow: ({ hi }) => hi,
  };
  if (ring.blocks === 'real') return real;
  if (ring.blocks === 'complex') return partwise(complexDoubleDoubleRing(), real, 're', 'im');
  const [factory, base] = builtInMembersOf(ring).origin ?? [];
  const ofBase = factory === dualRing ? widerOf(base as Ring<unknown>) : undefined;
  return ofBase && partwise(dualRing(ofBase.ring), ofBase, 'value', 'derivative');
}

/** For elements with two parts, which are converted one by one. */
function partwise(
  ring: Ring<unknown>,
  part: Wider<unknown, unknown>,
  first: string,
  second: string,
): Wider<unknown, unknown> {
  const by = (convert: 'widen' | 'narrow') => (a: Record<string, unknown>) => ({
    [first]: part[convert](a[first]),
    [second]: part[convert](a[second]),
  });
  return { ring, widen: by('widen'), narrow: by('narrow') };
}

/** Undefined unless the ring's entries are real, complex or dual numbers in doubles. */
export function widerBlocksOf<T>(ring: Ring<T>): Blocks<T> | undefined {
  const wider = widerOf(ring) as Wider<T, unknown> | undefined;
  return wider && narrowed(blocksOf(resolve(wider.ring)), wider);
}
