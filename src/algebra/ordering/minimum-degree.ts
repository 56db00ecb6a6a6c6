// Amestoy, Davis and Duff, "An Approximate Minimum Degree Ordering Algorithm".
//
// Elimination is played out on a quotient graph. An eliminated pivot becomes an element: the clique of its
// neighbours, held as one list. Variables with the same neighbours merge into a supervariable, whose weight counts
// them. The degree of a variable is bounded from the sizes of its elements, without ever forming their union.
import { type Adjacency, inverseOrder, NONE } from '../graph/adjacency.js';
import { type Counted, countInOrder } from './elimination-tree.js';
import { QuotientGraph } from './quotient-graph.js';
import { ScoreLists } from './score-lists.js';

/**
 * The next pivot is a supervariable with the least of this whole number, which is at most its degree. Of its
 * neighbours, `joined` are known to form a clique already.
 */
export type Score = (degree: number, joined: number, weight: number) => number;

export const byDegree: Score = (degree) => degree;

/**
 * The fill for each variable eliminated (Rothberg and Eisenstat's approximate minimum mean local fill). The root
 * brings it to the range of the degrees.
 */
export const byMeanFill: Score = (degree, joined, weight) =>
  Math.sqrt(((degree - joined) * (degree + joined - 1)) / weight) | 0;

class MinimumDegree {
  private readonly graph: QuotientGraph;
  private readonly lists: ScoreLists;
  /** The variables that a supervariable stands for: negated while it is in the new element, and 0 once it is gone. */
  private readonly weight: Int32Array;
  /** For a variable, a bound on its external degree. For an element, the weight of its variables. */
  private readonly degree: Int32Array;
  /** For an element, `stamp` plus its weight outside the new element. 0 marks one that was absorbed. */
  private readonly outside: Float64Array;
  private stamp = 2;
  /** Circular lists of the variables that are eliminated together. */
  private readonly nextMember: Int32Array;
  private readonly hashOf: Int32Array;
  private readonly firstWithHash: Int32Array;
  private readonly nextWithHash: Int32Array;
  /** The variables not yet eliminated. */
  private remaining = 0;
  private stage = NONE;
  /** For an element, the later one that absorbed it. */
  private readonly absorber: Int32Array;

  constructor(
    adjacency: Adjacency,
    /** Until its stage, a variable only counts as a neighbour. One of no stage is left out. */
    private readonly stageOf: Int32Array,
    private readonly score: Score,
  ) {
    const { size } = adjacency;
    this.graph = new QuotientGraph(adjacency, stageOf);
    this.lists = new ScoreLists(size);
    this.weight = new Int32Array(size);
    this.degree = this.graph.length.slice();
    this.outside = new Float64Array(size).fill(1);
    this.nextMember = new Int32Array(size);
    this.hashOf = new Int32Array(size);
    this.firstWithHash = new Int32Array(2 ** Math.ceil(Math.log2(size + 1))).fill(NONE);
    this.nextWithHash = new Int32Array(size);
    this.absorber = new Int32Array(size).fill(NONE);
    for (let v = 0; v < size; v++) {
      if (stageOf[v] === NONE) continue;
      this.weight[v] = 1;
      this.nextMember[v] = v;
      this.remaining++;
    }
  }

  /** Writes the members of the next stage to the order from `first` on, and returns where they end. */
  runStage(members: Int32Array, order: Int32Array, first: number): number {
    const { weight, degree } = this;
    this.stage++;
    for (let k = 0; k < members.length; k++) {
      const v = members[k];
      if (weight[v] > 0) this.lists.insert(v, this.score(degree[v], 0, weight[v]));
    }
    let end = first;
    while (end < first + members.length) {
      const pivot = this.lists.takeSmallest();
      this.formElement(pivot);
      this.measureElements(pivot);
      this.boundDegrees(pivot);
      this.mergeIndistinguishable(pivot);
      this.finishElement(pivot);
      let v = pivot;
      do order[end++] = v;
      while ((v = this.nextMember[v]) !== pivot);
    }
    return end;
  }

