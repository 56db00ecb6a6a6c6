// The data of the minimum degree ordering. Each vertex has a record of integers, which fills one line of the cache, and
// a vertex is named by the place of its record. Its list lies in a pool. A variable lists its elements and then its
// variables, and an element lists its variables. Together the lists never outgrow the original graph.
import { ints } from './primitives.js';
import type { i32 } from './types.js';

/** The variables that a supervariable stands for: negated while it is in the new element, and 0 once it is gone. */
export const WEIGHT: i32 = 0;
/** For a variable, a bound on its external degree. For an element, the weight of its variables. */
export const DEGREE: i32 = 1;
/** The weight of an element outside the new element, if that is the one it was MEASURED_BY. */
export const OUTSIDE_WEIGHT: i32 = 2;
export const MEASURED_BY: i32 = 3;
/** Where its list begins, how long that is, and how many elements lead it. */
export const LIST: i32 = 4;
export const LENGTH: i32 = 5;
export const ELEMENTS: i32 = 6;
/** Until its stage, a variable only counts as a neighbour. */
export const STAGE: i32 = 7;
/** In the list of the variables with one score. The first has the complement of that score as its previous one. */
const NEXT: i32 = 8;
const PREVIOUS: i32 = 9;
/** In the circular list of the variables that are eliminated together. */
export const NEXT_MEMBER: i32 = 10;
/** The sum of the list, and the next variable in its bucket. */
export const HASH: i32 = 11;
export const NEXT_IN_BUCKET: i32 = 12;
/** The last comparison of lists in which it stood on the first list. */
export const MARK: i32 = 13;
/** For an element, the last of its columns in the factor. */
export const LAST_COLUMN: i32 = 14;
export const RECORD_INTS: i32 = 16;

export const NO_VERTEX: i32 = -1;

let records: i32 = 0;
let recordsEnd: i32 = 0;
let pool: i32 = 0;
let poolEnd: i32 = 0;
/** The pool is unused from here on. */
let free: i32 = 0;
/** The first variable of each score. No list below `smallest` has one. */
let scores: i32 = 0;
let smallest: i32 = 0;

export function vertexAt(index: i32): i32 {
  return records + index * RECORD_INTS;
}

export function indexOfVertex(v: i32): i32 {
  return (v - records) >> 4;
}

/**
 * Turns a graph into records at `room`. Its lists of neighbours, from `lists` on, become the pool, which ends at `room`.
 * Vertices with a negative stage are left out. `starts` is used up.
 */
export function buildQuotientGraph(size: i32, starts: i32, stages: i32, lists: i32, room: i32): void {
  pool = free = lists;
  poolEnd = records = room;
  recordsEnd = vertexAt(size);
  scores = starts;
  smallest = 0;
  for (let i = 0, v = records; i < size; i++, v += RECORD_INTS) {
    const first = free;
    const stage = ints[stages + i];
    for (
      let at = lists + ints[starts + i], end = stage < 0 ? at : lists + ints[starts + i + 1];
      at < end;
      at++
    )
      if (ints[at] !== i && ints[stages + ints[at]] >= 0) ints[free++] = vertexAt(ints[at]);
    ints[v + WEIGHT] = 1;
    ints[v + LIST] = first;
    ints[v + DEGREE] = ints[v + LENGTH] = free - first;
    ints[v + MEASURED_BY] = ints[scores + i] = NO_VERTEX;
    ints[v + ELEMENTS] = ints[v + MARK] = 0;
    ints[v + STAGE] = stage;
    ints[v + NEXT_MEMBER] = v;
  }
}

export function setList(v: i32, first: i32, end: i32): void {
  ints[v + LIST] = first;
  ints[v + LENGTH] = end - first;
  if (end > free) free = end;
}

/** Closes the gaps in the pool. */
function compact(): void {
  // Each list lends its first slot to the name of its owner, complemented so that a scan can tell it.
  for (let v = records; v < recordsEnd; v += RECORD_INTS) {
    if (ints[v + LENGTH] === 0) continue;
    const first = ints[v + LIST];
    ints[v + LIST] = ints[first];
    ints[first] = ~v;
  }
  let end = pool;
  for (let at = pool; at < free;) {
    const v = ~ints[at++];
    if (v < 0) continue;
    ints[end] = ints[v + LIST];
    ints[v + LIST] = end++;
    for (let k = ints[v + LENGTH]; k > 1; k--) ints[end++] = ints[at++];
  }
  free = end;
}

/** Where a new list of up to `count` items may begin. Other lists may move. */
export function reserveList(count: i32): i32 {
  if (free + count > poolEnd) compact();
  return free;
}

/** Among variables of one score, the last in is the first out. */
export function insertByScore(v: i32, score: i32): void {
  const after = ints[scores + score];
  if (after !== NO_VERTEX) ints[after + PREVIOUS] = v;
  ints[v + NEXT] = after;
  ints[v + PREVIOUS] = ~score;
  ints[scores + score] = v;
  if (score < smallest) smallest = score;
}

export function removeFromScores(v: i32): void {
  const after = ints[v + NEXT];
  const before = ints[v + PREVIOUS];
  if (after !== NO_VERTEX) ints[after + PREVIOUS] = before;
  ints[before >= 0 ? before + NEXT : scores + ~before] = after;
}

export function takeSmallestScore(): i32 {
  while (ints[scores + smallest] === NO_VERTEX) smallest++;
  const v = ints[scores + smallest];
  removeFromScores(v);
  return v;
}
