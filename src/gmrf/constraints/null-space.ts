import { checkBytes, checkList, checkVector, DEFAULT_MAX_BYTES, isList } from '../../arguments.js';
import { extendBasis, kernelOf } from '../../dense/basis.js';
import { maxNorm, norm } from '../../dense/vector.js';
import { invalidInput } from '../../errors.js';
import { DisjointSets } from '../../graph/disjoint-sets.js';
import { groupByLabel, membersOf, type Grouping } from '../../graph/grouping.js';
import { Assembly, forEachEntry, mapEntries, product, rowOf, withoutZeros } from '../../matrix/algebra.js';
import { SparseMatrix, type MatrixLike } from '../../matrix/sparse.js';

/** Relative to its terms, a sum this small is taken to be zero. */
export const NEGLIGIBLE = 1e-11;

/** The columns in groups, such that no row of any of the matrices reaches into two. */
export function linkColumns(size: number, ...matrices: SparseMatrix[]): Grouping {
  const sets = new DisjointSets(size);
  for (const matrix of matrices)
    forEachEntry(matrix, (i, j) => sets.union(j, matrix.pattern.neighbors[matrix.pattern.start[i]]));
  return groupByLabel(new Int32Array(size).map((_, j) => sets.find(j)));
}

/** For each group that has any, the rows that lie in it. Empty rows are left out. */
export function rowsByGroup({ rows, pattern }: SparseMatrix, { groupOf }: Grouping): Map<number, number[]> {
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

/** One row for each vector that `vectorsOf` gives on each group. */
function collectRows(
  groups: Grouping,
  which: Iterable<number>,
  vectorsOf: (p: number) => Float64Array[],
): SparseMatrix {
  const rows = new Assembly();
  let count = 0;
  for (const p of which) {
    const members = membersOf(groups, p);
    for (const vector of vectorsOf(p)) {
      vector.forEach((value, k) => value !== 0 && rows.add(count, members[k], value));
      count++;
    }
  }
  return rows.build(count, groups.size);
}

/** An orthonormal basis of the span of the rows. Rows that share no variable stay apart, and so stay sparse. */
export function orthonormalRows(matrix: SparseMatrix): SparseMatrix {
  const groups = linkColumns(matrix.columns, matrix);
  const lists = rowsByGroup(matrix, groups);
  return collectRows(groups, lists.keys(), (p) => {
    const bytes = 24 * lists.get(p)!.length * membersOf(groups, p).length;
    checkBytes(bytes, DEFAULT_MAX_BYTES, 'The null space', 'Give vectors that overlap less.');
    const basis: Float64Array[] = [];
    for (const i of lists.get(p)!) {
      const row = localRow(matrix, i, groups);
      extendBasis(basis, row, NEGLIGIBLE * norm(row));
    }
    return basis;
  });
}

function absoluteSum({ pattern: { start }, values }: SparseMatrix, i: number): number {
  let sum = 0;
  for (let at = start[i]; at < start[i + 1]; at++) sum += Math.abs(values[at]);
  return sum;
}

/** C·Nᵀ for rows of C scaled to size 1, without the entries that are rounding beside the `peaks` of their vectors. */
function relativeImage(c: SparseMatrix, vectors: SparseMatrix) {
  const peaks = Float64Array.from({ length: vectors.rows }, (_, k) => maxNorm(rowOf(vectors, k).values));
  const image = mapEntries(product(c, vectors.transpose()), (i, k, value) => {
    const relative = value && value / absoluteSum(c, i);
    return Math.abs(relative) > NEGLIGIBLE * peaks[k] ? relative : 0;
  });
  return { image: withoutZeros(image), peaks };
}

/** The caller's null vectors, checked against J, as an orthonormal basis. */
export function checkNullSpace(precision: SparseMatrix, input: MatrixLike): SparseMatrix {
  const size = precision.rows;
  if (isList(input))
    Array.from(input, (vector, k) =>
      checkVector(checkList(vector, `nullSpace[${k}]`), size, `nullSpace[${k}]`),
    );
  const vectors = withoutZeros(SparseMatrix.from(input));
  if (vectors.rows === 0) return new Assembly().build(0, size);
  if (vectors.columns !== size)
    throw invalidInput(`The vectors of nullSpace have ${vectors.columns} values; pass ${size}.`);
  for (let k = 0; k < vectors.rows; k++)
    if (rowOf(vectors, k).values.length === 0)
      throw invalidInput(`nullSpace[${k}] is all zeros; leave it out.`);
  forEachEntry(relativeImage(precision, vectors).image, (i, k) => {
    throw invalidInput(
      `nullSpace[${k}] is no null vector: its product with row ${i} of the precision is not 0. Correct it or leave it out.`,
    );
  });
  return orthonormalRows(vectors);
}

/** The part of the null space that C·x does not see. */
export function unseenBy(c: SparseMatrix, nullSpace: SparseMatrix): SparseMatrix {
  if (nullSpace.rows === 0) return nullSpace;
  const { image: seen, peaks } = relativeImage(c, nullSpace);
  const peak = seen.pattern.neighbors.reduce((least, k) => Math.min(least, peaks[k]), 1);
  const groups = linkColumns(nullSpace.rows, seen);
  const lists = rowsByGroup(seen, groups);
  function* rowsOf(p: number) {
    for (const i of lists.get(p) ?? []) yield localRow(seen, i, groups);
  }
  const all = new Array<number>(groups.count).keys();
  const weights = collectRows(groups, all, (p) =>
    kernelOf(rowsOf(p), membersOf(groups, p).length, NEGLIGIBLE * peak),
  );
  return product(weights, nullSpace);
}