  /**
   * The tree and the column counts, once all variables are eliminated. An element is the boundary of its pivots, and
   * lies within the front of the one that absorbed it.
   */
  count(order: Int32Array): Counted {
    const { absorber, degree, nextMember } = this;
    const place = inverseOrder(order);
    const [parent, counts] = [new Int32Array(order.length), new Int32Array(order.length)];
    for (let first = 0, last = 0; first < order.length; first = ++last) {
      const pivot = order[first];
      for (; nextMember[order[last]] !== pivot; last++) parent[last] = last + 1;
      parent[last] = absorber[pivot] === NONE ? NONE : place[absorber[pivot]];
      for (let j = first; j <= last; j++) counts[j] = degree[pivot] + 1 + last - j;
    }
    return { order, parent, counts };
  }

  /** The new element is the union of the pivot's variables and of those of its elements, which it absorbs. */
  private formElement(pivot: number): void {
    const { graph, weight, degree } = this;
    const { pool, start, length, elementCount } = graph;
    this.remaining -= weight[pivot];
    weight[pivot] = 0;
    // Without elements the union is no longer than the pivot's own list, and takes its place.
    const elements = elementCount[pivot];
    const first = elements === 0 ? start[pivot] : graph.reserve(degree[pivot]);
    let end = first;
    let total = 0;
    for (let k = 0; k <= elements; k++) {
      const source = k < elements ? pool[start[pivot] + k] : pivot;
      const stop = start[source] + length[source];
      for (let at = start[source] + (source === pivot ? elements : 0); at < stop; at++) {
        const v = pool[at];
        if (weight[v] <= 0) continue;
        total += weight[v];
        weight[v] = -weight[v];
        pool[end++] = v;
        if (this.stageOf[v] === this.stage) this.lists.remove(v);
      }
      if (source !== pivot) this.absorb(source, pivot);
    }
    graph.setList(pivot, first, end);
    degree[pivot] = total;
  }

  private absorb(element: number, pivot: number): void {
    this.absorber[element] = pivot;
    this.outside[element] = 0;
    this.graph.length[element] = 0;
  }

  /** For each element that meets the new one, its weight outside of it. */
  private measureElements(pivot: number): void {
    const { weight, degree, outside, stamp } = this;
    const { pool, start, length, elementCount } = this.graph;
    for (let k = start[pivot], end = k + length[pivot]; k < end; k++) {
      const v = pool[k];
      for (let at = start[v], stop = at + elementCount[v]; at < stop; at++) {
        const e = pool[at];
        if (outside[e] !== 0) outside[e] = (outside[e] >= stamp ? outside[e] : stamp + degree[e]) + weight[v];
      }
    }
  }

  /** Prunes the list of each variable of the new element, and bounds its degree outside that element. */
  private boundDegrees(pivot: number): void {
    const { weight, degree, outside, stamp, firstWithHash } = this;
    const { pool, start, length, elementCount } = this.graph;
    for (let k = start[pivot], end = k + length[pivot]; k < end; k++) {
      const v = pool[k];
      const first = start[v];
      let kept = first;
      let bound = 0;
      let hash = 0;
      for (let at = first, stop = first + elementCount[v]; at < stop; at++) {
        const e = pool[at];
        if (outside[e] > stamp) {
          bound += outside[e] - stamp;
          hash = (hash + (pool[kept++] = e)) | 0;
        } else this.absorb(e, pivot);
      }
      const firstVariable = kept;
      for (let at = first + elementCount[v], stop = first + length[v]; at < stop; at++) {
        const w = pool[at];
        if (weight[w] <= 0) continue;
        bound += weight[w];
        hash = (hash + (pool[kept++] = w)) | 0;
      }

      if (kept === first && this.stageOf[v] === this.stage) {
        // Its only neighbours are in the new element, so eliminating it with the pivot fills nothing.
        degree[pivot] += weight[v];
        this.remaining += weight[v];
        this.join(pivot, v);
        continue;
      }
      degree[v] = Math.min(degree[v], bound);
      // The pivot or an absorbed element has left the list, so there is room to put the new element first.
      pool[kept] = pool[firstVariable];
      pool[firstVariable] = pool[first];
      pool[first] = pivot;
      elementCount[v] = firstVariable - first + 1;
      length[v] = kept - first + 1;
      hash = this.hashOf[v] = hash & (firstWithHash.length - 1);
      this.nextWithHash[v] = firstWithHash[hash];
      firstWithHash[hash] = v;
    }
    // No element outweighs the whole graph, so every measure is now out of date.
    this.stamp += weight.length + 1;
  }

