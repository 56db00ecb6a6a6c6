// Null vectors N and rows C·x + s∘λ = d, by a correction of low rank. A hard row has s = 0, and an observed one has
// its noise variance. With G the inverse that grounds one variable for each null vector, J·x = b + Cᵀλ has the solution
// x = G·(b + Cᵀλ) + N·β. With
//
//     U = [G·Cᵀ  N]      K = [ C·G·Cᵀ + diag(s)   C·N ]      t = [ d − C·G·b ]
//                            [ (C·N)ᵀ              0  ]          [   −Nᵀb    ]
//
// that is [λ; β] = K⁻¹·t and x = G·b + U·K⁻¹·t, and the covariance is G − U·K⁻¹·Uᵀ.
import {
  addNumber,
  batchWidth,
  dot,
  doubleDoubleBlocks,
  identityOrder,
  membersOf,
  nearestPowerOfTwo,
  type Packed,
  packedDivide,
  packedPick,
  packedPlace,
  packedProduct,
  packedSum,
  packedTranspose,
  packedZeros,
  REAL,
  realBlocks,
  rescaleInPlace,
  scatter,
  type SparseMatrix,
  sumOf,
  wholeSquare,
} from '../../../algebra/index.js';
import { checkBytes, DEFAULT_MAX_BYTES } from '../../../core/arguments.js';
import { FailedPivot } from '../../../core/errors.js';
import { linkColumns, localRow, rowsByGroup } from './components.js';

/** What is of low rank in a model. */
export interface LowRank {
  /** C */
  readonly rows: SparseMatrix;
  /** s */
  readonly noise: Float64Array;
  /** Nᵀ */
  readonly nullVectors: SparseMatrix;
}

/** Variables that edges, null vectors or rows tie together. */
interface Component {
  readonly variables: Int32Array;
  /** Its rows of C. */
  readonly rows: number[];
  /** Those rows, and then its null vectors, dense over the variables. */
  readonly vectors: Packed;
}

function componentsFor(precision: SparseMatrix, { rows, nullVectors }: LowRank, format: number): Component[] {
  if (rows.rows === 0) return [];
  const groups = linkColumns([nullVectors, rows], precision.pattern);
  const nullLists = rowsByGroup(nullVectors, groups);
  return Array.from(rowsByGroup(rows, groups), ([p, list]) => {
    const [variables, nullList] = [membersOf(groups, p), nullLists.get(p) ?? []];
    const count = list.length + nullList.length;
    const subject = `${list.length} constraints and ${nullList.length} null vectors on ${variables.length} connected variables`;
    checkBytes(
      (format === REAL ? 24 : 48) * count * (variables.length + count),
      DEFAULT_MAX_BYTES,
      subject,
      'Fix single variables with condition.',
    );
    const vectors = packedZeros(format, count, variables.length);
    const put = (row: Float64Array, k: number) =>
      vectors.data.set(row, vectors.offset + k * variables.length);
    list.forEach((i, k) => put(localRow(rows, i, groups), k));
    nullList.forEach((i, k) => put(localRow(nullVectors, i, groups), list.length + k));
    return { variables, rows: list, vectors };
  });
}

/** U = [G·Cᵀ N] for each component. Components do not interact, so one right-hand side serves a row of each. */
function responsesOf(
  components: Component[],
  size: number,
  format: number,
  solve: (b: Packed) => Packed,
): Packed[] {
  const responses = components.map(({ vectors }) => packedTranspose(vectors));
  for (
    let first = 0, open = [...components.keys()];
    (open = open.filter((c) => first < components[c].rows.length)).length > 0;
    first += batchWidth(size)
  ) {
    const widths = open.map((c) => Math.min(batchWidth(size), components[c].rows.length - first));
    const b = packedZeros(
      format,
      size,
      widths.reduce((a, width) => Math.max(a, width)),
    );
    open.forEach((c, k) => {
      const [{ variables }, columns] = [components[c], identityOrder(widths[k])];
      scatter(
        b,
        packedPick(
          responses[c],
          identityOrder(variables.length),
          columns.map((j) => first + j),
        ),
        variables,
        columns,
      );
    });
    const x = solve(b);
    open.forEach((c, k) =>
      packedPlace(responses[c], packedPick(x, components[c].variables, identityOrder(widths[k])), 0, first),
    );
  }
  return responses;
}

function logAbsDeterminant(a: Packed): number {
  const blocks = a.format === REAL ? realBlocks : doubleDoubleBlocks;
  const { pivots } = blocks.eliminate(a.rows, wholeSquare(a.rows), (front) => packedPlace(front, a, 0, 0));
  return sumOf(pivots.part(0).data.map((pivot) => Math.log(Math.abs(pivot))));
}

