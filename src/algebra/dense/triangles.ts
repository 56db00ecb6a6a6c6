// Division by the triangular factors of a packed block, which are stored as kernels/triangles.ts says.
import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import { COMPLEX, REAL } from '../kernels/numbers.js';
import type { Packed } from './block.js';
import { acquireFor, load, store } from './packed-algebra.js';
import { zeroRange } from './vector.js';

/** A⁻¹, A⁻¹·B and C·A⁻¹ from the triangles of A = L·U, with `upper` = L⁻¹·B and `lower` = C·U⁻¹. */
export function packedQuotients(
  triangles: Packed,
  upper: Packed,
  lower: Packed,
  backend?: Backend,
): [Packed, Packed, Packed] {
  const { format, rows: size, area, parts } = triangles;
  const gap = 2 * area + upper.area + lower.area;
  const kernels = acquireFor(format, gap, backend);
  try {
    const { heap, start } = kernels;
    const [inverse, left, right] = [start + area, start + 2 * area, start + 2 * area + upper.area];
    load(kernels, start, gap, triangles);
    load(kernels, left, gap, upper);
    load(kernels, right, gap, lower);
    for (let part = 0; part < parts; part++) zeroRange(heap, inverse + part * gap, area);
    for (let k = 0; k < size; k++) heap[inverse + k * (size + 1)] = 1;
    kernels.divideOnLeft(false, size, size, start, size, inverse, size);
    kernels.divideOnLeft(true, size, size, start, size, inverse, size);
    kernels.divideOnLeft(true, size, upper.columns, start, size, left, upper.columns);
    kernels.divideOnRight(false, size, lower.rows, start, size, right, size);
    return [
      store(kernels, inverse, gap, format, size, size),
      store(kernels, left, gap, format, size, upper.columns),
      store(kernels, right, gap, format, lower.rows, size),
    ];
  } finally {
    heaps.release(kernels);
  }
}

/** Y[to] = T⁻¹·X[from], or the same with Tᵀ, where T is the upper or the lower of the triangles. */
// prettier-ignore
export function divideAt(
  y: Packed, to: ArrayLike<number>, triangles: Packed, isUpper: boolean, x: Packed, from: ArrayLike<number>, isTransposed: boolean,
  backend?: Backend,
): void {
  const { format, rows: size, data, offset, area } = triangles;
  if ((format !== REAL && format !== COMPLEX) || x.columns > 1) return divideColumns(y, to, triangles, isUpper, x, from, isTransposed, backend);
  // One vector reads each entry of T once, so copying T to the kernels would cost more than the arithmetic.
  const target = y.data, first = y.offset, gap = y.rows;
  const rowStep = isTransposed ? 1 : size, step = isTransposed ? size : 1, isBackward = isUpper !== isTransposed;
  for (let done = 0; done < size; done++) {
    const i = isBackward ? size - 1 - done : done, known = isBackward ? i + 1 : 0, diagonal = offset + i * (size + 1);
    let re = x.data[x.offset + from[i]], at = offset + i * rowStep + known * step;
    if (format === REAL) {
      for (let j = known; j < known + done; j++, at += step) re -= data[at] * target[first + to[j]];
      target[first + to[i]] = isUpper ? re : re * data[diagonal];
      continue;
    }
    let im = x.data[x.offset + x.rows + from[i]];
    for (let j = known; j < known + done; j++, at += step) {
      const xRe = target[first + to[j]], xIm = target[first + gap + to[j]];
      re -= data[at] * xRe - data[at + area] * xIm;
      im -= data[at] * xIm + data[at + area] * xRe;
    }
    target[first + to[i]] = isUpper ? re : re * data[diagonal] - im * data[diagonal + area];
    target[first + gap + to[i]] = isUpper ? im : re * data[diagonal + area] + im * data[diagonal];
  }
}

/** {@link divideAt} on the kernels. For Tᵀ, the columns of X become rows that are divided by T from the right. */
// prettier-ignore
function divideColumns(
  y: Packed, to: ArrayLike<number>, triangles: Packed, isUpper: boolean, x: Packed, from: ArrayLike<number>, isTransposed: boolean,
  backend?: Backend,
): void {
  const { format, rows: size, area, parts } = triangles, { columns } = x, gap = area + size * columns;
  const kernels = acquireFor(format, gap, backend);
  const { heap, start } = kernels, sides = start + area;
  const rowStep = isTransposed ? 1 : columns, step = isTransposed ? size : 1;
  load(kernels, start, gap, triangles);
  for (let part = 0; part < parts; part++)
    for (let i = 0; i < size; i++)
      for (let k = 0, row = x.offset + part * x.area + from[i] * columns; k < columns; k++)
        heap[sides + part * gap + i * rowStep + k * step] = x.data[row + k];
  if (isTransposed) kernels.divideOnRight(isUpper, size, columns, start, size, sides, size);
  else kernels.divideOnLeft(isUpper, size, columns, start, size, sides, columns);
  for (let part = 0; part < parts; part++)
    for (let i = 0; i < size; i++)
      for (let k = 0, row = y.offset + part * y.area + to[i] * columns; k < columns; k++)
        y.data[row + k] = heap[sides + part * gap + i * rowStep + k * step];
  heaps.release(kernels);
}