  /** From now on `other` is eliminated together with v. */
  private join(v: number, other: number): void {
    const { nextMember } = this;
    const after = nextMember[v];
    nextMember[v] = nextMember[other];
    nextMember[other] = after;
    this.weight[other] = 0;
    this.graph.length[other] = 0;
  }

  /** Merges variables of the new element whose lists are equal. Only those with equal hashes are compared. */
  private mergeIndistinguishable(pivot: number): void {
    const { weight, outside, firstWithHash, nextWithHash } = this;
    const { pool, start, length, elementCount } = this.graph;
    for (let k = start[pivot], end = k + length[pivot]; k < end; k++) {
      if (weight[pool[k]] === 0) continue;
      const hash = this.hashOf[pool[k]];
      for (let v = firstWithHash[hash]; v !== NONE && nextWithHash[v] !== NONE; v = nextWithHash[v]) {
        if (weight[v] === 0) continue;
        const mark = this.stamp++;
        for (let at = start[v] + 1; at < start[v] + length[v]; at++) outside[pool[at]] = mark;
        for (let w = nextWithHash[v]; w !== NONE; w = nextWithHash[w]) {
          if (
            length[w] !== length[v] ||
            elementCount[w] !== elementCount[v] ||
            this.stageOf[w] !== this.stageOf[v]
          )
            continue;
          let at = start[w] + length[w] - 1;
          while (at > start[w] && outside[pool[at]] === mark) at--;
          if (at > start[w]) continue;
          weight[v] += weight[w];
          this.join(v, w);
        }
      }
      firstWithHash[hash] = NONE;
    }
  }

  /** Drops merged variables from the new element, and files the others under their new scores. */
  private finishElement(pivot: number): void {
    const { weight, degree } = this;
    const { pool, start, length } = this.graph;
    let kept = start[pivot];
    for (let k = kept, end = k + length[pivot]; k < end; k++) {
      const v = pool[k];
      if (weight[v] === 0) continue;
      weight[v] = -weight[v];
      degree[v] = Math.min(degree[v] + degree[pivot], this.remaining) - weight[v];
      if (this.stageOf[v] === this.stage)
        this.lists.insert(v, this.score(degree[v], degree[pivot] - weight[v], weight[v]));
      pool[kept++] = v;
    }
    length[pivot] = kept - start[pivot];
  }
}

/** All but the dense rows, such as an intercept's, which would make each step linear. The limit is the paper's. */
export function sparseVertices({ size, start }: Adjacency): Int32Array {
  const limit = Math.max(16, 10 * Math.sqrt(size));
  const vertices = new Int32Array(size);
  let count = 0;
  for (let v = 0; v < size; v++) if (start[v + 1] - start[v] <= limit) vertices[count++] = v;
  return vertices.subarray(0, count);
}

/** A fill-reducing order that takes the `stages` one after another, and ends with the variables that are in none. */
export function minimumDegree(
  adjacency: Adjacency,
  score: Score,
  stages: readonly Int32Array[] = [sparseVertices(adjacency)],
): Counted {
  const { size } = adjacency;
  const [stageOf, order] = [new Int32Array(size).fill(NONE), new Int32Array(size)];
  stages.forEach((members, stage) => {
    for (let k = 0; k < members.length; k++) stageOf[members[k]] = stage;
  });
  const search = new MinimumDegree(adjacency, stageOf, score);
  let end = stages.reduce((first, members) => search.runStage(members, order, first), 0);
  if (end === size) return search.count(order);
  for (let v = 0; end < size; v++) if (stageOf[v] === NONE) order[end++] = v;
  return countInOrder(adjacency, order);
}
