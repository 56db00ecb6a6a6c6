import {
  analyzeCholesky,
  bandedPartition,
  bandwidthOf,
  checkPartition,
  cholesky,
  componentsOf,
  type Partition,
  type SparseMatrix,
  squareMatrix,
  structureOf,
  symmetricMatrix,
  treePartition,
  walkSummability,
} from '../algebra/index.js';
import { hasCode, unlessRefused } from '../core/errors.js';
import type { ExecutionOptions } from '../core/execution.js';
import { readMatrix } from './files.js';
import { type Command, executionOf, formatOf } from './flags.js';
import { toJson } from './formats.js';
import { partitionOf } from './partition.js';
import { showProgress, showStatus } from './progress.js';

function costOf(matrix: SparseMatrix, partition: Partition) {
  const { largestBlock, flops, bytes } = partition.describe(matrix);
  return { groups: partition.count, largestBlock, flops, bytes };
}

function symmetricFacts(matrix: SparseMatrix, execution: ExecutionOptions) {
  const analysis = analyzeCholesky(matrix, { onProgress: showProgress });
  let definiteness = 'positive definite';
  try {
    cholesky(matrix, { analysis, ...execution });
  } catch (error) {
    if (hasCode(error, 'NOT_POSITIVE_DEFINITE')) definiteness = error.reason ?? 'indefinite';
    else if (hasCode(error, 'LIMIT_EXCEEDED')) definiteness = 'unknown: the factor is too large';
    else throw error;
  }
  showStatus('walk-summability');
  const walks = unlessRefused('LIMIT_EXCEEDED', () =>
    unlessRefused('NOT_POSITIVE_DEFINITE', () => walkSummability(matrix, { threads: execution.threads })),
  );
  const { entries, flops, bytes } = analysis.stats;
  return {
    definiteness,
    walkSummable: walks?.walkSummable,
    radius: walks?.radius,
    cholesky: { entries, flops: 3 * flops, bytes },
  };
}

const cost = ({ flops, bytes }: { flops: number; bytes: number }) =>
  flops === Infinity
    ? 'too many cycles to compute'
    : `about ${flops.toExponential(1)} flops and ${(bytes / 2 ** 20).toFixed(1)} MiB`;

export const inspect: Command = {
  operands: ['MATRIX'],
  flags: ['partition'],
  run([path], flags) {
    const format = formatOf(flags, 'text');
    const { matrix: given, labels } = readMatrix(path, flags);
    const matrix = squareMatrix(given);
    const own = partitionOf(flags, matrix, labels);
    const graph = structureOf(matrix);
    const symmetric = unlessRefused('NOT_SYMMETRIC', () => symmetricMatrix(matrix));
    const shape = {
      size: matrix.rows,
      entries: matrix.entryCount,
      bandwidth: bandwidthOf(graph),
      components: componentsOf(graph).count,
      symmetric: symmetric !== undefined,
    };
    const facts = symmetric && symmetricFacts(symmetric, executionOf(flags));
    const partitions = {
      banded: costOf(matrix, bandedPartition(matrix, { reorder: true })),
      tree: costOf(matrix, treePartition(matrix)),
      ...(own && { given: costOf(matrix, checkPartition(own, matrix.rows)) }),
    };
    if (format === 'json') return toJson({ ...shape, ...facts, partitions });

    const lines = Object.entries(shape).map(([name, value]) => [
      name,
      typeof value === 'number' ? String(value) : value ? 'yes' : 'no',
    ]);
    if (facts) {
      const { definiteness, walkSummable, radius, cholesky: factor } = facts;
      lines.push(
        ['definiteness', definiteness],
        [
          'walk-summable',
          radius === undefined ? 'unknown' : `${walkSummable ? 'yes' : 'no'}, radius ${radius.toFixed(8)}`,
        ],
        ['cholesky', `${factor.entries} entries in the factor, ${cost(factor)}`],
      );
    }
    for (const [name, partition] of Object.entries(partitions))
      lines.push([
        `path-sum, ${name}`,
        `${partition.groups} groups of up to ${partition.largestBlock}, ${cost(partition)}`,
      ]);
    return lines.map(([name, value]) => `${name.padEnd(18)}${value}\n`).join('');
  },
};
