import { checkBytes, checkSize } from '../../core/arguments.js';
import { gatherList, startsOf } from '../../core/lists.js';
import { type Adjacency, composed, identityOrder, NONE, owners, sortRange } from '../graph/adjacency.js';
import { type Grouping, groupingOf } from '../graph/grouping.js';
import type { ResolvedRing } from '../rings/resolved.js';

/** The indices from `start[p]` up to `start[p + 1]`, for each of some p in turn. */
function expandRanges(start: Int32Array, picked: Int32Array): Int32Array {
  let count = 0;
  for (const p of picked) count += start[p + 1] - start[p];
  const indices = new Int32Array(checkSize(count, 'The number of scalars'));
  count = 0;
  for (const p of picked) for (let i = start[p]; i < start[p + 1]; i++) indices[count++] = i;
  return indices;
}

/** How the rows of a matrix of scalars are cut into blocks, or how its columns are. */
export class Side {
  #start?: Int32Array;
  #blockOf?: Int32Array;

  constructor(
    /** The number of scalars. */
    readonly size: number,
    /**
     * One list for each level of blocks, from the outermost on, and none for a matrix of scalars. Block p of a level has
     * the items of the next level from `cut[p]` up to `cut[p + 1]`. The items of the last level are the scalars.
     */
    readonly cuts: readonly Int32Array[] = [],
    /** Where the scalars are opaque and have shapes: an entry of each row or column, which stands for its height or width. */
    readonly samples?: readonly unknown[],
    /** Whether some row or column had no block to tell its size. */
    readonly isGuessed = false,
  ) {}

  /** The rows (axis 0) or the columns (axis 1) of these elements, taken apart through `depth` levels. */
  static of(
    ring: ResolvedRing<unknown>,
    depth: number,
    elements: readonly unknown[],
    axis: 0 | 1,
    isGuessed = false,
  ): Side {
    const cuts: Int32Array[] = [];
    for (let size = elements.length; ; ring = ring.level!.scalars) {
      if (cuts.length === depth) return new Side(size, cuts, ring.shape && elements, isGuessed);
      const level = ring.level!;
      const sizes = elements.map((block) => ring.shapeOf(block)[axis]);
      size = checkSize(
        sizes.reduce((sum, side) => sum + side, 0),
        'The number of scalars',
      );
      cuts.push(startsOf(sizes));
      if (level.scalars.shape)
        elements = elements.flatMap((block) =>
          axis ? level.toRows(block)[0] : level.toRows(block).map(([first]) => first),
        );
    }
  }

  static join(sides: readonly Side[]): Side {
    const cuts = sides[0].cuts.map((_, depth) =>
      startsOf(
        sides.flatMap(({ cuts }) => Array.from(cuts[depth].subarray(1), (end, p) => end - cuts[depth][p])),
      ),
    );
    const size = sides.reduce((sum, side) => sum + side.size, 0);
    const samples = sides[0].samples && sides.flatMap((side) => side.samples!);
    return new Side(
      size,
      cuts,
      samples,
      sides.some((side) => side.isGuessed),
    );
  }

  /** The number of elements: outermost blocks, or else scalars. */
  get count(): number {
    return this.cuts.length > 0 ? this.cuts[0].length - 1 : this.size;
  }

  /** Element p has the scalars from `start[p]` up to `start[p + 1]`. */
  get start(): Int32Array {
    return (this.#start ??=
      this.cuts.length > 0
        ? this.cuts.reduce((outer, inner) => composed(inner, outer))
        : identityOrder(this.size + 1));
  }

  /** The first scalar of an element. A matrix of scalars needs no list for it. */
  first(p: number): number {
    return this.cuts.length > 0 ? this.start[p] : p;
  }

  sizeOf(p: number): number {
    return this.first(p + 1) - this.first(p);
  }

