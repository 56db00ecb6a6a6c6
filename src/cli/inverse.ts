import { blockPathSum, cholesky, type Complex, lu, type RingMatrix, SparseMatrix } from '../algebra/index.js';
import { checkChoice } from '../core/arguments.js';
import { invalidInput, unlessRefused } from '../core/errors.js';
import { readHeader } from '../io/market-entries.js';
import { parseComplexMatrixMarket } from '../io/matrix-market.js';
import { Scanner } from '../io/scanner.js';
import { isMatrixMarket, type Labelled, parseMatrix, read } from './files.js';
import { baseOf, type Command, countOf, executionOf, type Flags, formatOf, tableOptionsOf } from './flags.js';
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

function readInput(path: string, flags: Flags): Labelled<Input> {
  return read(path, (text) =>
    isMatrixMarket(path, text) && readHeader(new Scanner(text)).field === 'complex'
      ? { matrix: parseComplexMatrixMarket(text) }
      : parseMatrix(path, text, tableOptionsOf(flags)),
  );
}

export const inverse: Command = {
  operands: ['MATRIX'],
  flags: ['method', 'partition', 'max-bytes', 'max-states'],
  run([path], flags) {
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
