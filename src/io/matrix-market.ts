import type Fraction from 'fraction.js';
import {
  assemble,
  type Complex,
  complexRing,
  forEachEntry,
  type MatrixLike,
  mirrored,
  rationalRing,
  realRing,
  RingMatrix,
  SparseMatrix,
} from '../algebra/index.js';
import { hasCode, invalidInput, type PathSumError, show, unlessRefused } from '../core/errors.js';
import { zeroMatrix } from '../statistics/arithmetic/sparse.js';
import { type Header, readEntries, readHeader } from './market-entries.js';
import { Scanner } from './scanner.js';
import { decode, parseError, type TextOrBytes, tooLarge } from './text.js';

/** The last line that gives (row, column) or its mirror image. */
function lineOf(text: string, [row, column]: readonly number[]): number {
  const scanner = new Scanner(text);
  let line = 0;
  readEntries(scanner, readHeader(scanner), (i, j) => {
    if ((i === row && j === column) || (i === column && j === row)) line = scanner.line;
  });
  return line;
}

/** The real part, and for a complex file the imaginary part on the same pattern. */
function readParts(scanner: Scanner, header: Header): SparseMatrix[] {
  const { rows, columns, count, field, symmetry } = header;
  const [from, to] = [new Int32Array(count), new Int32Array(count)];
  const parts = Array.from({ length: field === 'complex' ? 2 : 1 }, () => new Float64Array(count));
  let end = 0;
  readEntries(scanner, header, (i, j, re, im) => {
    from[end] = i;
    to[end] = j;
    if (parts.length > 1) parts[1][end] = im;
    parts[0][end++] = re;
  });
  try {
    return parts.map((values, part) => {
      const given = assemble(
        rows,
        columns,
        from.subarray(0, end),
        to.subarray(0, end),
        values.subarray(0, end),
      );
      const flips = symmetry === 'skew-symmetric' || (symmetry === 'hermitian' && part === 1);
      return symmetry === 'general' ? given : mirrored(given, flips ? -1 : 1);
    });
  } catch (error) {
    if (!hasCode(error, 'INVALID_INPUT')) throw error;
    if (error.indices.length === 0)
      throw parseError(scanner.line, 'repeated entries overflow when added; rescale them.');
    throw bothTriangles(lineOf(scanner.text, error.indices), symmetry, error.indices);
  }
}

function bothTriangles(line: number, symmetry: string, indices: readonly number[]): PathSumError {
  const [i, j] = indices.map((index) => index + 1);
  return parseError(
    line,
    `a ${symmetry} file gives both (${i}, ${j}) and (${j}, ${i}); keep one triangle, or write "general" in the banner.`,
  );
}

/**
 * Reads a real, integer or pattern Matrix Market file, in coordinate or array form and with any symmetry. A
 * `vector` becomes one column, and repeated entries add up.
 *
 * @example
 * ```js
 * import { parseMatrixMarket } from 'pathsum';
 *
 * const text = '%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 4\n2 1 -1\n';
 * parseMatrixMarket(text).to2DArray(); // → [[4, -1], [-1, 0]]
 * ```
 * @category Files
 */
export function parseMatrixMarket(input: TextOrBytes): SparseMatrix {
  const scanner = new Scanner(decode(input));
  const header = readHeader(scanner);
  if (header.field === 'complex')
    throw parseError(
      1,
      (say) =>
        `the matrix is complex; ${say.inCode('read it with parseComplexMatrixMarket, and ')}invert it with ${say.generalInverse}.`,
    );
  return readParts(scanner, header)[0];
}

/** Each entry of a RingMatrix is an object, and this many with their mirror images take over 1 GiB. */
const MAX_RING_ENTRIES = 5_000_000;

function checkRingEntries({ count }: Header): void {
  if (count > MAX_RING_ENTRIES)
    throw tooLarge(`The file has over ${MAX_RING_ENTRIES} entries, too many for a complex or exact matrix`);
}

