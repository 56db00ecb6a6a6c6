// Node's workers are looked up at run time, so that a bundle for a browser imports nothing of Node's.

/** Undefined in a browser, and in Node before 20.16. */
const builtin = <Name extends 'node:os' | 'node:timers' | 'node:worker_threads'>(name: Name) =>
  (globalThis.process as NodeJS.Process | undefined)?.getBuiltinModule?.(name);

export function coreCount(): number {
  return builtin('node:os')?.availableParallelism() ?? 1;
}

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
