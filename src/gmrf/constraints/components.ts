import { checkBytes, DEFAULT_MAX_BYTES } from '../../arguments.js';
import { combine, kernelOf, orthogonalize } from '../../dense/basis.js';
import { addScaled, dot, gather, indexOfLargest, norm, scale } from '../../dense/vector.js';
import { invalidInput, type PathSumError } from '../../errors.js';
import { membersOf, type Grouping } from '../../graph/grouping.js';
import { add, diagonalMatrix } from '../../matrix/algebra.js';
import type { Constraints, Field } from '../field.js';
import { linkColumns, localRow, NEGLIGIBLE, rowsByGroup } from './null-space.js';

/**
 * Variables that edges, null vectors or constraints tie together, with vectors that are dense over them. Each
 * cluster is corrected on its own, so thousands of small ones cost no more than one large one.
 */
export interface Cluster {
  readonly variables: Int32Array;
  /** Orthonormal. */
  readonly nullVectors: Float64Array[];
  /** Orthonormal rows C with C·x = `values`: the hard constraints, then the null directions that they leave flat. */
  readonly rows: Float64Array[];
  readonly values: number[];
  readonly hardCount: number;
}

/** A repeated constraint may differ in its value by this much of its terms. */
export const SLACK = 1e-9;

function contradiction(i: number): PathSumError {
  return invalidInput(
    `Constraint ${i} of the model, counting all in the order added, contradicts earlier constraints or conditioned values; remove it or correct its value.`,
  );
}

/** Gram-Schmidt on A·x = e. A row that adds nothing is dropped if its value agrees. */
function independentRows({ matrix, values: given, scales }: Constraints, list: number[], groups: Grouping) {
  const rows: Float64Array[] = [];
  const values: number[] = [];
  const sizes: number[] = [];
  for (const i of list) {
    const row = localRow(matrix, i, groups);
    const before = norm(row);
    const shares = orthogonalize(row, rows);
    const value = shares.reduce((rest, share, k) => rest - share * values[k], given[i]);
    const size = sizes.reduce(
      (sum, other, k) => sum + other * (Math.abs(shares[k]) + 1e-5 * before),
      scales[i],
    );
    const length = norm(row);
    if (length > NEGLIGIBLE * before) {
      rows.push(scale(row, 1 / length));
      values.push(value / length);
      sizes.push(scales[i] / length + Math.abs(value / length));
    } else if (Math.abs(value) > SLACK * size) throw contradiction(i);
  }
  return { rows, values };
}

export function clustersOf({ precision, nullSpace, constraints, anchor }: Field): Cluster[] {
  const { start } = constraints.matrix.pattern;
  constraints.values.forEach((value, i) => {
    if (start[i] === start[i + 1] && Math.abs(value) > SLACK * constraints.scales[i]) throw contradiction(i);
  });
  if (nullSpace.rows + constraints.matrix.rows === 0) return [];

  const groups = linkColumns(
    precision.rows,
    add(precision, diagonalMatrix(new Float64Array(precision.rows))),
    nullSpace,
    constraints.matrix,
  );
  const [nullLists, hardLists] = [rowsByGroup(nullSpace, groups), rowsByGroup(constraints.matrix, groups)];
  return Array.from(new Set([...nullLists.keys(), ...hardLists.keys()]), (p) => {
    const variables = membersOf(groups, p);
    const [nullList, hardList] = [nullLists.get(p) ?? [], hardLists.get(p) ?? []];
    const count = 2 * nullList.length + hardList.length;
    const subject = `${hardList.length} constraints and ${nullList.length} null vectors on ${variables.length} connected variables`;
    checkBytes(
      24 * count * (variables.length + count),
      DEFAULT_MAX_BYTES,
      subject,
      'Fix single variables with condition.',
    );

    const nullVectors = nullList.map((k) => localRow(nullSpace, k, groups));
    const { rows, values } = independentRows(constraints, hardList, groups);
    const hardCount = rows.length;
    const seen = rows.map((row) => Float64Array.from(nullVectors, (vector) => dot(row, vector)));
    for (const weights of kernelOf(seen, nullVectors.length, NEGLIGIBLE)) {
      const flat = combine(nullVectors, weights, variables.length);
      rows.push(flat);
      values.push(anchor ? dot(flat, gather(anchor, variables)) : 0);
    }
    return { variables, nullVectors, rows, values, hardCount };
  });
}

/** One variable for each null vector, such that fixing them makes J regular: elimination with pivoting. */
export function pinsOf({ variables, nullVectors }: Cluster): number[] {
  const vectors = nullVectors.map((vector) => vector.slice());
  return vectors.map((vector, k) => {
    const pin = indexOfLargest(vector);
    for (const later of vectors.slice(k + 1)) addScaled(later, -later[pin] / vector[pin], vector);
    return variables[pin];
  });
}
