import {
  forEachEntry,
  inverseOrder,
  partialCorrelationsOf,
  reverseCuthillMcKee,
  type SparseMatrix,
} from '../algebra/index.js';

/** Text for XML, without the characters that it cannot hold. */
export function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** The graph of a precision on a circle. An edge is as thick as its partial correlation, and red if that is negative. */
export function drawPrecision(precision: SparseMatrix, labels: readonly string[]): string {
  const radius = Math.max(120, 3 * labels.length);
  const half = radius + 20 + 8 * labels.reduce((longest, { length }) => Math.max(longest, length), 0);
  // Neighbours lie close together in the order of Cuthill and McKee.
  const place = inverseOrder(reverseCuthillMcKee(precision.pattern));
  const at = (v: number, distance: number) =>
    [Math.cos, Math.sin].map((f) => (distance * f((2 * Math.PI * place[v]) / labels.length)).toFixed(1));
  const parts: string[] = [];
  forEachEntry(partialCorrelationsOf(precision), (i, j, value) => {
    if (i < j)
      parts.push(
        `<path d="M${at(i, radius).join(' ')}L${at(j, radius).join(' ')}" stroke="${value > 0 ? '#4e79a7' : '#e15759'}" stroke-width="${(0.5 + 8 * Math.abs(value)).toFixed(1)}"/>`,
      );
  });
  labels.forEach((label, v) => {
    const [[x, y], degrees] = [at(v, radius), (360 * place[v]) / labels.length];
    const isLeft = degrees > 90 && degrees < 270;
    parts.push(
      `<circle cx="${x}" cy="${y}" r="5"/>`,
      `<text transform="translate(${at(v, radius + 10).join(' ')}) rotate(${(isLeft ? degrees - 180 : degrees).toFixed(1)})" dy="4" text-anchor="${isLeft ? 'end' : 'start'}">${escaped(label)}</text>`,
    );
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${-half} ${-half} ${2 * half} ${2 * half}" font-family="sans-serif" font-size="13" style="background: white">\n${parts.join('\n')}\n</svg>\n`;
}