/**
 * Reads a real, integer or pattern Matrix Market file exactly, as a matrix over {@link rationalRing}. Every digit counts.
 *
 * @example
 * ```js
 * import { parseRationalMatrixMarket } from 'pathsum';
 *
 * parseRationalMatrixMarket('%%MatrixMarket matrix array real general\n1 1\n0.1\n').get(0, 0).toFraction(); // → '1/10'
 * ```
 * @category Files
 */
export function parseRationalMatrixMarket(input: TextOrBytes): RingMatrix<Fraction> {
  const scanner = new Scanner(decode(input));
  const header = readHeader(scanner);
  const { rows, columns, field, symmetry } = header;
  if (field === 'complex')
    throw parseError(1, 'the matrix is complex; only a real one can be read as fractions.');
  checkRingEntries(header);
  const entries: [number, number, Fraction][] = [];
  const given = new Set<number>();
  const visit = (i: number, j: number, _re: number, _im: number, digits: string) => {
    const value = unlessRefused('INVALID_INPUT', () =>
      rationalRing.of(
        digits
          .replace(/d/i, 'e')
          .replace(/(^|[+-])\./, '$10.')
          .replace(/\.(e|$)/i, '$1'),
      ),
    );
    if (!value)
      throw parseError(scanner.line, `${show(digits)} cannot be read exactly; write a decimal number.`);
    entries.push([i, j, value]);
    if (symmetry === 'general' || i === j) return;
    if (given.has(j * rows + i)) throw bothTriangles(scanner.line, symmetry, [i, j]);
    given.add(i * rows + j);
    entries.push([j, i, symmetry === 'skew-symmetric' ? value.neg() : value]);
  };
  readEntries(scanner, header, visit, true);
  return RingMatrix.fromEntries(rationalRing, [rows, columns], entries);
}

/**
 * Reads a Matrix Market file of any field as a matrix over {@link complexRing}.
 * @category Files
 */
export function parseComplexMatrixMarket(input: TextOrBytes): RingMatrix<Complex> {
  const scanner = new Scanner(decode(input));
  const header = readHeader(scanner);
  checkRingEntries(header);
  const [real, imaginary] = readParts(scanner, header);
  return RingMatrix.fromComplex(real, imaginary ?? zeroMatrix(header.rows, header.columns));
}

/** The shortest digits that read back as the same double. */
const digits = (value: number) => (Object.is(value, -0) ? '-0' : String(value));

function file(kind: string, rows: number, columns: number, lines: string[]): string {
  return `%%MatrixMarket matrix coordinate ${kind}\n${rows} ${columns} ${lines.length}\n${lines.join('')}`;
}

/**
 * Writes a real or a complex matrix, of scalars or of blocks, as a Matrix Market file that reads back bit for bit.
 * @category Files
 */
export function formatMatrixMarket(matrix: MatrixLike | RingMatrix<unknown>): string {
  const scalars: unknown = matrix instanceof RingMatrix && matrix.flatten();
  if (scalars instanceof RingMatrix && scalars.ring !== realRing) {
    if (scalars.ring !== complexRing)
      throw invalidInput(
        'Only a RingMatrix over realRing or complexRing, or of their blocks, can be written; convert it with map.',
      );
    const lines = Array.from(
      (scalars as RingMatrix<Complex>).storage.elements().entries(),
      ([i, j, { re, im }]) => `${i + 1} ${j + 1} ${digits(re)} ${digits(im)}\n`,
    );
    return file('complex general', scalars.rows, scalars.columns, lines);
  }
  const sparse = SparseMatrix.from(matrix);
  let isSymmetric = sparse.isSymmetric();
  if (isSymmetric)
    forEachEntry(
      sparse,
      (i, j, value) => value === 0 && (isSymmetric &&= Object.is(value, sparse.get(j, i))),
    );
  const lines: string[] = [];
  forEachEntry(
    sparse,
    (i, j, value) => (j <= i || !isSymmetric) && lines.push(`${i + 1} ${j + 1} ${digits(value)}\n`),
  );
  return file(isSymmetric ? 'real symmetric' : 'real general', sparse.rows, sparse.columns, lines);
}
