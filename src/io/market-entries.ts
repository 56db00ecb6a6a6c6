// The syntax of Matrix Market files (Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats").
import { MAX_SIZE } from '../core/arguments.js';
import { PathSumError, show } from '../core/errors.js';
import type { Scanner } from './scanner.js';
import { parseError } from './text.js';

export interface Header {
  readonly isVector: boolean;
  readonly isArray: boolean;
  readonly field: string;
  readonly symmetry: string;
  readonly rows: number;
  readonly columns: number;
  /** The number of lines of data. */
  readonly count: number;
}

/** A file may have this many rows or columns, and ten more for each entry: memory follows the entries. */
const FREE_SIZE = 2_000_000;

function readChoice(scanner: Scanner, name: string, choices: string[]): string {
  const word = scanner.word().toLowerCase();
  if (choices.includes(word)) return word;
  throw parseError(
    scanner.line,
    `the banner's ${name} is ${word ? show(word) : 'missing'}; use ${choices.join(', ')}.`,
  );
}

function expected(scanner: Scanner, what: string): PathSumError {
  const word = scanner.lastWord();
  return parseError(
    scanner.line,
    word ? `found ${show(word)}; write ${what} there.` : `the line ends early; add ${what}.`,
  );
}

function readCount(scanner: Scanner, name: string): number {
  const count = scanner.number();
  if (Number.isInteger(count) && count >= 0) return count + 0;
  throw expected(scanner, `the number of ${name}`);
}

function endLine(scanner: Scanner): void {
  if (!scanner.hasWord() || scanner.word().startsWith('%')) return;
  throw parseError(
    scanner.line,
    `${show(scanner.lastWord())} is one value too many; remove it, or correct the banner.`,
  );
}

export function readHeader(scanner: Scanner): Header {
  if (!scanner.nextLine() || !/^%%?matrixmarket$/i.test(scanner.word()))
    throw parseError(
      scanner.line,
      'there is no banner; begin with one like "%%MatrixMarket matrix coordinate real general".',
    );
  const isVector = readChoice(scanner, 'object', ['matrix', 'vector']) === 'vector';
  const isArray = readChoice(scanner, 'format', ['coordinate', 'array']) === 'array';
  const field = readChoice(scanner, 'field', [
    'real',
    'double',
    'integer',
    'unsigned-integer',
    'complex',
    ...(isArray ? [] : ['pattern']),
  ]);
  const symmetry = readChoice(scanner, 'symmetry', [
    'general',
    ...(isVector ? [] : ['symmetric', 'skew-symmetric', 'hermitian']),
  ]);

  if (!scanner.nextLine('%'))
    throw parseError(scanner.line, 'the file ends before its line of sizes; pass all of it.');
  const rows = readCount(scanner, 'rows');
  const columns = isVector ? 1 : readCount(scanner, 'columns');
  const triangle = (rows * (symmetry === 'skew-symmetric' ? rows - 1 : rows + 1)) / 2;
  const count = !isArray ? readCount(scanner, 'entries') : symmetry === 'general' ? rows * columns : triangle;
  endLine(scanner);

  if (symmetry !== 'general' && rows !== columns)
    throw parseError(
      scanner.line,
      `a ${rows}×${columns} matrix cannot be ${symmetry}; correct the sizes or the banner.`,
    );
  if (2 * count > scanner.text.length)
    throw parseError(
      scanner.line,
      `${count} entries cannot fit in a file this short; pass all of it, or correct the sizes.`,
    );
  if (Math.max(rows, columns) > Math.min(MAX_SIZE, FREE_SIZE + 10 * count))
    throw new PathSumError(
      'LIMIT_EXCEEDED',
      (say) =>
        `Line ${scanner.line}: ${rows}×${columns} is too large for ${count} entries; correct the sizes${say.inCode(', or use SparseMatrix.fromTriplets')}.`,
    );
  return { isVector, isArray, field, symmetry, rows, columns, count };
}

function readIndex(scanner: Scanner, size: number, name: string): number {
  const index = scanner.number();
  if (Number.isInteger(index) && index >= 1 && index <= size) return index - 1;
  throw expected(scanner, `a ${name} from 1 to ${size}`);
}

function readValue(scanner: Scanner, isWhole: boolean, isExact = false): number {
  const value = scanner.number();
  // Digits that are read exactly may be beyond the range of doubles.
  if (isExact && Math.abs(value) === Infinity && /\d/.test(scanner.lastWord())) return value;
  if (isWhole ? Number.isInteger(value) : Number.isFinite(value)) return value;
  throw expected(scanner, isWhole ? 'a whole number' : 'a finite number');
}

/** Calls `visit` with each entry as the file has it, from 0. The zeros of an array are left out, unless the values are to be
 * read exactly: `visit` then also gets the digits of the real part. */
export function readEntries(
  scanner: Scanner,
  header: Header,
  visit: (i: number, j: number, re: number, im: number, digits: string) => void,
  isExact = false,
): void {
  const { isVector, isArray, field, symmetry, rows, columns, count } = header;
  const [isSkew, isHermitian, isWhole] = [
    symmetry === 'skew-symmetric',
    symmetry === 'hermitian',
    field.endsWith('integer'),
  ];
  const firstRow = (j: number) => (symmetry === 'general' ? 0 : isSkew ? j + 1 : j);
  for (let k = 0, j = 0, i = firstRow(0) - 1; k < count; k++) {
    if (!scanner.nextLine('%'))
      throw parseError(scanner.line, `the file ends after ${k} of its ${count} entries; pass all of it.`);
    if (!isArray) {
      i = readIndex(scanner, rows, 'row');
      j = isVector ? 0 : readIndex(scanner, columns, 'column');
    } else if (++i === rows) i = firstRow(++j);
    const re = field === 'pattern' ? 1 : readValue(scanner, isWhole, isExact);
    const digits = !isExact ? '' : field === 'pattern' ? '1' : scanner.lastWord();
    const im = field === 'complex' ? readValue(scanner, false) : 0;
    if (re < 0 && field === 'unsigned-integer') throw expected(scanner, 'a whole number of at least 0');
    endLine(scanner);
    if (i === j && ((isSkew && re !== 0) || ((isSkew || isHermitian) && im !== 0)))
      throw parseError(
        scanner.line,
        `a ${symmetry} matrix cannot have this on its diagonal; correct it or the banner.`,
      );
    if (!isArray || isExact || re !== 0 || im !== 0) visit(i, j, re, im, digits);
  }
  if (scanner.nextLine('%'))
    throw parseError(
      scanner.line,
      `there are more than the ${count} entries announced; correct the line of sizes.`,
    );
}
