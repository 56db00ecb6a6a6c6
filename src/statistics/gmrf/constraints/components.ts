// Rows that share no variable are worked apart, so thousands of small sets cost no more than one large one.
import {
  type Adjacency,
  componentsOf,
  DisjointSets,
  forEachEntry,
  groupByLabel,
  type Grouping,
  identityOrder,
  membersOf,
  norm,
  orthogonalize,
  rowOf,
  scale,
  type SparseMatrix,
  withoutZeros,
} from '../../../algebra/index.js';
import { checkBytes, DEFAULT_MAX_BYTES } from '../../../core/arguments.js';
import { echelonOf, matrixOfRows, type TrackedRow } from './echelon.js';

/** The columns in groups, such that no row of any of the matrices reaches into two, and no edge of the graph. */
export function linkColumns(matrices: SparseMatrix[], graph?: Adjacency): Grouping {
  const parts = graph && componentsOf(graph);
  if (parts?.count === 1) return parts;
  const labels = parts?.groupOf ?? identityOrder(matrices[0].columns);
  const sets = new DisjointSets(labels.length);
  for (const matrix of matrices)
    forEachEntry(matrix, (i, j) =>
      sets.union(labels[j], labels[matrix.pattern.neighbors[matrix.pattern.start[i]]]),
    );
  return groupByLabel(labels.map((label) => sets.find(label)));
}

/** For each group that has any, the rows that lie in it. Empty rows are left out. */
export function rowsByGroup(matrix: SparseMatrix, { groupOf }: Grouping): Map<number, number[]> {
  const { rows, pattern } = matrix;
  const lists = new Map<number, number[]>();
  for (let i = 0; i < rows; i++) {
    if (pattern.start[i] === pattern.start[i + 1]) continue;
    const p = groupOf[pattern.neighbors[pattern.start[i]]];
    if (!lists.get(p)?.push(i)) lists.set(p, [i]);
  }
  return lists;
}

/** Row i, dense over the group that it lies in. */
export function localRow(
  matrix: SparseMatrix,
  i: number,
  { start, groupOf, placeOf }: Grouping,
): Float64Array {
  const { indices, values } = rowOf(matrix, i);
  const p = groupOf[indices[0]];
  const row = new Float64Array(start[p + 1] - start[p]);
  indices.forEach((j, k) => (row[placeOf[j]] = values[k]));
  return row;
}

/** Gram-Schmidt on independent rows, set by set. `visit` gets each new unit vector, and its length before. */
function orthonormalize(
  matrix: SparseMatrix,
  visit: (variables: Int32Array, vector: Float64Array, length: number) => void,
): void {
  // Elimination keeps the span and the volume, and takes out what would cancel.
  const reduced = matrixOfRows(echelonOf(matrix).rows, matrix.columns);
  const groups = linkColumns([reduced]);
  for (const [p, list] of rowsByGroup(reduced, groups)) {
    const variables = membersOf(groups, p);
    checkBytes(
      24 * list.length * variables.length,
      DEFAULT_MAX_BYTES,
      'The null space',
      'Give vectors that overlap less.',
    );
    const basis: Float64Array[] = [];
    for (const i of list) {
      const row = localRow(reduced, i, groups);
      orthogonalize(row, basis);
      const length = norm(row);
      basis.push(scale(row, 1 / length));
      visit(variables, row, length);
    }
  }
}

/** An orthonormal basis of the span of the rows. */
export function orthonormalRows(matrix: SparseMatrix): SparseMatrix {
  const rows: TrackedRow[] = [];
  orthonormalize(matrix, (indices, values) => rows.push({ indices, values, sizes: values }));
  return withoutZeros(matrixOfRows(rows, matrix.columns));
}

/** ½·log det(A·Aᵀ), for independent rows. */
export function logVolume(matrix: SparseMatrix): number {
  let sum = 0;
  if (matrix.rows > 0) orthonormalize(matrix, (_variables, _vector, length) => (sum += Math.log(length)));
  return sum;
}
