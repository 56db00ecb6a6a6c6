/** Whole coefficients from the constant term up, without zeros at the end. */
export type Polynomial = readonly bigint[];

function trim(p: bigint[]): Polynomial {
  while (p.at(-1) === 0n) p.pop();
  return p;
}

export function add(p: Polynomial, q: Polynomial): Polynomial {
  return trim(Array.from({ length: Math.max(p.length, q.length) }, (_, k) => (p[k] ?? 0n) + (q[k] ?? 0n)));
}

export function multiply(p: Polynomial, q: Polynomial): Polynomial {
  const product = new Array<bigint>(p.length + q.length).fill(0n);
  p.forEach((a, i) => q.forEach((b, j) => (product[i + j] += a * b)));
  return trim(product);
}

/** p / q, where q divides p. */
export function divideExactly(p: Polynomial, q: Polynomial): Polynomial {
  const rest = [...p];
  const quotient = new Array<bigint>(Math.max(0, p.length - q.length + 1));
  for (let k = quotient.length - 1; k >= 0; k--) {
    quotient[k] = rest[k + q.length - 1] / q[q.length - 1];
    q.forEach((b, j) => (rest[k + j] -= quotient[k] * b));
  }
  return quotient;
}

/** The greatest common divisor of the coefficients. */
function content(p: Polynomial): bigint {
  let divisor = 0n;
  for (let b of p) while (b !== 0n) [divisor, b] = [b, divisor % b];
  return divisor < 0n ? -divisor : divisor;
}

function primitivePart(p: Polynomial): Polynomial {
  const divisor = content(p);
  return p.map((a) => a / divisor);
}

/** A whole multiple of the remainder of p by q. */
function pseudoRemainder(p: Polynomial, q: Polynomial): Polynomial {
  while (p.length >= q.length) {
    const [shift, top] = [p.length - q.length, p[p.length - 1]];
    p = trim(p.map((a, k) => a * q[q.length - 1] - top * (q[k - shift] ?? 0n)));
  }
  return p;
}

/** Euclid's algorithm on primitive parts, which keeps the coefficients small. */
export function gcd(p: Polynomial, q: Polynomial): Polynomial {
  const common = content([content(p), content(q)]);
  while (q.length > 0) [p, q] = [q, primitivePart(pseudoRemainder(p, q))];
  return primitivePart(p).map((a) => a * common);
}

/** d^degree · p(n/d), which is whole. */
export function evaluate(p: Polynomial, n: bigint, d: bigint, degree: number): bigint {
  let [sum, power] = [0n, 1n];
  for (let k = degree; k >= 0; k--, power *= d) sum = sum * n + (p[k] ?? 0n) * power;
  return sum;
}

export function format(p: Polynomial, variable: string): string {
  const terms = p.flatMap((a, k) => {
    if (a === 0n) return [];
    const size = a < 0n ? -a : a;
    const factors = [
      size === 1n && k > 0 ? '' : String(size),
      k > 1 ? `${variable}^${k}` : k ? variable : '',
    ];
    return `${a < 0n ? '-' : '+'} ${factors.filter(Boolean).join('*')}`;
  });
  return terms.join(' ').replace(/^\+ /, '').replace(/^- /, '-') || '0';
}
