import { isIndex, isList } from '../../core/arguments.js';
import { PathSumError, type Phrase, show, type Wording } from '../../core/errors.js';
import { checkHeap } from '../kernels/object-heap.js';
import { type Adjacency, compress, sortByKey } from './adjacency.js';

/** A disjoint cover of 0 … size − 1. Group p is `members[start[p]]` up to `start[p + 1]`. */
export interface Grouping {
  readonly size: number;
  readonly count: number;
  readonly start: Int32Array;
  readonly members: Int32Array;
  readonly groupOf: Int32Array;
  /** Each index's place within its group. */
  readonly placeOf: Int32Array;
}

export function invalidPartition(message: Phrase | string): PathSumError {
  return new PathSumError('INVALID_PARTITION', message);
}

export function membersOf({ start, members }: Grouping, p: number): Int32Array {
  return members.subarray(start[p], start[p + 1]);
}

/** The same as a plain array with no spare room, which `Array.from` would leave. */
export function listOf({ start, members }: Grouping, p: number): number[] {
  const list = new Array<number>(start[p + 1] - start[p]);
  for (let k = 0; k < list.length; k++) list[k] = members[start[p] + k];
  return list;
}

export function largestGroup({ count, start }: Grouping): number {
  let largest = 0;
  for (let p = 0; p < count; p++) largest = Math.max(largest, start[p + 1] - start[p]);
  return largest;
}

export function groupingOf(start: Int32Array, members: Int32Array): Grouping {
  const groupOf = new Int32Array(members.length);
  const placeOf = new Int32Array(members.length);
  for (let p = 0; p + 1 < start.length; p++) {
    for (let at = start[p]; at < start[p + 1]; at++) {
      groupOf[members[at]] = p;
      placeOf[members[at]] = at - start[p];
    }
  }
  return { size: members.length, count: start.length - 1, start, members, groupOf, placeOf };
}

/** One group for each label below `labels.length`, in order of first appearance. */
export function groupByLabel(labels: Int32Array): Grouping {
  const groupOfLabel = new Int32Array(labels.length).fill(-1);
  let count = 0;
  const groups = labels.map((label) =>
    groupOfLabel[label] < 0 ? (groupOfLabel[label] = count++) : groupOfLabel[label],
  );
  const { start, order } = sortByKey(groups, count);
  return groupingOf(start, order);
}

/** Checks that `groups` cover 0 … size − 1 once. Without a size, it is the number of members. */
export function checkGroups(groups: ArrayLike<ArrayLike<number>>, size?: number): Grouping {
  if (!isList(groups)) throw invalidPartition(`The partition is ${show(groups)}; pass an array of groups.`);
  const start = new Int32Array(groups.length + 1);
  for (let p = 0; p < groups.length; p++) {
    if (!isList(groups[p]))
      throw invalidPartition(`Group ${p} is ${show(groups[p])}; pass an array of indices.`);
    if (groups[p].length === 0)
      throw invalidPartition((say) => `Group ${say.index(p)} is empty; leave it out.`);
    start[p + 1] = start[p] + groups[p].length;
  }
  const members = new Int32Array(start[groups.length]);
  const owner = new Int32Array(size ?? members.length).fill(-1);
  for (let p = 0; p < groups.length; p++) {
    for (let k = 0; k < groups[p].length; k++) {
      const i = groups[p][k];
      if (!isIndex(i, size ?? Infinity)) {
        const range = size === undefined ? 'from 0 up' : `from 0 to ${size - 1}`;
        throw invalidPartition(`Group ${p} has the index ${show(i)}; use whole numbers ${range}.`);
      }
      if (owner[i] >= 0) {
        const where = (say: Wording) =>
          owner[i] === p
            ? `twice in group ${say.index(p)}`
            : `in groups ${say.index(owner[i])} and ${say.index(p)}`;
        throw invalidPartition((say) => `Index ${say.index(i)} is ${where(say)}; list each index once.`);
      }
      owner[i] = p;
      members[start[p] + k] = i;
    }
  }
  const missing = owner.indexOf(-1);
  if (missing >= 0)
    throw invalidPartition((say) => `Index ${say.index(missing)} is in no group; add it to one.`);
  return groupingOf(start, members);
}

/** A group's loop takes a slot in each of two lists, which have a quarter to spare on average. */
const BYTES_PER_LOOP = 20;

/** The graph of the groups, in which each lists itself. */
export function quotientGraph({ start, neighbors }: Adjacency, grouping: Grouping): Adjacency {
  const { count, groupOf, members } = grouping;
  checkHeap(count, BYTES_PER_LOOP, 'vertices of the block graph', 'use larger groups');
  const from: number[] = [];
  const to: number[] = [];
  const listedBy = new Int32Array(count).fill(-1);
  for (let p = 0; p < count; p++) {
    listedBy[p] = p;
    from.push(p);
    to.push(p);
    for (let k = grouping.start[p]; k < grouping.start[p + 1]; k++) {
      for (let at = start[members[k]], end = start[members[k] + 1]; at < end; at++) {
        const q = groupOf[neighbors[at]];
        if (listedBy[q] === p) continue;
        listedBy[q] = p;
        from.push(p);
        to.push(q);
      }
    }
  }
  const quotient = compress(count, count, from, to);
  return { size: count, start: quotient.start, neighbors: quotient.neighbors };
}
