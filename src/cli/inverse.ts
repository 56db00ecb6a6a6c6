import type Fraction from 'fraction.js';
import {
  blockPathSum,
  cholesky,
  type Complex,
  complexRing,
  lu,
  rationalRing,
  RingMatrix,
  SparseMatrix,
} from '../algebra/index.js';
import { checkChoice } from '../core/arguments.js';
import { invalidInput, show, unlessRefused } from '../core/errors.js';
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

type Engine = 'cholesky' | 'lu' | 'path-sum';
type Input = SparseMatrix | RingMatrix<Complex>;

function diagonalBy(
  engine: Engine,
  { matrix, labels }: Labelled<Input>,
  flags: Flags,
): Float64Array | Complex[] {
  const [maxStates, limits] = [countOf(flags, 'max-states'), executionOf(flags)];
  const partition = partitionOf(flags, matrix, labels);
  if (partition && engine !== 'path-sum')
    throw invalidInput('Only the path-sum takes a partition; use --method path-sum.');
  const options = { partition, maxStates, ...limits };
  if (matrix instanceof SparseMatrix)
    return engine === 'path-sum'
      ? blockPathSum(matrix, options).diagonal()
      : (engine === 'lu' ? lu(matrix, limits) : cholesky(matrix, limits)).inverseDiagonal();
  if (engine === 'cholesky')
    throw invalidInput('The matrix is complex, and the Cholesky engine is real; use --method lu.');
  return engine === 'lu' ? lu(matrix, limits).inverseDiagonal() : blockPathSum(matrix, options).diagonal();
}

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
function exactInverse(path: string, flags: Flags): string {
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
  if (formatOf(flags, 'csv') === 'json') return toJson({ method: 'lu', labels, diagonal, determinant });
  report(`Engine: lu. The determinant is ${determinant}.`);
  return toRows(baseOf(flags), labels, { diagonal });
}

export const inverse: Command = {
  operands: ['MATRIX'],
  flags: ['method', 'partition', 'max-states', 'exact'],
  run([path], flags) {
    if (switchOf(flags, 'exact')) return exactInverse(path, flags);
    const [base, format] = [baseOf(flags), formatOf(flags, 'csv')];
    const asked = (flags.method ?? (flags.partition ? 'path-sum' : undefined)) as Engine | undefined;
    if (asked !== undefined) checkChoice(asked, ['cholesky', 'lu', 'path-sum'], '--method');
    const input = readInput(path, flags);
    const { matrix, labels } = input;
    const mayBeDefinite =
      !asked &&
      matrix instanceof SparseMatrix &&
      matrix.isSymmetric() &&
      matrix.diagonal().every((value) => value > 0);
    const definite = mayBeDefinite
      ? unlessRefused('NOT_POSITIVE_DEFINITE', () => diagonalBy('cholesky', input, flags))
      : undefined;
    const method = asked ?? (definite ? 'cholesky' : 'lu');
    const diagonal = definite ?? diagonalBy(method, input, flags);
    const columns: Record<string, ArrayLike<number>> = Array.isArray(diagonal)
      ? { re: diagonal.map(({ re }) => re), im: diagonal.map(({ im }) => im) }
      : { diagonal };
    if (format === 'json') return toJson({ method, labels, ...columns });
    report(`Engine: ${method}.`);
    return toRows(base, labels, columns);
  },
};
