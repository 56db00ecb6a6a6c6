import { checkNoOverflow } from '../../core/arguments.js';
import { FailedPivot } from '../../core/errors.js';
import type { ExecutionOptions } from '../../core/execution.js';
import type { Block } from '../dense/block.js';
import {
  type Adjacency,
  filterPattern,
  isDiagonalPattern,
  isSamePattern,
  mirrorSlots,
  search,
  symmetrized,
} from '../graph/adjacency.js';
import { backendFor } from '../kernels/backend.js';
import { allocate, heaps } from '../kernels/heaps.js';
import { Determinant } from '../numerics/determinant.js';
import {
  type Entries,
  type Factor,
  type Selection,
  widerIfQuicker,
  worthOfElimination,
} from '../numerics/factor.js';
import { scaleByDiagonal, type Scales } from '../numerics/scaling.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { addRows, slotsWithin } from '../sparse/operations.js';
import { doubles, realVector } from '../sparse/typed-vector.js';
import { Vector } from '../sparse/vector.js';
import { Analysis } from './analysis.js';
import { factorizeCholesky } from './factorize.js';
import { invertCholesky } from './invert.js';
import type { Schedule } from './schedule.js';
import type { Batch } from './storage.js';
import { Substitution } from './substitute.js';

/** P·J·Pᵀ = UᵀU for a real symmetric matrix. */
export class SparseCholesky implements Factor<number> {
  readonly isDefinite = true;
  readonly isStable = true;
  readonly #schedule: Schedule;
  readonly #substitution: Substitution;
  #scales?: Scales;
  #diagonal?: Float64Array;
  #selection?: Selection<number>;
  #onPattern?: Float64Array;

  private constructor(
    readonly matrix: CompressedRows<number>,
    readonly analysis: Analysis,
    private readonly panels: Float64Array,
    readonly options: ExecutionOptions,
  ) {
    this.#schedule = analysis.schedule(options.maxBytes);
    this.#substitution = new Substitution(this.#schedule, panels, { threads: 1, blas: options.blas });
  }

  /** The factor of a matrix of the analysed pattern, if all its pivots are positive, however small. */
  static of(
    matrix: CompressedRows<number>,
    analysis: Analysis,
    options: ExecutionOptions = {},
  ): SparseCholesky | FailedPivot {
    const backend = backendFor(analysis.stats.flops, options);
    heaps.prepare(backend);
    const panels = factorizeCholesky(
      doubles(matrix.values),
      analysis.schedule(options.maxBytes),
      backend,
      options.onProgress,
    );
    return panels instanceof FailedPivot ? panels : new SparseCholesky(matrix, analysis, panels, options);
  }

  get worthInSolves(): number {
    return worthOfElimination(this.analysis.stats);
  }

  order(): Int32Array {
    return this.#schedule.order;
  }

  /** Cholesky's method needs no scaling, but the tests of its result do. */
  get scales(): Scales {
    return (this.#scales ??= scaleByDiagonal(doubles(this.matrix.diagonal())));
  }

  solve(vectors: readonly Vector<number>[]): Vector<number>[] {
    return this.#substitution.solve(vectors.map(doubles)).map(realVector);
  }

  /** Gives each column of white noise the covariance J⁻¹, in place. */
  correlate(noise: Block): Block {
    return this.#substitution.correlate(noise);
  }

  #forEachPivot(visit: (pivot: number) => void): void {
    const { count, firstColumn, boundarySize, panelStart } = this.#schedule;
    for (let s = 0; s < count; s++) {
      const pivots = firstColumn[s + 1] - firstColumn[s];
      for (let k = 0; k < pivots; k++) visit(this.panels[panelStart[s] + k * (pivots + boundarySize[s] + 1)]);
    }
  }

  determinant(): Determinant<number> {
    const determinant = new Determinant(this.matrix.ring);
    this.#forEachPivot((pivot) => determinant.times(pivot * pivot));
    return determinant;
  }

  diagonal(): Float64Array {
    return this.#diagonal ?? this.#invert();
  }

