/**
 * How far long work has come.
 * @category Elimination
 */
export interface Progress {
  /** What is being done. */
  readonly phase: 'ordering' | 'analysis' | 'factorization' | 'inversion';
  /** The part of this phase that is done, from 0 to 1. */
  readonly fraction: number;
}

/**
 * Called as each phase begins and ends, and about a hundred times in between. To cancel, throw: the exception
 * reaches the caller, and every factor and analysis stays usable.
 * @category Elimination
 */
export type ProgressCallback = (progress: Progress) => void;

/** Counts work, and reports each hundredth of it. */
export class Meter {
  private done = 0;
  private reported = 0;

  constructor(
    private readonly phase: Progress['phase'],
    private readonly total: number,
    private readonly callback?: ProgressCallback,
  ) {
    callback?.({ phase, fraction: 0 });
  }

  add(work: number): void {
    if (!this.callback || (this.done += work) < this.reported + this.total / 100) return;
    this.reported = this.done;
    if (this.done < this.total) this.callback({ phase: this.phase, fraction: this.done / this.total });
  }

  finish(): void {
    this.callback?.({ phase: this.phase, fraction: 1 });
  }
}
