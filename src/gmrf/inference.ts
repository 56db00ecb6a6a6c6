import { checkBytes, DEFAULT_MAX_BYTES } from '../arguments.js';
import { Block, buildBlock } from '../dense/block.js';
import { addScaled, dot, gather, norm, unitVector } from '../dense/vector.js';
import type { ProgressCallback } from '../elimination/progress.js';
import { membersOf, type Grouping } from '../graph/grouping.js';
import { denseRow, filterEntries, mapEntries, product, rowOf, selection } from '../matrix/algebra.js';
import { multiply, type SparseMatrix } from '../matrix/sparse.js';
import type { PartitionLike } from '../partition/partition.js';
import type { InverseOptions } from '../pathsum/group-inverse.js';
import { clustersOf, pinsOf, SLACK, type Cluster } from './constraints/components.js';
import { choleskyEngine, pathSumInverse, type Engine } from './engine.js';
import type { Field } from './field.js';
import { Moments } from './moments.js';

export const LOG_2PI = 1.8378770664093453;

/** A combination of more variables than this takes a solve, and not the pairs of its variables. */
const SHORT_ROW = 32;

export interface WorkOptions {
  maxBytes?: number;
  onProgress?: ProgressCallback;
}

/** All that is computed from one field, each part at most once. */
export class Inference {
  readonly size: number;
  #clusters?: Cluster[];
  #moments?: Moments<Engine>;
  #byPathSum?: { partition?: PartitionLike; moments: Moments };
  #mean?: Float64Array;
  #logNormalizer?: number;

  constructor(readonly field: Field) {
    this.size = field.precision.rows;
  }

  clusters(): Cluster[] {
    return (this.#clusters ??= clustersOf(this.field));
  }

  moments(options: WorkOptions = {}): Moments<Engine> {
    if (this.#moments) return this.#moments;
    const { precision, closedForm } = this.field;
    const engine = closedForm ?? choleskyEngine(precision, this.clusters().flatMap(pinsOf), options);
    return (this.#moments = new Moments(engine, this.clusters(), this.size));
  }

  /** The last partition's result is kept. It must be a `Partition`, which cannot change. */
  momentsByPathSum(partition: PartitionLike | undefined, limits: Partial<InverseOptions>): Moments {
    if (!this.#byPathSum || this.#byPathSum.partition !== partition) {
      const inverse = pathSumInverse(
        this.field.precision,
        this.clusters().flatMap(pinsOf),
        partition,
        limits,
      );
      this.#byPathSum = { partition, moments: new Moments(inverse, this.clusters(), this.size) };
    }
    return this.#byPathSum.moments;
  }

  mean(): Float64Array {
    return (this.#mean ??= this.moments().mean(this.field.potential));
  }

  /** Σ[indices, indices], exactly symmetric. */
  covariance(indices: Int32Array): Block {
    checkBytes(16 * indices.length ** 2, DEFAULT_MAX_BYTES, 'The covariance', 'Ask for fewer variables.');
    const block = new Block(indices.length, indices.length);
    indices.forEach((j, b) => {
      const column = this.moments().times(unitVector(this.size, j));
      column[j] = Math.max(0, column[j]);
      for (let a = b; a < indices.length; a++)
        block.set(a, b, column[indices[a]]).set(b, a, column[indices[a]]);
    });
    return block;
  }

  /** Σ on each pair of variables that share a row, if that is cheaper than `solves` solves. */
  private pairsOf(rows: SparseMatrix, solves: number): ((i: number, j: number) => number) | undefined {
    const moments = this.moments();
    const entry = moments.inverse.entriesOn?.(product(rows.transpose(), rows), solves);
    return entry && ((i, j) => entry(i, j) - moments.lowRankEntry(Math.min(i, j), Math.max(i, j)));
  }

  /** The diagonal of A·Σ·Aᵀ. */
  variancesOf(a: SparseMatrix): Float64Array {
    const isShort = (i: number) => a.pattern.start[i + 1] - a.pattern.start[i] <= SHORT_ROW;
    const entry = this.pairsOf(
      mapEntries(filterEntries(a, isShort), () => 1),
      a.rows,
    );
    return new Float64Array(a.rows).map((_, i) => {
      if (!entry || !isShort(i))
        return Math.max(0, dot(denseRow(a, i), this.moments().times(denseRow(a, i))));
      const { indices, values } = rowOf(a, i);
      let sum = 0;
      indices.forEach((v, p) => indices.forEach((w, q) => (sum += values[p] * values[q] * entry(v, w))));
      return Math.max(0, sum);
    });
  }

  /** The covariance of each group, whose members are numbered by `variables`. */
  groupCovariances(groups: Grouping, variables: Int32Array): Block[] {
    const lists = Array.from({ length: groups.count }, (_, p) =>
      membersOf(groups, p).map((i) => variables[i]),
    );
    const bytes = lists.reduce((sum, list) => sum + 40 * list.length ** 2, 0);
    checkBytes(bytes, DEFAULT_MAX_BYTES, 'The covariances of the groups', 'Use smaller groups.');
    const membership = product(
      selection(groups.groupOf, groups.count).transpose(),
      selection(variables, this.size),
    );
    const entry = this.pairsOf(membership, groups.size);
    return lists.map((list) =>
      entry ? buildBlock(list.length, list.length, (a, b) => entry(list[a], list[b])) : this.covariance(list),
    );
  }

  /** On the set where the constraints hold, and constant along flat directions. */
  logDensity(x: Float64Array): number {
    const deviation = addScaled(x.slice(), -1, this.mean());
    let dimension = this.size;
    for (const { variables, rows, values, hardCount } of this.clusters()) {
      const local = gather(x, variables);
      const slack = SLACK * (norm(local) + norm(gather(deviation, variables)));
      for (let k = 0; k < hardCount; k++)
        if (Math.abs(dot(rows[k], local) - values[k]) > slack) return -Infinity;
      dimension -= rows.length;
    }
    const moments = this.moments();
    this.#logNormalizer ??=
      moments.inverse.logDeterminant() + moments.logDeterminantCorrection() - dimension * LOG_2PI;
    return (this.#logNormalizer - dot(deviation, multiply(this.field.precision, deviation))) / 2;
  }
}
