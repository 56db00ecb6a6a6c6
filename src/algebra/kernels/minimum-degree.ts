// Amestoy, Davis and Duff, "An Approximate Minimum Degree Ordering Algorithm".
//
// Elimination is played out on a quotient graph. An eliminated pivot becomes an element: the clique of its
// neighbours, held as one list. Variables with the same neighbours merge into a supervariable, whose weight counts
// them. The degree of a variable is bounded from the sizes of its elements, without ever forming their union.
import { ints } from './primitives.js';
import { least } from './product.js';
import {
  DEGREE,
  ELEMENTS,
  HASH,
  indexOfVertex,
  insertByScore,
  LAST_COLUMN,
  LENGTH,
  LIST,
  MARK,
  MEASURED_BY,
  NEXT_IN_BUCKET,
  NEXT_MEMBER,
  NO_VERTEX,
  OUTSIDE_WEIGHT,
  removeFromScores,
  reserveList,
  setList,
  STAGE,
  takeSmallestScore,
  vertexAt,
  WEIGHT,
} from './quotient-graph.js';
import type { f64, i32 } from './types.js';

/** The table of hashes has this many buckets, so that it stays in the first cache. Few elements have more variables. */
export const BUCKETS: i32 = 4096;

// The ordering in hand.
let isByFill: boolean = false;
let buckets: i32 = 0;
/** For each column of the factor: its variable, its parent in the elimination tree, and its number of entries. */
let order: i32 = 0;
let parents: i32 = 0;
let counts: i32 = 0;
/** The columns that are done, and the variables that are not. */
let columns: i32 = 0;
let remaining: i32 = 0;
let stage: i32 = 0;
let comparisons: i32 = 0;

/** `results` has room for three lists of `size` and for the buckets. The first list holds the `count` variables by stage. */
export function beginOrdering(size: i32, count: i32, byFill: boolean, results: i32): void {
  isByFill = byFill;
  order = results;
  parents = order + size;
  counts = parents + size;
  buckets = counts + size;
  remaining = count;
  columns = comparisons = 0;
  stage = -1;
  for (let k = 0; k < BUCKETS; k++) ints[buckets + k] = NO_VERTEX;
}

/**
 * The next pivot has the least score. That is its degree, or else the fill for each variable eliminated (Rothberg and
 * Eisenstat's approximate minimum mean local fill), whose root is at most the degree. Of its neighbours, `joined` are
 * known to form a clique already.
 */
function scoreOf(degree: i32, joined: i32, weight: i32): i32 {
  if (!isByFill) return degree;
  return Math.floor(
    Math.sqrt((((degree - joined) as f64) * ((degree + joined - 1) as f64)) / (weight as f64)),
  ) as i32;
}

/** Lets the variables of the next stage, which ends at column `end`, be chosen as pivots. */
export function beginStage(end: i32): void {
  stage++;
  for (let k = columns; k < end; k++) {
    const v = vertexAt(ints[order + k]);
    if (ints[v + WEIGHT] > 0) insertByScore(v, scoreOf(ints[v + DEGREE], 0, ints[v + WEIGHT]));
  }
}

/** An element is the boundary of its pivots, and lies within the front of the one that absorbs it. */
function absorb(element: i32, pivot: i32): void {
  ints[parents + ints[element + LAST_COLUMN]] = columns;
  ints[element + MEASURED_BY] = pivot;
  ints[element + OUTSIDE_WEIGHT] = ints[element + LENGTH] = 0;
}

/** The new element is the union of the pivot's variables and of those of its elements, which it absorbs. */
function formElement(pivot: i32): void {
  remaining -= ints[pivot + WEIGHT];
  ints[pivot + WEIGHT] = 0;
  // Without elements the union is no longer than the pivot's own list, and takes its place.
  const elements = ints[pivot + ELEMENTS];
  const first = elements === 0 ? ints[pivot + LIST] : reserveList(ints[pivot + DEGREE]);
  let end = first;
  let total = 0;
  for (let k = 0; k <= elements; k++) {
    const source = k < elements ? ints[ints[pivot + LIST] + k] : pivot;
    const stop = ints[source + LIST] + ints[source + LENGTH];
    for (let at = ints[source + LIST] + (source === pivot ? elements : 0); at < stop; at++) {
      const v = ints[at];
      const weight = ints[v + WEIGHT];
      if (weight <= 0) continue;
      total += weight;
      ints[v + WEIGHT] = -weight;
      ints[end++] = v;
      if (ints[v + STAGE] === stage) removeFromScores(v);
    }
    if (source !== pivot) absorb(source, pivot);
  }
  setList(pivot, first, end);
  ints[pivot + DEGREE] = total;
}

/** For each element that meets the new one, its weight outside of it. */
function measureElements(pivot: i32, first: i32, end: i32): void {
  for (let k = first; k < end; k++) {
    const v = ints[k];
    const weight = -ints[v + WEIGHT];
    for (let at = ints[v + LIST], stop = at + ints[v + ELEMENTS]; at < stop; at++) {
      const e = ints[at];
      ints[e + OUTSIDE_WEIGHT] =
        ints[e + (ints[e + MEASURED_BY] === pivot ? OUTSIDE_WEIGHT : DEGREE)] - weight;
      ints[e + MEASURED_BY] = pivot;
    }
  }
}

