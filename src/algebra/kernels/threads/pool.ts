// Workers that run the parts of one job at a time, on a WebAssembly memory that they share with the caller. The
// caller takes parts too, so it never waits for a worker to start, and it blocks until the last part is done.
import { PathSumError } from '../../../core/errors.js';
import { startWorker, whenIdle } from './node.js';

/** The slots of the shared state: parts that nobody has taken, parts that are not done, and whether a worker died. */
const [UNTAKEN, UNFINISHED, IS_BROKEN] = [0, 16, 32];
const MAX_OPERANDS = 16;
/** Jobs come in quick succession, so a thread looks this many times, some 100 µs, before it sleeps. */
const SPINS = 30_000;
/** No part takes more than seconds. A worker that is silent for this long was killed without a word. */
const SILENCE_MILLISECONDS = 120_000;
const IDLE_MILLISECONDS = 2000;

/** The module must export `enter(lane)` and `runPart(part, parts, ...operands)`, and may import `primitives.share`. */
const WORKER = `
const { module: code, memory, state, job, lane } = process.getBuiltinModule('node:worker_threads').workerData;
const kernels = new WebAssembly.Instance(code, { env: { memory }, primitives: { share() {} } }).exports;
kernels.enter(lane);
process.on('exit', () => {
  Atomics.store(state, ${IS_BROKEN}, 1);
  Atomics.notify(state, ${UNFINISHED});
});
for (let spins = 0; ; ) {
  const untaken = Atomics.load(state, ${UNTAKEN});
  if (untaken === 0) {
    if (++spins > ${SPINS}) Atomics.wait(state, ${UNTAKEN}, (spins = 0));
  } else if (Atomics.compareExchange(state, ${UNTAKEN}, untaken, untaken - 1) === untaken) {
    kernels.runPart(job[0] - untaken, ...job);
    if (Atomics.sub(state, ${UNFINISHED}, 1) === 1) Atomics.notify(state, ${UNFINISHED});
    spins = 0;
  }
}`;

export class Pool {
  readonly #state = new Int32Array(new SharedArrayBuffer(4 * (IS_BROKEN + 1)));
  /** The number of parts, then the operands. */
  readonly #job = new Float64Array(new SharedArrayBuffer(8 * MAX_OPERANDS));
  readonly #stops: (() => void)[] = [];
  readonly #idle = whenIdle(IDLE_MILLISECONDS, () => this.close());

  /** Workers on lanes 0 to `count` − 1, or undefined if none may start. */
  static start(module: WebAssembly.Module, memory: WebAssembly.Memory, count: number): Pool | undefined {
    const pool = new Pool();
    for (let lane = 0; lane < count; lane++) {
      const stop = startWorker(WORKER, { module, memory, state: pool.#state, job: pool.#job, lane });
      if (stop) pool.#stops.push(stop);
    }
    return pool.#stops.length > 0 ? pool : undefined;
  }

  /** Runs every part once. `runPart` is the caller's own instance of what the workers run. */
  run(parts: number, operands: number[], runPart: (...operands: number[]) => void): void {
    const state = this.#state;
    this.#job[0] = parts;
    this.#job.set(operands, 1);
    Atomics.store(state, UNFINISHED, parts);
    Atomics.store(state, UNTAKEN, parts);
    Atomics.notify(state, UNTAKEN);
    try {
      for (let untaken; (untaken = Atomics.load(state, UNTAKEN)) > 0;) {
        if (Atomics.compareExchange(state, UNTAKEN, untaken, untaken - 1) !== untaken) continue;
        runPart(parts - untaken, parts, ...operands);
        Atomics.sub(state, UNFINISHED, 1);
      }
      this.#awaitWorkers();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Puts off the closing for lack of work. */
  keep(): void {
    this.#idle.refresh();
  }

  #awaitWorkers(): void {
    const state = this.#state;
    for (let spins = 0, silence = 0, unfinished; (unfinished = Atomics.load(state, UNFINISHED)) > 0;) {
      if (Atomics.load(state, IS_BROKEN) || silence > SILENCE_MILLISECONDS)
        throw new PathSumError(
          'LIMIT_EXCEEDED',
          'A worker thread died during the work; call again, or pass threads: 1.',
        );
      if (++spins > SPINS && Atomics.wait(state, UNFINISHED, unfinished, 100) === 'timed-out') silence += 100;
    }
  }

  /** `action` is called when the pool closes, by a failure or for lack of work. */
  onClose(action: () => void): void {
    this.#stops.push(action);
  }

  close(): void {
    clearTimeout(this.#idle);
    for (const stop of this.#stops.splice(0)) stop();
  }
}
