// Workers that run tasks on a WebAssembly memory that they share with the caller. A task is one call of `runPart`. While
// the caller waits for a task it runs those that nobody has started, so it never waits for a worker to start.
import { PathSumError } from '../../../core/errors.js';
import { beforeExit, roomForWorkers, startWorker, whenIdle } from './node.js';

// The integers of a queue: the tasks posted and the tasks started, both modulo 2³², and then for each place in the queue
// whether its task is done. The three lie on separate cache lines, since different threads write them.
const [POSTED, STARTED, IS_DONE] = [0, 16, 32];
// The integers of a pool: a count of all posts, which idle workers sleep on, whether the tasks use the BLAS, whether a worker
// has died or the pool is closed, and how many workers are in native code.
const [POSTS, HAS_BLAS, IS_BROKEN, IN_NATIVE_CODE] = [0, 16, 17, 32];
/** A queue has room for at least this many unfinished tasks for each thread. */
export const TASKS_PER_THREAD = 8;
/** A task is the four operands of `runPart`. */
const OPERANDS = 4;
/** Tasks come in quick succession, so a thread looks for one this many times before it sleeps. */
const SPINS = 10_000;
/** No task takes more than seconds. A worker that is silent for this long was killed without a word. */
const SILENCE_MILLISECONDS = 120_000;
const IDLE_MILLISECONDS = 2000;
/** Loading a BLAS, or one of its products, is over well within this time. */
const NATIVE_MILLISECONDS = 5000;

interface Queue {
  readonly state: Int32Array;
  readonly operands: Int32Array;
  /** One less than the number of places, which is a power of two. */
  readonly mask: number;
}

function emptyQueue(threads: number): Queue {
  const places = 2 ** Math.ceil(Math.log2(TASKS_PER_THREAD * threads));
  return {
    state: new Int32Array(new SharedArrayBuffer(4 * (IS_DONE + places))),
    operands: new Int32Array(new SharedArrayBuffer(4 * OPERANDS * places)),
    mask: places - 1,
  };
}

/** The module must export `enter`, `setHasBlas` and `runPart`. A worker that cannot load the BLAS ends before it takes a task. */
const workerScript = (blas?: string) => `
const { module: code, memory, signals, queues, lane } = process.getBuiltinModule('node:worker_threads').workerData;
function natively(action) {
  Atomics.add(signals, ${IN_NATIVE_CODE}, 1);
  try {
    if (Atomics.load(signals, ${IS_BROKEN})) throw new Error('The pool is closed.');
    return action();
  } finally {
    Atomics.sub(signals, ${IN_NATIVE_CODE}, 1);
    Atomics.notify(signals, ${IN_NATIVE_CODE});
  }
}
const multiply = natively(() => ${blas});
const multiplyNatively = (...operands) => natively(() => multiply(new Float64Array(memory.buffer), ...operands));
const kernels = new WebAssembly.Instance(code, { env: { memory }, primitives: { share() {}, multiplyNatively } }).exports;
kernels.enter(lane);
process.on('exit', () => Atomics.store(signals, ${IS_BROKEN}, 1));
function runNext({ state, operands, mask }) {
  const task = Atomics.load(state, ${STARTED});
  if (task === Atomics.load(state, ${POSTED})) return false;
  if (Atomics.compareExchange(state, ${STARTED}, task, task + 1) !== task) return true;
  const place = task & mask;
  kernels.setHasBlas(signals[${HAS_BLAS}]);
  kernels.runPart(...operands.subarray(place * ${OPERANDS}, (place + 1) * ${OPERANDS}));
  Atomics.store(state, ${IS_DONE} + place, 1);
  Atomics.notify(state, ${IS_DONE} + place);
  return true;
}
for (;;) {
  const posts = Atomics.load(signals, ${POSTS});
  if (queues.some(runNext)) continue;
  for (let spins = 0; spins < ${SPINS} && Atomics.load(signals, ${POSTS}) === posts; ) spins++;
  Atomics.wait(signals, ${POSTS}, posts);
}`;

export class Pool {
  readonly #signals = new Int32Array(new SharedArrayBuffer(4 * (IN_NATIVE_CODE + 1)));
  /** The parts of a job that the caller waits for go before the tasks that it has posted ahead of time. */
  readonly #urgent: Queue;
  readonly #ahead: Queue;
  readonly #stops: (() => void)[] = [];
  readonly #idle = whenIdle(IDLE_MILLISECONDS, () => this.close());