  selection(): Selection<number> {
    return (this.#selection ??= this.#select());
  }

  /** Both triangles read the one copy, so the result is exactly symmetric. */
  #select(): Selection<number> {
    const {
      count,
      order,
      place,
      supernodeOf,
      firstColumn,
      boundary,
      boundaryStart,
      boundarySize,
      panelStart,
    } = this.#schedule;
    const selected = allocate(this.panels.length);
    this.#invert((batch, panels) => selected.set(panels, panelStart[batch.first]));
    return {
      get(i, j) {
        const row = Math.min(place[i], place[j]);
        const column = Math.max(place[i], place[j]);
        const s = supernodeOf[row];
        const pivots = firstColumn[s + 1] - firstColumn[s];
        const rowStart = panelStart[s] + (row - firstColumn[s]) * (pivots + boundarySize[s]);
        if (column < firstColumn[s + 1]) return selected[rowStart + column - firstColumn[s]];
        const at = search(boundary, column, boundaryStart[s], boundaryStart[s + 1]);
        return at < 0 ? undefined : selected[rowStart + pivots + at - boundaryStart[s]];
      },
      forEach(visit) {
        for (let s = 0; s < count; s++) {
          const pivots = order.subarray(firstColumn[s], firstColumn[s + 1]);
          for (const i of pivots) for (const j of pivots) visit(i, j);
          for (const k of boundary.subarray(boundaryStart[s], boundaryStart[s + 1]))
            for (const i of pivots) {
              visit(i, order[k]);
              visit(order[k], i);
            }
        }
      },
    };
  }

  /** J⁻¹ on the pattern of J alone. Each entry lies where the matrix's own was added to its front. */
  inverseOnPattern(): Float64Array {
    if (this.#onPattern) return this.#onPattern;
    const { panelStart, entryStart, entrySlot, entryPlace } = this.#schedule;
    const [values, mirror] = [new Float64Array(this.matrix.values.length), mirrorSlots(this.matrix.pattern)];
    this.#invert(({ first, end }, panels) => {
      for (let s = first; s < end; s++)
        for (let k = entryStart[s], panel = panelStart[s] - panelStart[first]; k < entryStart[s + 1]; k++)
          values[entrySlot[k]] = values[mirror[entrySlot[k]]] = panels[panel + entryPlace[k]];
    });
    return (this.#onPattern = values);
  }

  /** Entries outside the pattern of J come from a few solves, or else from a factor with stored zeros there. */
  holding(wanted: Adjacency, solves?: number): SparseCholesky {
    const { matrix, analysis, options } = this;
    if (
      isDiagonalPattern(wanted) ||
      isSamePattern(matrix.pattern, wanted) ||
      slotsWithin(matrix.pattern, wanted)
    )
      return this;
    solves ??= new Set(filterPattern(wanted, (i, j) => matrix.slotOf(i, j) < 0).pattern.neighbors).size;
    function widen() {
      const zeros = symmetrized(wanted);
      const padded = addRows(matrix, new CompressedRows(zeros, matrix.values.zeros(zeros.neighbors.length)));
      const wider = analysis.widened(padded.pattern, options.onProgress);
      return { cost: wider.stats, bytes: wider.stats.bytes, padded, wider };
    }
    const plan = widerIfQuicker(solves, analysis.stats, widen, options.maxBytes);
    const factor = plan && SparseCholesky.of(plan.padded, plan.wider, options);
    return factor instanceof SparseCholesky ? factor : this;
  }

  entriesOn(wanted: Adjacency): Entries<number> {
    if (isDiagonalPattern(wanted)) return { values: realVector(this.diagonal()) };
    if (isSamePattern(this.matrix.pattern, wanted)) return { values: realVector(this.inverseOnPattern()) };
    const [known, values] = [this.inverseOnPattern(), new Float64Array(wanted.neighbors.length)];
    let isMissing: Uint8Array | undefined;
    for (let i = 0; i < wanted.size; i++) {
      for (let at = wanted.start[i]; at < wanted.start[i + 1]; at++) {
        const slot = this.matrix.slotOf(i, wanted.neighbors[at]);
        if (slot >= 0) values[at] = known[slot];
        else (isMissing ??= new Uint8Array(values.length))[at] = 1;
      }
    }
    return { values: realVector(values), isMissing };
  }

  #invert(keep?: (batch: Batch, panels: Float64Array) => void): Float64Array {
    const backend = backendFor(this.analysis.stats.flops, this.options);
    return (this.#diagonal = checkNoOverflow(
      invertCholesky(this.#schedule, this.panels, backend, this.options.onProgress, keep),
    ));
  }
}
