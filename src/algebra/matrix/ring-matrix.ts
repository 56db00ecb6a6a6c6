import {
  checkDistinctIndices,
  checkIndex,
  checkIterable,
  checkList,
  checkOptions,
  checkSize,
  isIndex,
  isList,
} from '../../core/arguments.js';
import { invalidInput, messageOf, PathSumError, show } from '../../core/errors.js';
import { Graph } from '../graph/graph.js';
import { checkGroups, membersOf, quotientGraph } from '../graph/grouping.js';
import { schurEntries } from '../lu/schur.js';
import { checkRing, copyOf, shapeOf, zeroLike } from '../rings/defaults.js';
import { matrixRing } from '../rings/matrix.js';
import { isSameRing, type LenientRing, type Ring } from '../rings/ring.js';
import { productEntries, RingRows } from '../sparse/ring-rows.js';

/** A private copy of an element, or a refusal that says where it stood. */
export function checkElement<T>(ring: Ring<T>, value: T, place: () => string): T {
  try {
    if (value === undefined || value === null) throw new Error(`It is ${String(value)}; pass an element.`);
    return copyOf(ring, value);
  } catch (cause) {
    throw new PathSumError('INVALID_INPUT', `${place()} is not in the ring. ${messageOf(cause)}`, { cause });
  }
}

/** The size of each vertex, on which all blocks in its row and column must agree. */
function vertexSizes<T>(ring: Ring<T>, size: number, from: number[], to: number[], values: T[]): Int32Array {
  const sizes = new Int32Array(size);
  values.forEach((value, k) => {
    const shape = shapeOf(ring, value);
    [from[k], to[k]].forEach((v, side) => {
      if (shape[side] > 0 && (sizes[v] ||= shape[side]) === shape[side]) return;
      const need = shape[side] > 0 ? `vertex ${v} has size ${sizes[v]}` : 'no block may be empty';
      throw invalidInput(
        `Entry (${from[k]}, ${to[k]}) is ${shape.join('×')}, but ${need}; pass blocks that fit.`,
      );
    });
  });
  return sizes;
}

/**
 * The blocks of a block tridiagonal matrix. Beside the diagonal, null is zero.
 * @category Matrices
 */
export interface Tridiagonal<T> {
  /** Block (k, k). */
  readonly diagonal: ArrayLike<T>;
  /** Block (k, k + 1). */
  readonly upper: ArrayLike<T | null>;
  /** Block (k + 1, k). */
  readonly lower: ArrayLike<T | null>;
}

/**
 * An immutable square sparse matrix over a ring. Entry (i, j) is the weight of the edge from j to i.
 *
 * @example
 * ```js
 * import { pathSum, rationalRing, RingMatrix } from 'pathsum';
 *
 * const [two, one] = [rationalRing.of(2), rationalRing.of(1)];
 * const J = RingMatrix.fromRows(rationalRing, [[two, one], [null, two]]);
 * pathSum(J).entry(0, 1).toFraction(); // → '-1/4'
 * ```
 * @category Matrices
 */
export class RingMatrix<T> {
  /** The ring of the entries. */
  readonly ring: Ring<T>;
  /** The number of rows, and of columns. */
  readonly size: number;
  /** @internal It includes the diagonal. */
  readonly square: RingRows<T>;

  /** @internal */
  constructor(storage: RingRows<T>) {
    this.ring = storage.ring;
    this.size = storage.size;
    this.square = storage;
  }

  /** A matrix from its rows. Null, like a zero, is no edge. */
  static fromRows<T>(ring: Ring<T>, rows: ArrayLike<ArrayLike<T | null>>): RingMatrix<T>;
  /** The same from a looser form of the entries, such as arrays of rows for blocks. */
  static fromRows<T, Like>(
    ring: LenientRing<T, Like>,
    rows: ArrayLike<ArrayLike<NoInfer<Like> | null>>,
  ): RingMatrix<T>;
  static fromRows<T>(ring: Ring<T>, rows: ArrayLike<ArrayLike<T | null>>): RingMatrix<T> {
    const size = checkList(rows, 'rows').length;
    function* entries(): Generator<[number, number, T]> {
      for (let i = 0; i < size; i++) {
        if (checkList(rows[i], `Row ${i}`).length !== size)
          throw invalidInput(
            `Row ${i} has ${rows[i].length} entries; pass ${size}, as many as there are rows.`,
          );
        for (let j = 0; j < size; j++) if (rows[i][j] !== null) yield [i, j, rows[i][j] as T];
      }
    }
    return RingMatrix.fromEntries(ring, size, entries());
  }