/** Powers of two that bring the diagonal of K to 1, and then the largest entry of each other line. */
function scalesOf(k: Packed): Float64Array {
  const scales = new Float64Array(k.rows).map((_, i) =>
    k.get(i, i) > 0 ? nearestPowerOfTwo(k.get(i, i) ** -0.5) : 0,
  );
  for (let i = k.rows - 1; i >= 0; i--)
    scales[i] ||= nearestPowerOfTwo(
      1 / (scales.reduce((most, other, j) => Math.max(most, other * Math.abs(k.get(i, j))), 0) || 1),
    );
  return scales;
}

/** The equations above on one component, whose rows and null vectors are scaled so that the entries of K are about 1. */
export class Correction {
  private constructor(
    readonly component: Component,
    private readonly scales: Float64Array,
    private readonly k: Packed,
    private readonly inverse: Packed,
    /** U */
    readonly response: Packed,
    /** U·K⁻¹ */
    readonly gain: Packed,
    /** For each row c, √(|c|ᵀ·|G·c|): the size of what its multiplier takes from a standard deviation. */
    readonly magnitudes: Float64Array,
  ) {}

  /** One for each component, or else a variable of one whose K is singular up to rounding. */
  static all(
    precision: SparseMatrix,
    lowRank: LowRank,
    format: number,
    solve: (b: Packed) => Packed,
  ): Correction[] | FailedPivot {
    const components = componentsFor(precision, lowRank, format);
    const responses = responsesOf(components, precision.rows, format, solve);
    const corrections: Correction[] = [];
    for (const [c, component] of components.entries()) {
      const [{ variables, rows, vectors }, response] = [component, responses[c]];
      const [all, k] = [identityOrder(vectors.rows), packedZeros(format, vectors.rows, vectors.rows)];
      const top = packedPick(packedProduct(null, vectors, response, 1), all.subarray(0, rows.length), all);
      packedPlace(k, packedTranspose(top), 0, 0);
      packedPlace(k, top, 0, 0);
      rows.forEach((row, i) =>
        addNumber(format, k.data, k.offset + i * (k.rows + 1), k.area, lowRank.noise[row], 0),
      );
      const scales = scalesOf(k);
      rescaleInPlace(vectors, scales);
      const quotients = packedDivide(
        rescaleInPlace(k, scales, scales),
        null,
        rescaleInPlace(response, undefined, scales),
      );
      if (!quotients) return new FailedPivot(variables[0]);
      const magnitudes = new Float64Array(rows.length);
      for (let j = 0; j < variables.length; j++)
        for (let i = 0; i < rows.length; i++)
          magnitudes[i] += Math.abs(vectors.get(i, j) * response.get(j, i));
      corrections.push(
        new Correction(
          component,
          scales,
          k,
          quotients[0],
          response,
          quotients[2]!,
          magnitudes.map(Math.sqrt),
        ),
      );
    }
    return corrections;
  }

  /** By how much a relative error of the entries of K grows in its determinant: Σ|K⁻¹[i, j]|·|K[i, j]|, for each row. */
  sensitivity(): number {
    return dot(this.k.part(0).data.map(Math.abs), this.inverse.part(0).data.map(Math.abs)) / this.k.rows;
  }

  /** Turns x from G·b into the solution, and adds λ to `multipliers`. An absent b or d is zero in t. */
  apply(x: Packed, b?: Packed, d?: Packed, multipliers?: Packed): void {
    const { variables, rows, vectors } = this.component;
    const [columns, own] = [identityOrder(x.columns), identityOrder(rows.length)];
    const t = b
      ? packedProduct(null, vectors, packedPick(b, variables, columns), -1)
      : packedZeros(x.format, vectors.rows, x.columns);
    const seen = packedPick(
      packedProduct(null, vectors, packedPick(x, variables, columns), -1),
      own,
      columns,
    );
    packedPlace(
      t,
      d ? packedSum(seen, rescaleInPlace(packedPick(d, rows, columns), this.scales)) : seen,
      0,
      0,
    );
    scatter(x, packedProduct(null, this.gain, t, 1), variables, columns);
    if (!multipliers) return;
    const found = rescaleInPlace(
      packedPick(packedProduct(null, this.inverse, t, 1), own, columns),
      this.scales,
    );
    scatter(multipliers, found, rows, columns);
  }

  /** Its share of the log determinant, for rows as they were given: log |det K| − 2·log |det N[grounded]|. */
  logDeterminant(grounded: ReadonlySet<number>): number {
    const { variables, rows, vectors } = this.component;
    const atGrounded = packedPick(
      vectors,
      identityOrder(vectors.rows).subarray(rows.length),
      identityOrder(variables.length).filter((j) => grounded.has(variables[j])),
    );
    return (
      logAbsDeterminant(this.k) -
      2 * logAbsDeterminant(atGrounded) -
      2 * sumOf(this.scales.subarray(0, rows.length).map(Math.log))
    );
  }
}
