// Blocks on the SIMD kernels: one ring for each format of numbers, and all that the engines need of it.
import { allocator, pack, packedZeros } from '../dense/allocator.js';
import { identityBlock, Packed, partsOf } from '../dense/block.js';
import { packedDivide } from '../dense/divide.js';
import {
  addNumber,
  addProductAt,
  packedNorm,
  packedPick,
  packedPlace,
  packedProduct,
  packedScale,
  packedSum,
  scatter,
  store,
} from '../dense/packed-algebra.js';
import { divideAt, packedQuotients } from '../dense/triangles.js';
import { zeroRange } from '../dense/vector.js';
import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import { COMPLEX, DOUBLE_DOUBLE, REAL } from '../kernels/numbers.js';
import { DOUBLE_DOUBLE_EPSILON } from '../kernels/rounding-errors.js';
import {
  type Blocks,
  type Elimination,
  type Pivoting,
  type Scalars,
  type ScaledRun,
  transfersBy,
} from './blocks.js';
import type { Complex } from './complex.js';
import type { DoubleDouble } from './double-double.js';
import { isSafeScale, resolve } from './resolved.js';
import { noInverse, type Ring } from './ring.js';

/** The ring of packed blocks, whose operands are known to fit. */
export function packedRing(
  format: number,
  backend?: Backend,
): Required<Pick<Ring<Packed>, 'mulAdd' | 'divide' | 'norm'>> & Ring<Packed> {
  const divide = (a: Packed, b: Packed | null, c: Packed | null) => {
    const quotients = packedDivide(a, b, c, backend);
    if (quotients) return quotients;
    throw noInverse(`A ${a.rows}×${a.rows} block that is singular up to rounding`);
  };
  return {
    zero: (rows, columns) => packedZeros(format, rows, columns),
    one: (size) => pack(format, identityBlock(size)),
    add: (a, b) => packedSum(a, b),
    neg: (a) => packedScale(a, -1),
    mul: (a, b) => packedProduct(null, a, b, 1, backend),
    inv: (a) => divide(a, null, null)[0],
    isZero: (a) => a.data[a.offset] === 0 && packedNorm(a) === 0,
    shape: (a) => [a.rows, a.columns],
    norm: packedNorm,
    mulAdd: (c, a, b, sign) => packedProduct(c, a, b, sign, backend),
    recycle: (a) => allocator.recycle(a),
    divide,
    epsilon: format === DOUBLE_DOUBLE ? DOUBLE_DOUBLE_EPSILON : Number.EPSILON,
  };
}

/** How numbers of a format are read from their parts and added to them. */
interface Codec<T> {
  readonly format: number;
  read(data: Float64Array, at: number, gap: number): T;
  add(data: Float64Array, at: number, gap: number, value: T): void;
}

function eliminate(
  format: number,
  size: number,
  { candidates: count, compared, threshold, search, components }: Pivoting,
  assemble: (front: Packed) => void,
  backend?: Backend,
): Elimination<Packed> {
  const area = size * size;
  const parts = partsOf(format);
  // The front is assembled on the heap. After it come the orders, the labels, and the kernel's room with its second part.
  const kernels = heaps.acquire((2 * parts - 1) * area + 3 * count + size, backend);
  try {
    const { heap, ints, start } = kernels;
    const orders = start + parts * area;
    const [labels, room] = [components ? 2 * (orders + count) : -1, orders + count + size];
    if (components) ints.set(components, labels);
    zeroRange(heap, start, parts * area);
    assemble(new Packed(format, size, size, heap, start));
    kernels.setFormat(format, area);
    const done = kernels.factorFront(
      count,
      size,
      compared,
      threshold,
      search,
      start,
      2 * orders,
      labels,
      room,
    );
    const rest = size - done;
    const [rowOrder, columnOrder]: number[][] = [[], []];
    for (let k = 0; k < count; k++) {
      rowOrder.push(ints[2 * orders + k]);
      columnOrder.push(ints[2 * orders + count + k]);
    }
    return {
      count: done,
      rowOrder,
      columnOrder,
      pivots: store(kernels, room + count, area, format, 1, done),
      triangles: store(kernels, start, area, format, done, done, size),
      upper: store(kernels, start + done, area, format, done, rest, size),
      lower: store(kernels, start + done * size, area, format, rest, done, size),
      complement: store(kernels, start + done * (size + 1), area, format, rest, rest, size),
    };
  } finally {
    heaps.release(kernels);
  }
}