  /** The element of each scalar. */
  get blockOf(): Int32Array {
    return (this.#blockOf ??= owners({
      size: this.count,
      start: this.start,
      neighbors: new Int32Array(this.size),
    }));
  }

  /** The scalars of some elements, in their order. */
  expand(elements: Int32Array): Int32Array {
    return this.cuts.length > 0 ? expandRanges(this.start, elements) : elements;
  }

  /** The groups of scalars that some groups of elements stand for. */
  expandGrouping(groups: Grouping): Grouping {
    if (this.cuts.length === 0) return groups;
    const before = startsOf(groups.members.map((p) => this.sizeOf(p)));
    return groupingOf(composed(before, groups.start), this.expand(groups.members));
  }

  /** The pattern of all scalars in a square pattern of elements. */
  expandPattern(blocks: Adjacency, columns: Side = this): Adjacency {
    if (this.cuts.length === 0) return blocks;
    const [top, left] = [this.start, columns.start];
    const start = new Int32Array(this.size + 1);
    for (let p = 0, count = 0; p < blocks.size; p++) {
      let width = 0;
      for (let at = blocks.start[p]; at < blocks.start[p + 1]; at++)
        width += columns.sizeOf(blocks.neighbors[at]);
      for (let i = top[p]; i < top[p + 1]; i++) start[i + 1] = count += width;
      checkBytes(8 * count, 2 ** 31, 'The scalars of these blocks', 'Use smaller blocks.');
    }
    const neighbors = new Int32Array(start[this.size]);
    for (let p = 0, end = 0; p < blocks.size; p++)
      for (let i = top[p]; i < top[p + 1]; i++)
        for (let at = blocks.start[p]; at < blocks.start[p + 1]; at++)
          for (let q = blocks.neighbors[at], j = left[q]; j < left[q + 1]; j++) neighbors[end++] = j;
    return { size: this.size, start, neighbors };
  }

  /** The number of scalars in a pattern of elements. */
  areaOf({ size, start, neighbors }: Adjacency, columns: Side = this): number {
    let area = 0;
    for (let p = 0; p < size; p++)
      for (let at = start[p]; at < start[p + 1]; at++) area += this.sizeOf(p) * columns.sizeOf(neighbors[at]);
    return area;
  }

  /** The elements that a pattern of scalars touches, and the diagonal ones if it `addsDiagonal`. */
  blockPattern(scalars: Adjacency, columns: Side = this, addsDiagonal = true): Adjacency {
    const [size, top, { blockOf }] = [this.count, this.start, columns];
    const [start, seenIn] = [new Int32Array(size + 1), new Int32Array(columns.count).fill(NONE)];
    const neighbors = new Int32Array(scalars.neighbors.length + size);
    for (let p = 0, end = 0; p < size; start[++p] = end) {
      if (addsDiagonal) seenIn[(neighbors[end++] = p)] = p;
      for (let at = scalars.start[top[p]], stop = scalars.start[top[p + 1]]; at < stop; at++) {
        const q = blockOf[scalars.neighbors[at]];
        if (seenIn[q] !== p) seenIn[(neighbors[end++] = q)] = p;
      }
      sortRange(neighbors, start[p], end);
    }
    return { size, start, neighbors: neighbors.slice(0, start[size]) };
  }

  /** The side of some elements, in their order. */
  pick(elements: Int32Array): Side {
    let items = elements;
    const cuts = this.cuts.map((cut) => {
      const sizes = items.map((p) => cut[p + 1] - cut[p]);
      items = expandRanges(cut, items);
      return startsOf(sizes);
    });
    return new Side(items.length, cuts, this.samples && gatherList(this.samples, items), this.isGuessed);
  }

  /** A side of as many levels with all its scalars in one block, or with no block if there are none. */
  oneBlock(size: number): Side {
    const cutAt = (depth: number) => (size === 0 ? [0] : [0, depth === this.cuts.length - 1 ? size : 1]);
    return new Side(
      size,
      this.cuts.map((_, depth) => Int32Array.from(cutAt(depth))),
    );
  }

  /** The same with one more level, whose block p has the elements from `cut[p]` up to `cut[p + 1]`. */
  grouped(cut: Int32Array): Side {
    return new Side(this.size, [cut, ...this.cuts], this.samples);
  }

  /** The first element that is cut otherwise in another side with as many, or NONE. `sizeOf` measures an opaque sample. */
  findDifference(
    other: Side,
    sizes: readonly [(sample: unknown) => number, (sample: unknown) => number],
  ): number {
    const [own, theirs] = [this.start, other.start];
    let first = own.findIndex((i, p) => i !== theirs[p]) - 1;
    const include = (scalar: number) => {
      if (scalar >= 0 && (first < 0 || this.blockOf[scalar] < first)) first = this.blockOf[scalar];
    };
    for (let depth = 0; depth < this.cuts.length - 1; depth++) {
      const [a, b] = [this, other].map(({ cuts }) =>
        cuts.slice(depth + 1).reduce((outer, inner) => composed(inner, outer)),
      );
      include(a[a.findIndex((i, p) => i !== b[p]) - 1] ?? NONE);
    }
    const common = Math.min(this.size, other.size);
    include(
      this.samples?.findIndex(
        (sample, i) => i < common && sizes[0](sample) !== sizes[1](other.samples![i]),
      ) ?? NONE,
    );
    return Math.max(first, NONE);
  }
}
