import { checkChoice } from '../arguments.js';
import { invalidInput, messageOf, show } from '../errors.js';
import { Gmrf } from '../gmrf/gmrf.js';
import { parseError } from '../io/text.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import { bandedPartition } from '../partition/banded.js';
import type { PartitionLike } from '../partition/partition.js';
import { treePartition } from '../partition/tree.js';
import { read, readMatrix, toCsv, toJson } from './files.js';
import { baseOf, formatOf, indexOf, type Command, type Flags } from './flags.js';
import { showProgress, showStatus } from './progress.js';

function readPotential(path: string, size: number, flags: Flags, labels?: string[]): Float64Array {
  const { matrix, labels: own } = readMatrix(path, flags);
  if (Math.min(matrix.rows, matrix.columns) !== 1 || matrix.rows * matrix.columns !== size)
    throw invalidInput(
      `${path} is ${matrix.rows}×${matrix.columns}; pass one row or one column of ${size} values.`,
    );
  const moved =
    own?.length === size
      ? own.find((label, k) => labels?.[k] !== label && labels?.includes(label))
      : undefined;
  if (moved !== undefined)
    throw invalidInput(`${path} has ${show(moved)} in another place than the matrix; give both one order.`);
  return (matrix.columns === 1 ? matrix : matrix.transpose()).multiply([1]);
}

function parseGroups(text: string): unknown[][] {
  if (!/^\s*\[/.test(text))
    return text
      .split('\n')
      .map((line) => line.split(/[\s,;]+/).filter(Boolean))
      .filter((words) => words.length > 0);
  try {
    return (JSON.parse(text) as unknown[]).map((group) => [group].flat());
  } catch (error) {
    throw parseError(1, `this is not JSON (${messageOf(error)}); pass an array of groups.`);
  }
}

function partitionOf(choice: string, matrix: SparseMatrix, flags: Flags, labels?: string[]): PartitionLike {
  if (choice === 'banded') return bandedPartition(matrix, { reorder: true });
  if (choice === 'tree') return treePartition(matrix);
  return read(choice, (text) =>
    parseGroups(text).map((group) => group.map((word) => indexOf(String(word), matrix.rows, flags, labels))),
  );
}

export const marginals: Command = {
  operands: ['MATRIX'],
  flags: ['potential', 'method', 'partition', 'decimal'],
  run([path], flags) {
    const [base, format] = [baseOf(flags), formatOf(flags, 'csv')];
    const method = checkChoice(
      flags.method ?? (flags.partition ? 'path-sum' : 'cholesky'),
      ['cholesky', 'path-sum'],
      '--method',
    );
    const { matrix, labels } = readMatrix(path, flags);
    const potential =
      flags.potential === undefined ? undefined : readPotential(flags.potential, matrix.rows, flags, labels);
    const partition =
      flags.partition === undefined ? undefined : partitionOf(flags.partition, matrix, flags, labels);
    showStatus(method);
    const options = { method: method as 'cholesky' | 'path-sum', partition, onProgress: showProgress };
    const { mean, variance } = new Gmrf({ precision: matrix, potential }).marginals(options);

    if (format === 'json') return toJson({ method, labels, mean, variance });
    const rows = Array.from(mean, (value, i) => [
      i + base,
      ...(labels ? [labels[i]] : []),
      value,
      variance[i],
    ]);
    return toCsv([['index', ...(labels ? ['label'] : []), 'mean', 'variance'], ...rows]);
  },
};
