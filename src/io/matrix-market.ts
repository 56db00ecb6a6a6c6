import {
  assemble,
  type Complex,
  complexRing,
  forEachEntry,
  mapEntries,
  type MatrixLike,
  mirrored,
  overReals,
  owners,
  RingMatrix,
  RingRows,
  SparseMatrix,
  withoutZeros,
} from '../algebra/index.js';
import { hasCode, invalidInput } from '../core/errors.js';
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
    const [i, j] = error.indices.map((index) => index + 1);
    throw parseError(
      lineOf(scanner.text, error.indices),
      `a ${symmetry} file gives both (${i}, ${j}) and (${j}, ${i}); keep one triangle, or write "general" in the banner.`,
    );
  }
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
const MAX_COMPLEX_ENTRIES = 5_000_000;

/**
 * Reads a square Matrix Market file of any field as a matrix over {@link complexRing}.
 * @category Files
 */
export function parseComplexMatrixMarket(input: TextOrBytes): RingMatrix<Complex> {
  const scanner = new Scanner(decode(input));
  const header = readHeader(scanner);
  if (header.rows !== header.columns)
    throw parseError(
      scanner.line,
      `the matrix is ${header.rows}×${header.columns}; a RingMatrix needs a square one.`,
    );
  if (header.count > MAX_COMPLEX_ENTRIES)
    throw tooLarge(`The file has over ${MAX_COMPLEX_ENTRIES} entries, too many for a complex matrix`);
  const [real, imaginary] = readParts(scanner, header);
  // A RingMatrix holds its whole diagonal, and no other zeros.
  const sizes = mapEntries(imaginary ?? real, (i, j, value) => Math.abs(value) + Math.abs(real.get(i, j)));
  const { pattern } = overReals(withoutZeros(sizes));
  const values = Array.from(owners(pattern), (i, at) => ({
    re: real.get(i, pattern.neighbors[at]),
    im: imaginary?.get(i, pattern.neighbors[at]) ?? 0,
  }));
  return new RingMatrix(new RingRows(complexRing, pattern, values));
}

/** The shortest digits that read back as the same double. */
const digits = (value: number) => (Object.is(value, -0) ? '-0' : String(value));

function file(kind: string, rows: number, columns: number, lines: string[]): string {
  return `%%MatrixMarket matrix coordinate ${kind}\n${rows} ${columns} ${lines.length}\n${lines.join('')}`;
}

/**
 * Writes a real matrix, or one over {@link complexRing}, as a Matrix Market file that reads back bit for bit.
 * @category Files
 */
export function formatMatrixMarket(matrix: MatrixLike | RingMatrix<Complex>): string {
  if (matrix instanceof RingMatrix) {
    if (matrix.ring !== complexRing)
      throw invalidInput('Only a RingMatrix over complexRing can be written; pass a SparseMatrix.');
    const lines = Array.from(owners(matrix.square.pattern), (i, at) => {
      const { re, im } = matrix.square.values[at];
      return `${i + 1} ${matrix.square.pattern.neighbors[at] + 1} ${digits(re)} ${digits(im)}\n`;
    });
    return file('complex general', matrix.size, matrix.size, lines);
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
