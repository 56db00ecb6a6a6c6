import {
  bandedPartition,
  type PartitionLike,
  RingMatrix,
  type SparseMatrix,
  treePartition,
} from '../algebra/index.js';
import { messageOf } from '../core/errors.js';
import { parseError } from '../io/text.js';
import { read } from './files.js';
import { type Flags, indexOf } from './flags.js';

/** One group a line, whose words may have quotes; or a JSON array of groups. */
function parseGroups(text: string): unknown[][] {
  if (!/^\s*\[/.test(text)) {
    const wordsOf = (line: string) =>
      Array.from(
        line.matchAll(/"((?:[^"]|"")*)"|[^\s,;]+/g),
        ([word, inner]) => inner?.replaceAll('""', '"') ?? word,
      );
    return text
      .split('\n')
      .map(wordsOf)
      .filter((words) => words.length > 0);
  }
  try {
    return (JSON.parse(text) as unknown[]).map((group) => [group].flat());
  } catch (error) {
    throw parseError(1, `this is not JSON (${messageOf(error)}); pass an array of groups.`);
  }
}

export function partitionOf(
  flags: Flags,
  matrix: SparseMatrix | RingMatrix<unknown>,
  labels?: string[],
): PartitionLike | undefined {
  const { partition } = flags;
  if (partition === undefined) return undefined;
  if (partition === 'banded') return bandedPartition(matrix, { reorder: true });
  if (partition === 'tree') return treePartition(matrix);
  const size = matrix instanceof RingMatrix ? matrix.size : matrix.rows;
  return read(partition, (text) =>
    parseGroups(text).map((group) => group.map((word) => indexOf(String(word), size, flags, labels))),
  );
}