  private constructor(
    threads: number,
    /** The caller's own instance of what the workers run. */
    private readonly runPart: (kind: number, record: number, part: number, parts: number) => void,
  ) {
    [this.#urgent, this.#ahead] = [emptyQueue(threads), emptyQueue(threads)];
  }

  /** Workers on as many of the lanes 0 to `threads` − 2 as there is room for, or undefined if none may start. */
  static start(
    module: WebAssembly.Module,
    memory: WebAssembly.Memory,
    threads: number,
    runPart: Pool['runPart'],
    blas?: string,
  ): Pool | undefined {
    const pool = new Pool(threads, runPart);
    const [signals, queues] = [pool.#signals, [pool.#urgent, pool.#ahead]];
    const workers = Math.min(threads - 1, roomForWorkers());
    for (let lane = 0; lane < workers; lane++) {
      const stop = startWorker(workerScript(blas), { module, memory, signals, queues, lane });
      if (stop) pool.#stops.push(stop);
    }
    if (pool.#stops.length === 0) return undefined;
    if (blas) pool.onClose(beforeExit(() => pool.close()));
    return pool;
  }

  /** Runs every part of a job once, and returns when all are done. */
  run(kind: number, record: number, parts: number): void {
    const first = this.#post(this.#urgent, kind, record, parts);
    for (let part = 0; part < parts; part++) this.#finish(this.#urgent, first + part);
  }

  /** Posts a job of one part. Returns a function that waits for it, which must be called before the heap is released. */
  post(kind: number, record: number): () => void {
    const task = this.#post(this.#ahead, kind, record, 1);
    return () => this.#finish(this.#ahead, task);
  }

  /** Returns the number of the first task. */
  #post({ state, operands, mask }: Queue, kind: number, record: number, parts: number): number {
    const first = state[POSTED];
    for (let part = 0; part < parts; part++) {
      const place = (first + part) & mask;
      operands.set([kind, record, part, parts], place * OPERANDS);
      state[IS_DONE + place] = 0;
    }
    Atomics.add(state, POSTED, parts);
    Atomics.add(this.#signals, POSTS, 1);
    Atomics.notify(this.#signals, POSTS);
    return first;
  }

  #finish({ state, operands, mask }: Queue, task: number): void {
    const isDone = IS_DONE + (task & mask);
    try {
      for (let spins = 0, silence = 0; !Atomics.load(state, isDone);) {
        if (Atomics.load(this.#signals, IS_BROKEN) || silence > SILENCE_MILLISECONDS)
          throw new PathSumError(
            'LIMIT_EXCEEDED',
            'A worker thread died during the work; call again, or pass threads: 1.',
          );
        const next = Atomics.load(state, STARTED);
        if (next === state[POSTED]) {
          if (++spins > SPINS && Atomics.wait(state, isDone, 0, 100) === 'timed-out') silence += 100;
        } else if (Atomics.compareExchange(state, STARTED, next, next + 1) === next) {
          const at = (next & mask) * OPERANDS;
          this.runPart(operands[at], operands[at + 1], operands[at + 2], operands[at + 3]);
          state[IS_DONE + (next & mask)] = 1;
        }
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** No task may be open. */
  setHasBlas(hasBlas: boolean): void {
    Atomics.store(this.#signals, HAS_BLAS, Number(hasBlas));
  }

  /** Puts off the closing for lack of work. */
  keep(): void {
    this.#idle.putOff();
  }

  /** `action` is called when the pool closes, by a failure or for lack of work. */
  onClose(action: () => void): void {
    this.#stops.push(action);
  }

  /** Stopping a worker in the middle of a call through koffi aborts the whole process, so such calls are waited for. */
  close(): void {
    const signals = this.#signals;
    this.#idle.cancel();
    Atomics.store(signals, IS_BROKEN, 1);
    for (let count; (count = Atomics.load(signals, IN_NATIVE_CODE)) > 0;)
      if (Atomics.wait(signals, IN_NATIVE_CODE, count, NATIVE_MILLISECONDS) === 'timed-out') break;
    for (const stop of this.#stops.splice(0)) stop();
  }
}
