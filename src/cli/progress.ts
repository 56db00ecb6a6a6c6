import type { Progress } from '../core/progress.js';

/** Short work shows nothing. */
const QUIET_MILLISECONDS = 300;

/** One line on stderr that rewrites itself, on a terminal only. An empty text clears it. */
export function showStatus(text: string): void {
  if (process.stderr.isTTY && performance.now() >= QUIET_MILLISECONDS)
    process.stderr.write(`\r\x1b[K${text}`);
}

export function showProgress({ phase, fraction }: Progress): void {
  showStatus(`${phase} ${Math.round(100 * fraction)}%`);
}

/** A message beside the result. */
export function report(text: string): void {
  showStatus('');
  process.stderr.write(`${text}\n`);
}
