import { checkCount, checkSize, isList } from '../../core/arguments.js';
import { invalidInput, show } from '../../core/errors.js';
import { type Adjacency, identityOrder } from '../graph/adjacency.js';
import { Graph } from '../graph/graph.js';
import {
  checkGroups,
  groupByLabel,
  type Grouping,
  groupingOf,
  invalidPartition,
  largestGroup,
  listOf,
  quotientGraph,
} from '../graph/grouping.js';
import { checkTable } from '../kernels/object-heap.js';
import { type PathSumCost, predictCost } from '../pathsum/cost.js';
import { RingMatrix, storageOf } from './ring-matrix.js';
import { type MatrixLike, squareMatrix, structureOf } from './sparse.js';

/**
 * A {@link Partition}, or its groups.
 * @category Partitions
 */
export type PartitionLike = Partition | ArrayLike<ArrayLike<number>>;

/**
 * What a partition makes of a matrix.
 * @category Partitions
 */
export interface PartitionSummary extends PathSumCost {
  /** One vertex for each group, and an edge where the matrix joins two groups. */
  readonly blockGraph: Graph;
  /** On a forest a path-sum takes a few block operations a group; each cycle makes it dearer. */
  readonly isForest: boolean;
  /** The size of the largest group. */
  readonly largestBlock: number;
}

/**
 * A disjoint cover of the indices 0 … size − 1 by groups, which become the vertices of a block matrix.
 *
 * @example
 * ```js
 * import { Partition } from 'pathsum';
 *
 * Partition.fromLabels(['north', 'south', 'north']).groups; // → [[0, 2], [1]]
 * ```
 * @category Partitions
 */
export class Partition {
  /** The number of indices. */
  readonly size: number;
  /** The number of groups. */
  readonly count: number;
  /** @internal */
  readonly grouping: Grouping;
  #groups?: readonly (readonly number[])[];

  /** @internal */
  constructor(grouping: Grouping) {
    this.size = grouping.size;
    this.count = grouping.count;
    this.grouping = grouping;
  }

  /** These groups, which may be ragged, scattered and unsorted. Their order, and that within each, is kept. */
  static of(groups: ArrayLike<ArrayLike<number>>): Partition {
    return new Partition(checkGroups(groups));
  }

  /** Consecutive groups of `blockSize` indices. The last may be shorter. */
  static uniform(size: number, blockSize: number): Partition {
    return chunks(identityOrder(checkSize(size, 'size')), checkCount(blockSize, 'blockSize', 1));
  }

  /** One group for each distinct label, in order of first appearance. */
  static fromLabels(labels: ArrayLike<string | number>): Partition {
    if (!isList(labels)) throw invalidInput(`labels is ${show(labels)}; pass an array.`);
    const firstWith = new Map<unknown, number>();
    const firsts = Int32Array.from(labels, (label, i) => {
      if (label === undefined || label === null || Number.isNaN(label))
        throw invalidPartition(`The label of index ${i} is ${show(label)}; give every index a label.`);
      if (!firstWith.has(label)) firstWith.set(label, i);
      return firstWith.get(label)!;
    });
    return new Partition(groupByLabel(firsts));
  }

  /** The indices of each group. */
  get groups(): readonly (readonly number[])[] {
    checkTable(this.count, this.size / (this.count || 1), 0, 'use a smaller partition');
    return (this.#groups ??= Object.freeze(
      Array.from({ length: this.count }, (_, p) => Object.freeze(listOf(this.grouping, p))),
    ));
  }

  /** What this partition would make of a matrix, without any arithmetic. */
  describe<T>(matrix: MatrixLike | RingMatrix<T>): PartitionSummary {
    const square = storageOf(matrix).square;
    const { grouping } = checkPartition(this, square.rows.count);
    const blockGraph = new Graph(quotientGraph(square.structure, grouping));
    let cost: PathSumCost | undefined;
    const predicted = () =>
      (cost ??= predictCost(square.scalars.pattern, square.rows.expandGrouping(grouping)));
    return {
      blockGraph,
      isForest: blockGraph.isForest(),
      largestBlock: largestGroup(grouping),
      get flops() {
        return predicted().flops;
      },
      get bytes() {
        return predicted().bytes;
      },
    };
  }
}

/** `order` cut into groups of `length`. */
export function chunks(order: Int32Array, length: number): Partition {
  const start = identityOrder(Math.ceil(order.length / length) + 1).map((p) =>
    Math.min(p * length, order.length),
  );
  return new Partition(groupingOf(start, order));
}

export function checkPartition(partition: PartitionLike, size: number): Partition {
  if (!(partition instanceof Partition)) return new Partition(checkGroups(partition, size));
  if (partition.size === size) return partition;
  throw invalidPartition(
    `The partition covers ${partition.size} indices and the matrix has ${size}; cover each once.`,
  );
}

export function graphOf<T>(matrix: MatrixLike | RingMatrix<T>): Adjacency {
  return matrix instanceof RingMatrix ? matrix.storage.structure : structureOf(squareMatrix(matrix));
}
