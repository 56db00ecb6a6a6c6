import {
  DOUBLE_DOUBLE,
  doubles,
  GroupInverse,
  type InverseOptions,
  invertPositive,
  membersOf,
  type Partition,
  REAL,
  scaleByDiagonal,
  type SparseMatrix,
  treePartition,
  widen,
  withoutZeros,
} from '../../../algebra/index.js';
import { DEFAULT_MAX_BYTES } from '../../../core/arguments.js';
import { FailedPivot, hasCode } from '../../../core/errors.js';
import { byColumns, type Engine, overDoubleDoubles, wideOf } from './engine.js';

/** The block path-sum as the engine of a model, on the caller's groups or on those of `treePartition`. */
export function pathSumEngine(
  partition: Partition | undefined,
  { maxStates, maxBytes = DEFAULT_MAX_BYTES }: Partial<InverseOptions>,
): Engine {
  const groupsOf = (matrix: SparseMatrix) => (partition ?? treePartition(withoutZeros(matrix))).grouping;
  return {
    real(matrix) {
      const inverse = invertPositive(withoutZeros(matrix), groupsOf(matrix), { maxStates, maxBytes });
      if (inverse instanceof FailedPivot) return inverse;
      return {
        format: REAL,
        // Around a cycle the sum multiplies explicit inverses, whose errors no condition number bounds.
        error: inverse.sum.sweep().loopy.size > 0 ? Infinity : undefined,
        solve: (b) => byColumns(b, ({ hi }) => widen(doubles(inverse.solve(hi)))),
        diagonal: () => widen(doubles(inverse.diagonal())),
      };
    },
    wide(rounded, values) {
      const grouping = groupsOf(rounded);
      const [hi, lo] = [values.hi, values.lo].map((part) => part.filter((_, at) => rounded.values[at] !== 0));
      try {
        const matrix = overDoubleDoubles(withoutZeros(rounded), { hi, lo });
        const inverse = new GroupInverse(matrix, scaleByDiagonal(rounded.diagonal()), grouping, {
          maxStates,
          maxBytes,
          maxGrowth: Infinity,
        });
        return {
          format: DOUBLE_DOUBLE,
          error: Infinity,
          solve: (b) =>
            byColumns(b, (column) =>
              wideOf(inverse.solve(Array.from(column.hi, (value, i) => ({ hi: value, lo: column.lo[i] })))),
            ),
          diagonal: () => wideOf(inverse.diagonal()),
        };
      } catch (error) {
        if (hasCode(error, 'NOT_INVERTIBLE'))
          return new FailedPivot(membersOf(grouping, error.indices[0])[0]);
        throw error;
      }
    },
  };
}