function addFrom<T>(a: Packed, i: number, j: number, { parts }: Scalars<T>, at: number): void {
  const place = a.offset + i * a.columns + j;
  if (a.format === REAL) a.data[place] += parts![0][at];
  else addNumber(a.format, a.data, place, a.area, parts![0][at], parts![1][at]);
}

function placeRow<T>(a: Packed, i: number, j: number, { parts }: Scalars<T>, run: ScaledRun): void {
  const { at, count, column, rowScale, columnScale } = run;
  const { data } = a;
  for (let part = 0, place = a.offset + i * a.columns + j; part < parts!.length; part++, place += a.area) {
    const numbers = parts![part];
    for (let k = 0; k < count; k++) {
      const both = rowScale * columnScale[column + k];
      data[place + k] = isSafeScale(both)
        ? numbers[at + k] * both
        : numbers[at + k] * rowScale * columnScale[column + k];
    }
  }
}

function copyTo<T>({ parts }: Scalars<T>, at: number, a: Packed, i: number, j: number): void {
  const place = a.offset + i * a.columns + j;
  parts![0][at] = a.data[place];
  if (a.format !== REAL) parts![1][at] = a.data[place + a.area];
}

/** The nanoseconds that one front takes beyond its arithmetic, for its lists and its search for pivots. Measured on plane meshes. */
const FRONT_OVERHEAD = 600;

export function packedBlocks<T>(codec: Codec<T>, backend?: Backend): Blocks<T, Packed> {
  const { format } = codec;
  // A solve may come long after its factorization, and is too short to start the workers again for.
  const inSolves = { threads: 1, blas: backend?.blas };
  const entries: Pick<Blocks<T, Packed>, 'get' | 'addEntry'> = {
    get: (a, i, j) => codec.read(a.data, a.offset + i * a.columns + j, a.area),
    addEntry: (a, i, j, value) => codec.add(a.data, a.offset + i * a.columns + j, a.area, value),
  };
  return {
    // Residues are exact, so they have no norm to be judged by.
    ring: resolve({ ...packedRing(format, backend), ...(format < REAL && { norm: undefined }) }),
    bytesPerEntry: 8 * partsOf(format),
    frontOverhead: FRONT_OVERHEAD,
    backend,
    on(other) {
      heaps.prepare(other);
      return packedBlocks(codec, other);
    },
    zeros: (rows, columns) => packedZeros(format, rows, columns),
    ...entries,
    ...(format < REAL ? transfersBy(entries) : { addFrom, placeRow, copyTo }),
    pick: packedPick,
    place: packedPlace,
    scatter,
    addProductAt: (...operands) => addProductAt(...operands, inSolves),
    divideAt: (...operands) => divideAt(...operands, inSolves),
    quotients: ({ triangles, upper, lower }) => packedQuotients(triangles, upper, lower, backend),
    eliminate: (size, pivoting, assemble) => eliminate(format, size, pivoting, assemble, backend),
  };
}

export const realBlocks = /* @__PURE__ */ packedBlocks<number>({
  format: REAL,
  read: (data, at) => data[at],
  add: (data, at, _gap, value) => void (data[at] += value),
});

export const complexBlocks = /* @__PURE__ */ packedBlocks<Complex>({
  format: COMPLEX,
  read: (data, at, gap) => ({ re: data[at], im: data[at + gap] }),
  add: (data, at, gap, { re, im }) => addNumber(COMPLEX, data, at, gap, re, im),
});

export const doubleDoubleBlocks = /* @__PURE__ */ packedBlocks<DoubleDouble>({
  format: DOUBLE_DOUBLE,
  read: (data, at, gap) => ({ hi: data[at], lo: data[at + gap] }),
  add: (data, at, gap, { hi, lo }) => addNumber(DOUBLE_DOUBLE, data, at, gap, hi, lo),
});
