import type Fraction from 'fraction.js';
import {
  type Complex,
  complexRing,
  type Factorization,
  factorize,
  lu,
  rationalRing,
  RingMatrix,
  type SparseMatrix,
} from '../algebra/index.js';
import { checkChoice } from '../core/arguments.js';
import { invalidInput, show } from '../core/errors.js';
import { labelledMatrixOf } from '../io/csv-matrix.js';
import { readHeader } from '../io/market-entries.js';
import { parseComplexMatrixMarket, parseRationalMatrixMarket } from '../io/matrix-market.js';
import { complexPart } from '../io/numerals.js';
import { Scanner } from '../io/scanner.js';
import { readTable } from '../io/table.js';
import { isMatrixMarket, type Labelled, parseSquare, read } from './files.js';
import {
  baseOf,
  type Command,
  countOf,
  executionOf,
  type Flags,
  formatOf,
  switchOf,
  tableOptionsOf,
} from './flags.js';
import { toJson, toRows } from './formats.js';
import { partitionOf } from './partition.js';
import { report } from './progress.js';

type Input = SparseMatrix | RingMatrix<Complex>;

/** A CSV file is read twice, for the real and for the imaginary parts. */
function parseComplexCsv(text: string, flags: Flags): Labelled<Input> {
  const [re, im] = (['re', 'im'] as const).map((part) =>
    labelledMatrixOf(
      readTable(text, tableOptionsOf(flags), false, (cell, mark) => complexPart(part, cell, mark)),
    ),
  );
  const rows = re.matrix
    .to2DArray()
    .map((row, i) => row.map((value, j) => ({ re: value, im: im.matrix.get(i, j) })));
  const hasHeader =
    rows.length === re.matrix.columns + 1 && rows[0].every((value, k) => value.re === k && value.im === 0);
  return { matrix: RingMatrix.fromRows(complexRing, rows.slice(Number(hasHeader))), labels: re.labels };
}

function readInput(path: string, flags: Flags): Labelled<Input> {
  return read(path, (text) => {
    if (isMatrixMarket(path, text))
      return readHeader(new Scanner(text)).field === 'complex'
        ? { matrix: parseComplexMatrixMarket(text) }
        : parseSquare(path, text, flags);
    const isComplex = /[\d.] ?[+-] ?[\d.,]+(e[+-]?\d+)?([ij]|im)\b|(^|[,;\s])-?[\d.]+j\b/i.test(text);
    return isComplex ? parseComplexCsv(text, flags) : parseSquare(path, text, flags);
  });
}

/** The diagonal of the inverse and the determinant, as fractions. */
function exactInverse(path: string, flags: Flags, base: number, format: string): string {
  if (flags.partition ?? (flags.method ?? 'lu') !== 'lu')
    throw invalidInput('--exact uses elimination; leave out --method and --partition.');
  const { matrix, labels } = read(path, (text): Labelled<RingMatrix<Fraction>> => {
    if (isMatrixMarket(path, text)) return { matrix: parseRationalMatrixMarket(text) };
    // A double stands for its shortest decimal, which is the written one if that has at most 15 digits.
    const [long] =
      /[1-9]([.,]?\d){14}\d*[1-9]/.exec(
        text.replace(/,/g, tableOptionsOf(flags).decimal === ',' || text.includes(';') ? ',' : ' '),
      ) ?? [];
    if (long)
      throw invalidInput(
        `${show(long)} has more than 15 digits, which are read exactly only from Matrix Market; save it as that.`,
      );
    const table = parseSquare(path, text, flags);
    return {
      matrix: RingMatrix.from(table.matrix).map(rationalRing, (value) => rationalRing.of(value)),
      labels: table.labels,
    };
  });
  const factor = lu(matrix, executionOf(flags));
  const diagonal = factor.inverseDiagonal().map((value) => value.toFraction());
  const determinant = factor.determinant().toFraction();
  if (format === 'json') return toJson({ method: 'lu', labels, diagonal, determinant });
  report(`Engine: lu. The determinant is ${determinant}.`);
  return toRows(base, labels, { diagonal });
}

export const inverse: Command = {
  operands: ['MATRIX'],
  flags: ['method', 'partition', 'max-states', 'exact'],
  run([path], flags) {
    const [base, format] = [baseOf(flags), formatOf(flags, 'csv')];
    if (switchOf(flags, 'exact')) return exactInverse(path, flags, base, format);
    const asked = (flags.method ?? (flags.partition && 'path-sum')) as Factorization['method'] | undefined;
    if (asked !== undefined) checkChoice(asked, ['cholesky', 'lu', 'path-sum'], '--method');
    const { matrix, labels } = readInput(path, flags);
    const [partition, maxStates] = [partitionOf(flags, matrix, labels), countOf(flags, 'max-states')];
    if (partition && asked !== 'path-sum')
      throw invalidInput('Only the path-sum takes a partition; use --method path-sum.');
    if (asked === 'cholesky' && matrix instanceof RingMatrix)
      throw invalidInput('The matrix is complex, and the Cholesky engine is real; use --method lu.');
    const options = {
      method: asked,
      ...(asked === 'path-sum' && { partition, maxStates }),
      ...executionOf(flags),
    };
    // The two calls are the two overloads, whose results have different types.
    const factor = matrix instanceof RingMatrix ? factorize(matrix, options) : factorize(matrix, options);
    const [method, diagonal] = [factor.method, factor.inverseDiagonal()];
    const columns: Record<string, ArrayLike<number>> = Array.isArray(diagonal)
      ? { re: diagonal.map(({ re }) => re), im: diagonal.map(({ im }) => im) }
      : { diagonal };
    if (format === 'json') return toJson({ method, labels, ...columns });
    report(`Engine: ${method}.`);
    return toRows(base, labels, columns);
  },
};
