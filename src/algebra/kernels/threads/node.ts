// Node's workers, and the limits that the system sets the process, are looked up at run time, so that a bundle for a
// browser imports nothing of Node's.

/** Undefined in a browser, and in Node before 20.16. */
const builtin = <Name extends `node:${'fs' | 'os' | 'timers' | 'v8' | 'worker_threads'}`>(name: Name) =>
  (globalThis.process as NodeJS.Process | undefined)?.getBuiltinModule?.(name);

export function canStartWorkers(): boolean {
  return builtin('node:worker_threads') !== undefined;
}

/** Starts a script that does not keep the process alive. Returns what stops it, or undefined if it may not start. */
export function startWorker(script: string, workerData: unknown): (() => void) | undefined {
  try {
    const { Worker } = builtin('node:worker_threads')!;
    const worker = new Worker(script, { eval: true, workerData, execArgv: [] });
    // One that fails to start takes no parts, and one that fails later says so in the shared state.
    worker.on('error', () => undefined).unref();
    return () => void worker.terminate();
  } catch {
    return undefined;
  }
}

/**
 * Calls `action` once the event loop has been free for a while, without keeping the process alive. The global timers
 * will not do: under jsdom they are the web's, which cannot let a process end.
 */
export function whenIdle(milliseconds: number, action: () => void): { putOff(): void; cancel(): void } {
  const timers = builtin('node:timers')!;
  const timer = timers.setTimeout(action, milliseconds).unref();
  return { putOff: () => void timer.refresh(), cancel: () => timers.clearTimeout(timer) };
}

/** Calls `action` when the process ends, before its workers are stopped. Returns what calls that off. */
export function beforeExit(action: () => void): () => void {
  globalThis.process.once('exit', action);
  return () => void globalThis.process.off('exit', action);
}

/** The text of a file in which Linux describes the process, or '' if it cannot be had. */
function systemFile(path: string): string {
  // Deno would stop and ask its user for permission.
  if ('Deno' in globalThis) return '';
  try {
    return builtin('node:fs')?.readFileSync(path, 'latin1') ?? '';
  } catch {
    return '';
  }
}

/** The cores' worth of time that the control groups of the process allow it, or Infinity. */
export function cpuQuota(read = systemFile): number {
  let least = Infinity;
  for (const [, controllers, path] of read('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    // Version 2 names no controllers, and has both numbers in one file.
    if (controllers && !controllers.split(',').includes('cpu')) continue;
    const files = controllers ? ['cpu.cfs_quota_us', 'cpu.cfs_period_us'] : ['cpu.max'];
    // A quota on any group above binds too, and a container may see its own group at the root.
    let folder = controllers ? '/sys/fs/cgroup/cpu' : '/sys/fs/cgroup';
    for (const name of ['', ...path.split('/').filter(Boolean)]) {
      folder += name && `/${name}`;
      const [quota, period] = files.flatMap((file) => read(`${folder}/${file}`).split(' ')).map(Number);
      // No quota is written as "max" or as -1.
      if (quota > 0 && period > 0) least = Math.min(least, quota / period);
    }
  }
  return least;
}

/** The threads that can run at once. Node 20 counts the cores of the host, whatever the quota of its container. */
export function coreCount(): number {
  return Math.min(builtin('node:os')?.availableParallelism() ?? 1, Math.ceil(cpuQuota()));
}

/** The bytes of addresses that `ulimit -v` allows, or Infinity. */
export function addressLimit(): number {
  return Number(/^Max address space +(\d+)/m.exec(systemFile('/proc/self/limits'))?.[1] ?? Infinity);
}

/** V8 reserves 10 GiB of addresses for a WebAssembly memory of any size, so that it need not check indices. */
export const ADDRESSES_PER_MEMORY = 10 * 2 ** 30;
/** A worker reserves 0.6 GiB when it starts, mostly for compiled code. The rest is a margin. */
const ADDRESSES_PER_WORKER = 2 ** 30;

/**
 * How many more workers may start and leave room for another memory. One that finds no addresses aborts the whole
 * process, so this must be known beforehand.
 */
export function roomForWorkers(): number {
  const used = 1024 * Number(/^VmSize:\s+(\d+)/m.exec(systemFile('/proc/self/status'))?.[1] ?? 0);
  return Math.floor((addressLimit() - used - ADDRESSES_PER_MEMORY) / ADDRESSES_PER_WORKER);
}

/** The largest heap that Node and the browsers give a program by default. */
const USUAL_HEAP = 2 ** 32;
/** V8's figure includes at least this much for new objects, which cannot stay there. */
const YOUNG_GENERATION = 48 * 2 ** 20;

/** The bytes that ordinary objects may take in all. Bun has no such limit, and reports a figure that grows with use. */
export function heapLimit(): number {
  const limit = 'Bun' in globalThis ? undefined : builtin('node:v8')?.getHeapStatistics().heap_size_limit;
  // A very small heap has been given a smaller young generation too.
  return limit ? Math.max(limit - YOUNG_GENERATION, limit / 2) : USUAL_HEAP;
}
