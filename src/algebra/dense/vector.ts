export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k] * y[k];
  return sum;
}

/** y += alpha·x */
export function addScaled(y: Float64Array, alpha: number, x: Float64Array): Float64Array {
  for (let k = 0; k < y.length; k++) y[k] += alpha * x[k];
  return y;
}

/** x ← alpha·x */
export function scale(x: Float64Array, alpha: number): Float64Array {
  for (let k = 0; k < x.length; k++) x[k] *= alpha;
  return x;
}

/** x ← x ∘ factors */
export function scaleEach(x: Float64Array, factors: Float64Array): Float64Array {
  for (let k = 0; k < x.length; k++) x[k] *= factors[k];
  return x;
}

/** The largest magnitude, or NaN if there is one. */
export function maxNorm(x: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < x.length; k++) {
    const magnitude = Math.abs(x[k]);
    if (magnitude > largest) largest = magnitude;
    else if (Number.isNaN(magnitude)) return NaN;
  }
  return largest;
}

/** Whether a sum of squares is so far inside the range of doubles that no term that matters has left it. */
export function isSafeSquare(squared: number): boolean {
  return squared > 1e-280 && squared < 1e280;
}

/** The Euclidean length, without overflow or underflow of the squares. */
export function norm(x: Float64Array): number {
  const squared = dot(x, x);
  if (isSafeSquare(squared)) return Math.sqrt(squared);
  const largest = maxNorm(x);
  if (!(largest > 0 && largest < Infinity)) return largest;
  const unit = x.map((value) => value / largest);
  return largest * Math.sqrt(dot(unit, unit));
}

export function indexOfLargest(x: Float64Array): number {
  let best = 0;
  for (let k = 1; k < x.length; k++) if (Math.abs(x[k]) > Math.abs(x[best])) best = k;
  return best;
}

export function gather(
  x: Float64Array,
  indices: ArrayLike<number>,
  picked: Float64Array = new Float64Array(indices.length),
): Float64Array {
  for (let k = 0; k < indices.length; k++) picked[k] = x[indices[k]];
  return picked;
}

/** x[indices] += values */
export function scatterAdd(x: Float64Array, indices: ArrayLike<number>, values: Float64Array): Float64Array {
  for (let k = 0; k < indices.length; k++) x[indices[k]] += values[k];
  return x;
}

export function unitVector(size: number, index: number): Float64Array {
  const x = new Float64Array(size);
  x[index] = 1;
  return x;
}

/** A table is several times faster than `**`. */
const POWERS = /* @__PURE__ */ Float64Array.from({ length: 2045 }, (_, k) => 2 ** (k - 1022));

/** 2^exponent, for a whole exponent in the normal range. */
export function powerOfTwo(exponent: number): number {
  return POWERS[1022 + exponent];
}

const double = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(double.buffer);
/** The word of a double that has its exponent. */
const HIGH = /* @__PURE__ */ new Uint8Array(Uint16Array.of(1).buffer)[0];

/** The power of two nearest to `value`, within the normal range. Scaling by it rounds nothing. */
export function nearestPowerOfTwo(value: number): number {
  double[0] = value * Math.SQRT2;
  return value >= 0 ? POWERS[Math.max(0, Math.min(2044, ((words[HIGH] >> 20) & 2047) - 1))] : NaN;
}

/** The e with 2^e ≤ size < 2^(e + 1), for a finite size above 0. */
export function exponentOf(size: number): number {
  double[0] = size;
  return words[HIGH] >= 2 ** 20 ? (words[HIGH] >> 20) - 1023 : Math.floor(Math.log2(size));
}

/** The base-2 logarithms of 1 + k/256. */
const LOGARITHMS = /* @__PURE__ */ Float64Array.from({ length: 257 }, (_, k) => Math.log2(1 + k / 256));

/** The base-2 logarithm of each of some sizes, to within 1e-5. That is enough to choose scales by, and several times faster. */
export function roughLogarithms(sizes: Float64Array): Float64Array {
  const logs = new Float64Array(sizes.length);
  for (let at = 0; at < sizes.length; at++) {
    double[0] = sizes[at];
    const high = words[HIGH];
    const exponent = high >> 20;
    const k = (high >> 12) & 255;
    logs[at] =
      exponent > 0 && exponent < 2047
        ? exponent - 1023 + LOGARITHMS[k] + ((high & 4095) / 4096) * (LOGARITHMS[k + 1] - LOGARITHMS[k])
        : Math.log2(sizes[at]);
  }
  return logs;
}

/** Replaces each number x by 2^x to about four digits, in a fraction of the time of `Math.exp`. */
export function roughPowers(exponents: Float64Array): Float64Array {
  for (let at = 0; at < exponents.length; at++) {
    const x = exponents[at];
    if (x > -1022 && x < 1022) {
      const whole = (x + 1022) | 0;
      const rest = x + 1022 - whole;
      // This cubic approximates 2^rest, and is exact at 0 and 1.
      exponents[at] = POWERS[whole] * (1 + rest * (0.6954 + rest * (0.2264 + rest * 0.0782)));
    } else exponents[at] = x < 0 ? 0 : 2 ** x;
  }
  return exponents;
}

export function concatenated(...vectors: Float64Array[]): Float64Array {
  const whole = new Float64Array(vectors.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const vector of vectors) whole.set(vector, (end += vector.length) - vector.length);
  return whole;
}

export function filled(size: number, value: number): Float64Array {
  return new Float64Array(size).fill(value);
}

export function sumOf(x: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k];
  return sum;
}

/** Copies doubles between arrays. For a few, a loop beats making a view. */
export function transfer(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  count: number,
): void {
  if (count > 64) target.set(source.subarray(from, from + count), to);
  else for (let k = 0; k < count; k++) target[to + k] = source[from + k];
}

export function zeroRange(data: Float64Array, first: number, count: number): void {
  if (count > 32) data.fill(0, first, first + count);
  else for (let k = 0; k < count; k++) data[first + k] = 0;
}

/** Longer workspaces than this, 8 MiB, are not kept. Making one then costs little beside the work in it. */
const LONGEST_KEPT = 2 ** 20;

const kept: Float64Array[] = [];

/** Workspace k, with at least this length and whatever it held before. No user's code may run while one is in use. */
export function workspace(k: 0 | 1, length: number): Float64Array {
  if (kept[k]?.length >= length) return kept[k];
  return length > LONGEST_KEPT ? new Float64Array(length) : (kept[k] = new Float64Array(2 * length));
}