  /** A matrix from entries `[row, column, value]`. Repeated entries add up. */
  static fromEntries<T>(
    ring: Ring<T>,
    size: number,
    entries: Iterable<readonly [number, number, T]>,
  ): RingMatrix<T>;
  /** The same from a looser form of the entries. */
  static fromEntries<T, Like>(
    ring: LenientRing<T, Like>,
    size: number,
    entries: Iterable<readonly [number, number, NoInfer<Like>]>,
  ): RingMatrix<T>;
  static fromEntries<T>(
    ring: Ring<T>,
    size: number,
    entries: Iterable<readonly [number, number, T]>,
  ): RingMatrix<T> {
    checkRing(ring);
    checkSize(size, 'size');
    const [from, to]: number[][] = [[], []];
    const values: T[] = [];
    for (const entry of checkIterable(entries, 'entries')) {
      if (!isList(entry) || !isIndex(entry[0], size) || !isIndex(entry[1], size)) {
        const found = isList(entry) ? `at (${show(entry[0])}, ${show(entry[1])})` : show(entry);
        throw invalidInput(
          `entries[${values.length}] is ${found}; pass [i, j, value] with indices from 0 to ${size - 1}.`,
        );
      }
      from.push(entry[0]);
      to.push(entry[1]);
      values.push(checkElement(ring, entry[2], () => `Entry (${entry[0]}, ${entry[1]})`));
    }
    const sizes = ring.shape && vertexSizes(ring, size, from, to, values);

    // Zeros off the diagonal go, and the diagonal is filled.
    const hasLoop = new Uint8Array(size);
    let kept = 0;
    for (let k = 0; k < values.length; k++) {
      if (from[k] === to[k]) hasLoop[from[k]] = 1;
      else if (ring.isZero(values[k])) continue;
      from[kept] = from[k];
      to[kept] = to[k];
      values[kept++] = values[k];
    }
    from.length = to.length = values.length = kept;
    for (let v = hasLoop.indexOf(0); v >= 0; v = hasLoop.indexOf(0, v + 1)) {
      from.push(v);
      to.push(v);
      values.push(ring.zero(sizes?.[v] || 1, sizes?.[v] || 1));
    }

    return new RingMatrix(RingRows.of(ring, size, size, from, to, values));
  }

  /** The matrix with these blocks on its three middle diagonals. */
  static blockTridiagonal<T>(ring: Ring<T>, blocks: Tridiagonal<T>): RingMatrix<T>;
  /** The same from a looser form of the blocks. */
  static blockTridiagonal<T, Like>(
    ring: LenientRing<T, Like>,
    blocks: Tridiagonal<NoInfer<Like>>,
  ): RingMatrix<T>;
  static blockTridiagonal<T>(ring: Ring<T>, blocks: Tridiagonal<T>): RingMatrix<T> {
    const size = checkList(checkOptions(blocks, ['diagonal', 'upper', 'lower']).diagonal, 'diagonal').length;
    const entries = Array.from(blocks.diagonal, (block, k): [number, number, T] => [k, k, block]);
    for (const name of ['upper', 'lower'] as const) {
      const list = checkList(blocks[name], name);
      if (list.length !== Math.max(0, size - 1))
        throw invalidInput(
          `${name} has ${list.length} blocks; pass ${Math.max(0, size - 1)}, one fewer than diagonal.`,
        );
      Array.from(
        list,
        (block, k) =>
          block === null || entries.push(name === 'upper' ? [k, k + 1, block] : [k + 1, k, block]),
      );
    }
    return RingMatrix.fromEntries(ring, size, entries);
  }

  /** The sum with a matrix over the same ring, whose blocks have the same shapes. */
  add(other: RingMatrix<T>): RingMatrix<T> {
    return RingMatrix.fromEntries(this.ring, this.size, [
      ...this.square.entries(),
      ...this.#fitting(other, 'add').square.entries(),
    ]);
  }

