import type { Progress } from '../core/progress.js';

/** Short work shows nothing. */
const QUIET_MILLISECONDS = 300;

let isShown = false;

/** One line on stderr that rewrites itself, on a terminal only. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY || performance.now() < QUIET_MILLISECONDS) return;
  process.stderr.write(`\r\x1b[K${text}`);
  isShown = true;
}

export function showProgress({ phase, fraction }: Progress): void {
  showStatus(`${phase} ${Math.round(100 * fraction)}%`);
}

export function clearProgress(): void {
  if (isShown) process.stderr.write('\r\x1b[K');
  isShown = false;
}

/** A message beside the result. */
export function report(text: string): void {
  clearProgress();
  process.stderr.write(`${text}\n`);
}
