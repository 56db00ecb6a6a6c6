import {
  componentsOf,
  identityOrder,
  pick,
  rowLength,
  rowOf,
  type SparseMatrix,
  squareMatrix,
  structureOf,
  withoutZeros,
} from '../algebra/index.js';
import { checkChoice } from '../core/arguments.js';
import { invalidInput } from '../core/errors.js';
import { denseRow, selection } from '../statistics/arithmetic/sparse.js';
import { Gmrf } from '../statistics/gmrf/gmrf.js';
import { type Labelled, readMatrix, readVectors } from './files.js';
import { baseOf, type Command, countOf, executionOf, type Flags, formatOf } from './flags.js';
import { toJson, toRows } from './formats.js';
import { partitionOf } from './partition.js';
import { showStatus } from './progress.js';

function readPotential(path: string, flags: Flags, main: Labelled): Float64Array {
  const vectors = readVectors(path, flags, main);
  if (vectors.rows === 1) return denseRow(vectors, 0);
  throw invalidInput(
    `${path} has ${vectors.rows} vectors; pass one row or one column of ${vectors.columns} values.`,
  );
}

/** The constant of each connected component, but for a lone variable that has a precision. */
function constantsOf(matrix: SparseMatrix): SparseMatrix {
  const { count, groupOf } = componentsOf(structureOf(withoutZeros(squareMatrix(matrix))));
  const [levels, diagonal] = [selection(groupOf, count).transpose(), matrix.diagonal()];
  return pick(
    levels,
    identityOrder(count).filter(
      (p) => rowLength(levels, p) > 1 || diagonal[rowOf(levels, p).indices[0]] === 0,
    ),
  );
}

export const marginals: Command = {
  operands: ['MATRIX'],
  flags: ['potential', 'null-space', 'method', 'partition', 'max-states'],
  run([path], flags) {
    const [base, format, given] = [baseOf(flags), formatOf(flags, 'csv'), flags['null-space']];
    const method = checkChoice(
      (flags.method ?? (flags.partition ? 'path-sum' : 'cholesky')) as 'cholesky',
      ['cholesky', 'path-sum'],
      '--method',
    );
    const main = readMatrix(path, flags);
    const { matrix, labels } = main;
    const potential = flags.potential === undefined ? undefined : readPotential(flags.potential, flags, main);
    const nullSpace =
      given === undefined
        ? undefined
        : given === 'constant'
          ? constantsOf(matrix)
          : readVectors(given, flags, main);
    const partition = partitionOf(flags, matrix, labels);
    showStatus(method);
    const { mean, variance } = new Gmrf({ precision: matrix, potential, nullSpace }).marginals({
      method,
      partition,
      maxStates: countOf(flags, 'max-states'),
      ...executionOf(flags),
    });
    return format === 'json'
      ? toJson({ method, labels, mean, variance })
      : toRows(base, labels, { mean, variance });
  },
};