  /** The product this·other. */
  multiply(other: RingMatrix<T>): RingMatrix<T> {
    return RingMatrix.fromEntries(
      this.ring,
      this.size,
      productEntries(this.square, this.#fitting(other, 'multiply').square),
    );
  }

  /** The matrix over another ring whose stored entries, the diagonal among them, are `convert` of these. */
  map<U>(ring: Ring<U>, convert: (value: T) => U): RingMatrix<U> {
    if (typeof convert !== 'function')
      throw invalidInput(`The conversion is ${show(convert)}; pass a function.`);
    const entries = Array.from(
      this.square.entries(),
      ([i, j, value]) => [i, j, convert(copyOf(this.ring, value))] as const,
    );
    return RingMatrix.fromEntries(ring, this.size, entries);
  }

  /**
   * J[keep, keep] − J[keep, rest]·J[rest, rest]⁻¹·J[rest, keep], whose inverse is that of J on `keep`. Vertex k of the
   * result is `keep[k]`.
   * @throws `NOT_INVERTIBLE` if the rest is singular.
   */
  schurComplement(keep: ArrayLike<number>): RingMatrix<T> {
    const kept = checkDistinctIndices(keep, this.size, 'keep');
    return RingMatrix.fromEntries(this.ring, kept.length, schurEntries(this.square, kept));
  }

  #fitting(other: RingMatrix<T>, operation: string): RingMatrix<T> {
    if (!(other instanceof RingMatrix))
      throw invalidInput(`The other matrix is ${show(other)}; pass a RingMatrix.`);
    if (!isSameRing(this.ring, other.ring))
      throw invalidInput(
        `Cannot ${operation} matrices over two rings; build both on one ring object, or convert one with map.`,
      );
    if (other.size !== this.size)
      throw invalidInput(
        `Cannot ${operation} matrices of sizes ${this.size} and ${other.size}; pass sizes that fit.`,
      );
    for (let v = 0; this.ring.shape && v < this.size; v++) {
      const [own, theirs] = [this, other].map((matrix) => shapeOf(this.ring, matrix.at(v, v) as T).join('×'));
      if (own !== theirs)
        throw invalidInput(
          `Cannot ${operation}: block (${v}, ${v}) is ${own} in one matrix and ${theirs} in the other; pass blocks that fit.`,
        );
    }
    return other;
  }

  /** @internal The stored entry itself, or null. */
  at(i: number, j: number): T | null {
    return this.square.at(i, j);
  }

  /** One entry, which is the ring's zero where there is no edge. */
  get(row: number, column: number): T {
    const value = this.at(checkIndex(row, this.size, 'The row'), checkIndex(column, this.size, 'The column'));
    return value === null
      ? zeroLike(this.ring, this.at(row, row)!, this.at(column, column)!)
      : copyOf(this.ring, value);
  }

  /** The graph with an edge wherever there is one in either direction. */
  graph(): Graph {
    return new Graph(this.square.structure);
  }

  /** The same matrix in blocks: one vertex for each group of a `Partition` or of a list of groups. */
  partition(
    partition:
      | ArrayLike<ArrayLike<number>>
      | {
          /** The indices of each group. */
          readonly groups: ArrayLike<ArrayLike<number>>;
        },
  ): RingMatrix<T[][]> {
    const grouping = checkGroups(isList(partition) ? partition : partition?.groups, this.size);
    const pattern = quotientGraph(this.square.pattern, grouping);
    const groups = Array.from({ length: grouping.count }, (_, p) => Array.from(membersOf(grouping, p)));
    const blocks = groups.flatMap((rows, p) =>
      Array.from(pattern.neighbors.subarray(pattern.start[p], pattern.start[p + 1]), (q) =>
        rows.map((i) =>
          groups[q].map((j) => this.at(i, j) ?? zeroLike(this.ring, this.at(i, i)!, this.at(j, j)!)),
        ),
      ),
    );
    return new RingMatrix(new RingRows(matrixRing(this.ring), pattern, blocks));
  }
}

/** A checked copy of a vector. Its blocks must have one width, and element v as many rows as `beside(v)` has columns. */
export function checkElements<T>(
  ring: Ring<T>,
  input: unknown,
  length: number,
  name: string,
  beside: (v: number) => T,
): T[] {
  const list = checkList(input as ArrayLike<T>, name);
  if (list.length !== length) throw invalidInput(`${name} has ${list.length} elements; pass ${length}.`);
  const copy = Array.from(list, (value, v) => checkElement(ring, value, () => `${name}[${v}]`));
  for (let v = 0; ring.shape && v < length; v++) {
    const [found, needed] = [ring.shape(copy[v]), [ring.shape(beside(v))[1], ring.shape(copy[0])[1]]];
    if (String(found) !== String(needed))
      throw invalidInput(`${name}[${v}] is ${found.join('×')}; pass ${needed.join('×')}.`);
  }
  return copy;
}