/** From now on `other` is eliminated together with v. */
function join(v: i32, other: i32): void {
  const after = ints[v + NEXT_MEMBER];
  ints[v + NEXT_MEMBER] = ints[other + NEXT_MEMBER];
  ints[other + NEXT_MEMBER] = after;
  ints[other + WEIGHT] = ints[other + LENGTH] = 0;
}

function bucketOf(v: i32): i32 {
  return buckets + ((ints[v + HASH] >> 4) & (BUCKETS - 1));
}

/** Prunes the list of a variable of the new element, and bounds its degree outside that element. */
function boundDegree(pivot: i32, v: i32): void {
  const first = ints[v + LIST];
  let at = first;
  let kept = first;
  let bound = 0;
  let hash = 0;
  for (const stop = first + ints[v + ELEMENTS]; at < stop; at++) {
    const e = ints[at];
    if (ints[e + OUTSIDE_WEIGHT] > 0) {
      bound = least(bound + ints[e + OUTSIDE_WEIGHT], remaining);
      hash = (hash + e) | 0;
      ints[kept++] = e;
    } else absorb(e, pivot);
  }
  const firstVariable = kept;
  for (const stop = first + ints[v + LENGTH]; at < stop; at++) {
    const w = ints[at];
    if (ints[w + WEIGHT] <= 0) continue;
    bound += ints[w + WEIGHT];
    hash = (hash + w) | 0;
    ints[kept++] = w;
  }

  if (kept === first && ints[v + STAGE] === stage) {
    // Its only neighbours are in the new element, so eliminating it with the pivot fills nothing.
    ints[pivot + DEGREE] += ints[v + WEIGHT];
    remaining += ints[v + WEIGHT];
    join(pivot, v);
    return;
  }
  ints[v + DEGREE] = least(ints[v + DEGREE], bound);
  // The pivot or an absorbed element has left the list, so there is room to put the new element first.
  ints[kept] = ints[firstVariable];
  ints[firstVariable] = ints[first];
  ints[first] = pivot;
  ints[v + ELEMENTS] = firstVariable - first + 1;
  ints[v + LENGTH] = kept - first + 1;
  ints[v + HASH] = hash;
  ints[v + NEXT_IN_BUCKET] = ints[bucketOf(v)];
  ints[bucketOf(v)] = v;
}

/** Whether two variables of one stage have the same list. Both lists begin with the new element. */
function areIndistinguishable(v: i32, w: i32): boolean {
  const length = ints[v + LENGTH];
  if (ints[w + HASH] !== ints[v + HASH] || ints[w + LENGTH] !== length || ints[w + STAGE] !== ints[v + STAGE])
    return false;
  comparisons = (comparisons + 1) | 0;
  for (let k = 1; k < length; k++) ints[ints[ints[v + LIST] + k] + MARK] = comparisons;
  for (let k = 1; k < length; k++) if (ints[ints[ints[w + LIST] + k] + MARK] !== comparisons) return false;
  return true;
}

/** Merges the variables of a bucket that are indistinguishable, and empties it. */
function mergeBucket(bucket: i32): void {
  for (let v = ints[bucket]; v !== NO_VERTEX; v = ints[v + NEXT_IN_BUCKET]) {
    if (ints[v + WEIGHT] === 0) continue;
    for (let w = ints[v + NEXT_IN_BUCKET]; w !== NO_VERTEX; w = ints[w + NEXT_IN_BUCKET]) {
      if (!areIndistinguishable(v, w)) continue;
      ints[v + WEIGHT] += ints[w + WEIGHT];
      join(v, w);
    }
  }
  ints[bucket] = NO_VERTEX;
}

/** Drops merged variables from the new element, and files the others under their new scores. */
function finishElement(pivot: i32, first: i32, end: i32): void {
  const total = ints[pivot + DEGREE];
  let kept = first;
  for (let k = first; k < end; k++) {
    const v = ints[k];
    if (ints[v + WEIGHT] !== 0) mergeBucket(bucketOf(v));
    const weight = -ints[v + WEIGHT];
    if (weight === 0) continue;
    const degree = least(ints[v + DEGREE] + total, remaining) - weight;
    ints[v + WEIGHT] = weight;
    ints[v + DEGREE] = degree;
    if (ints[v + STAGE] === stage) insertByScore(v, scoreOf(degree, total - weight, weight));
    ints[kept++] = v;
  }
  ints[pivot + LENGTH] = kept - first;
}

/** The pivot and the variables that have joined it become a chain of columns. */
function listColumns(pivot: i32): void {
  const first = columns;
  let v = pivot;
  do {
    ints[order + columns] = indexOfVertex(v);
    ints[parents + columns] = columns + 1;
    columns++;
    v = ints[v + NEXT_MEMBER];
  } while (v !== pivot);
  for (let j = first; j < columns; j++) ints[counts + j] = ints[pivot + DEGREE] + columns - j;
  ints[parents + columns - 1] = NO_VERTEX;
  ints[pivot + LAST_COLUMN] = columns - 1;
}

/** Eliminates pivots until at least `wanted` columns are done, and returns how many are. */
export function orderColumns(wanted: i32): i32 {
  while (columns < wanted) {
    const pivot = takeSmallestScore();
    formElement(pivot);
    const first = ints[pivot + LIST];
    const end = first + ints[pivot + LENGTH];
    measureElements(pivot, first, end);
    for (let k = first; k < end; k++) boundDegree(pivot, ints[k]);
    finishElement(pivot, first, end);
    listColumns(pivot);
  }
  return columns;
}
