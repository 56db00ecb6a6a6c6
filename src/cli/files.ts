import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { identityOrder, pick, SparseMatrix } from '../algebra/index.js';
import { invalidInput, messageIn, messageOf, PathSumError, show, unlessRefused } from '../core/errors.js';
import { parseCsvMatrix } from '../io/csv-matrix.js';
import { parseMatrixMarket } from '../io/matrix-market.js';
import type { TableOptions } from '../io/table.js';
import { decode, MAX_FILE_BYTES, tooLarge } from '../io/text.js';
import { denseRow } from '../statistics/arithmetic/sparse.js';
import { type Flags, tableOptionsOf } from './flags.js';
import { showStatus } from './progress.js';

/** What the system says of a failure, without its code and call. */
export function reasonOf(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

/** Reads no further than the limit, since a pipe or a device may have no end. */
function readLimited(descriptor: number): Buffer {
  const pieces: Buffer[] = [];
  const { size } = fstatSync(descriptor);
  for (let total = 0, piece = Buffer.alloc(0), used = 0; size <= MAX_FILE_BYTES && total <= MAX_FILE_BYTES;) {
    if (used === piece.length) {
      pieces.push((piece = Buffer.allocUnsafe(total === 0 && size > 0 ? size + 1 : 2 ** 20)));
      used = 0;
    }
    const count = readWaiting(descriptor, piece, used);
    if (count === 0) return pieces.length > 1 ? Buffer.concat(pieces, total) : piece.subarray(0, total);
    used += count;
    total += count;
  }
  throw tooLarge('The file is over 500 MiB');
}

/** A pipe that does not block says "try again" while it is empty. */
function readWaiting(descriptor: number, buffer: Buffer, at: number): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer, at, buffer.length - at, null);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function unpacked(bytes: Buffer): Buffer {
  try {
    return bytes[0] === 0x1f && bytes[1] === 0x8b
      ? gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES })
      : bytes;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE')
      throw tooLarge('The file is over 500 MiB when unpacked');
    throw invalidInput(`The gzip data are damaged (${messageOf(error)}); pass the whole file.`);
  }
}

function bytesOf(path: string): Buffer {
  let descriptor = 0;
  try {
    return readLimited((descriptor = path === '-' ? 0 : openSync(path, 'r')));
  } finally {
    if (descriptor > 0) closeSync(descriptor);
  }
}

/** Parses a file, and puts its name before any complaint. */
export function read<T>(path: string, parse: (text: string) => T): T {
  showStatus('reading');
  try {
    return parse(decode(unpacked(bytesOf(path))));
  } catch (error) {
    if (error instanceof PathSumError)
      throw new PathSumError(error.code, (say) => `${path}: ${messageIn(say, error)}`, {
        indices: error.indices,
      });
    throw (error as NodeJS.ErrnoException).syscall
      ? invalidInput(`Cannot read ${path}: ${reasonOf(error)}.`)
      : error;
  }
}

export function isMatrixMarket(path: string, text: string): boolean {
  return /^\s*%/.test(text) || /\.(mtx|mm)(\.gz)?$/i.test(path);
}

export interface Labelled<M = SparseMatrix> {
  readonly matrix: M;
  readonly labels?: string[];
}

export function parseMatrix(path: string, text: string, options: TableOptions): Labelled {
  if (isMatrixMarket(path, text)) return { matrix: parseMatrixMarket(text) };
  const { matrix, labels } = parseCsvMatrix(text, options);
  return { matrix: SparseMatrix.from(matrix), labels };
}

/** pandas writes 0, 1, 2, … above columns that have no names. That row is a header if it is one too many. */
function withoutCountedHeader(matrix: SparseMatrix, rows: number): SparseMatrix {
  const isCounted = matrix.rows === rows + 1 && denseRow(matrix, 0).every((value, k) => value === k);
  return isCounted
    ? pick(
        matrix,
        identityOrder(rows).map((i) => i + 1),
      )
    : matrix;
}

export function squareIfCounted({ matrix, labels }: Labelled): Labelled {
  return { matrix: withoutCountedHeader(matrix, matrix.columns), labels };
}

export function parseSquare(path: string, text: string, flags: Flags): Labelled {
  const table = parseMatrix(path, text, tableOptionsOf(flags));
  return isMatrixMarket(path, text) ? table : squareIfCounted(table);
}

export function readMatrix(path: string, flags: Flags): Labelled {
  return read(path, (text) => parseSquare(path, text, flags));
}

/** Vectors as long as the matrix, one a row, from a file that has them as rows or as columns. */
export function readVectors(
  path: string,
  flags: Flags,
  { matrix: { rows: size }, labels }: Labelled,
): SparseMatrix {
  // The flags describe the main file. This one follows them only if it does not fit otherwise.
  const { matrix, labels: own } = read(path, (text): Labelled => {
    const whole = unlessRefused('PARSE_ERROR', () =>
      parseMatrix(path, text, { decimal: tableOptionsOf(flags).decimal }),
    );
    const isBare = whole && !whole.labels && !isMatrixMarket(path, text) && whole.matrix.columns !== size;
    const plain = isBare ? { matrix: withoutCountedHeader(whole.matrix, size) } : whole;
    return plain && [plain.matrix.rows, plain.matrix.columns].includes(size)
      ? plain
      : parseMatrix(path, text, tableOptionsOf(flags));
  });
  if (matrix.rows !== size && matrix.columns !== size)
    throw invalidInput(
      `${path} is ${matrix.rows}×${matrix.columns}; pass rows or columns of ${size} values.`,
    );
  const known = new Set(labels);
  const isCounted =
    own?.every((label, k) => label === String(k + Number(own[0]))) && !own.every((label) => known.has(label));
  const moved =
    own?.length === size && !isCounted
      ? own.find((label, k) => labels?.[k] !== label && known.has(label))
      : undefined;
  if (moved !== undefined)
    throw invalidInput(`${path} has ${show(moved)} in another place than the matrix; give both one order.`);
  return matrix.rows === size ? matrix.transpose() : matrix;
}
