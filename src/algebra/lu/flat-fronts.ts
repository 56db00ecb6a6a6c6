// Real or complex fronts as the kernels leave them: a few long arrays, and a table of where each front begins in them.
import { Packed, partsOf } from '../dense/block.js';
import { CHUNK, INDICES, NUMBERS, TABLE_INTS } from '../kernels/lu-solves.js';
import { NONE } from '../graph/adjacency.js';
import type { Blocks } from '../rings/blocks.js';
import type { LuAnalysis } from './analysis.js';
import { addFront, type Counts, type Front, type FrontTree } from './factorize.js';

/** The fronts of one call of the kernels, laid out as kernels/lu-fronts.ts says. */
interface Chunk {
  /** Its fronts are those from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
  /** The numbers and the indices of all earlier chunks. */
  readonly numbersBefore: number;
  readonly indicesBefore: number;
  readonly numbers: Float64Array;
  readonly indices: Int32Array;
}

/** Solves for one vector read the table. All other work sees blocks that share the numbers, which are made on first use. */
export class FlatFronts<T> implements FrontTree<T, Packed> {
  readonly isUnfinished = false;
  readonly chunks: Chunk[] = [];
  readonly table: Int32Array;
  readonly counts: Counts = { entries: 0, flops: 0, delays: 0 };
  /** The number of fronts so far. */
  length = 0;
  /** The lengths of the arrays of all chunks together, and the most doubles that those of one take. */
  numberCount = 0;
  indexCount = 0;
  largestChunk = 0;
  /** By this the heap knows that it holds these fronts. */
  readonly name = Symbol();
  #inBlocks?: Pick<FrontTree<T, Packed>, 'fronts' | 'reciprocals' | 'remainders'>;

  constructor(
    readonly format: number,
    private readonly analysis: LuAnalysis,
    private readonly blocks: Blocks<T>,
  ) {
    this.table = new Int32Array(TABLE_INTS * analysis.count);
  }

  append(numbers: Float64Array, indices: Int32Array): void {
    const { table, chunks, analysis } = this;
    const [{ parent, boundarySize }, firstFront] = [analysis.fronts, this.length];
    for (let at = 0, first = 0; at < indices.length; at += 2 + 2 * indices[at + 1]) {
      const s = this.length++;
      const count = indices[at];
      const rest = indices[at + 1] - count;
      table[TABLE_INTS * s + CHUNK] = chunks.length;
      table[TABLE_INTS * s + NUMBERS] = first;
      table[TABLE_INTS * s + INDICES] = at;
      first +=
        partsOf(this.format) *
        (count * (count + 2 * rest + 1) + (parent[s] === analysis.count ? rest * rest : 0));
      addFront(this.counts, count, rest, boundarySize[s]);
    }
    chunks.push({
      first: firstFront,
      end: this.length,
      numbersBefore: this.numberCount,
      indicesBefore: this.indexCount,
      numbers,
      indices,
    });
    this.numberCount += numbers.length;
    this.indexCount += indices.length;
    this.largestChunk = Math.max(this.largestChunk, numbers.length + indices.length / 2);
  }

  get fronts(): readonly (Front<Packed> | undefined)[] {
    return (this.#inBlocks ??= this.#makeBlocks()).fronts;
  }

  get reciprocals(): readonly T[] {
    return (this.#inBlocks ??= this.#makeBlocks()).reciprocals;
  }

  get remainders(): ReadonlyMap<number, Packed> {
    return (this.#inBlocks ??= this.#makeBlocks()).remainders;
  }

  #makeBlocks() {
    const { table, format, analysis } = this;
    const { parent } = analysis.fronts;
    const [fronts, reciprocals] = [
      new Array<Front<Packed> | undefined>(this.length),
      new Array<T>(analysis.pattern.size),
    ];
    const [remainders, waiting] = [new Map<number, Packed>(), [] as number[]];
    for (let s = 0; s < this.length; s++) {
      const { numbers, indices } = this.chunks[table[TABLE_INTS * s + CHUNK]];
      let [first, at] = [table[TABLE_INTS * s + NUMBERS], table[TABLE_INTS * s + INDICES]];
      const count = indices[at++];
      const rest = indices[at++] - count;
      const nextBlock = (rows: number, columns: number) => {
        const block = new Packed(format, rows, columns, numbers, first);
        first += block.parts * block.area;
        return block;
      };
      const nextList = (length: number) => {
        const list = new Array<number>(length);
        for (let k = 0; k < length; k++) list[k] = indices[at++];
        return list;
      };
      let firstChild = waiting.length;
      while (firstChild > 0 && parent[waiting[firstChild - 1]] === s) firstChild--;
      const children = waiting.splice(firstChild);
      if (count === 1 && rest === 0 && children.length === 0) {
        reciprocals[indices[at]] = this.blocks.get(nextBlock(1, 1), 0, 0) as T;
        continue;
      }
      fronts[s] = {
        triangles: nextBlock(count, count),
        upper: nextBlock(count, rest),
        lower: nextBlock(rest, count),
        pivots: nextBlock(1, count),
        rows: nextList(count),
        borderRows: nextList(rest),
        columns: nextList(count),
        borderColumns: nextList(rest),
        children,
      };
      if (parent[s] === analysis.count && rest > 0) remainders.set(s, nextBlock(rest, rest));
      else if (parent[s] !== NONE) waiting.push(s);
    }
    return { fronts, reciprocals, remainders };
  }
}
