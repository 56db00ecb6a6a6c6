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
  p.forEach((a, i) => a === 0n || q.forEach((b, j) => b === 0n || (product[i + j] += a * b)));
  return trim(product);
}

/** p / q, where q divides p. */
export function divideExactly(p: Polynomial, q: Polynomial): Polynomial {
  if (q.length === 1 && q[0] === 1n) return p;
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
  for (let b of p) while (b !== 0n && divisor !== 1n) [divisor, b] = [b, divisor % b];
  return divisor < 0n ? -divisor : divisor;
}

function primitivePart(p: Polynomial): Polynomial {
  const divisor = content(p);
  return p.map((a) => a / divisor);
}

/** The largest prime whose square is exact in a double. */
export const PRIME = 94_906_249;

/** The degree of the greatest common divisor modulo PRIME, which is no less than the true one. Infinity if unlucky. */
function degreeBound(p: Polynomial, q: Polynomial): number {
  const modulus = BigInt(PRIME);
  let [a, b] = [p, q].map((x) => x.map((c) => Number(((c % modulus) + modulus) % modulus)));
  if (a.at(-1) === 0 || b.at(-1) === 0) return Infinity;
  while (b.length > 0) {
    while (a.length >= b.length) {
      const [shift, top, lead] = [a.length - b.length, PRIME - a[a.length - 1], b[b.length - 1]];
      for (let k = 0; k < a.length; k++)
        a[k] = (((a[k] * lead) % PRIME) + (k < shift ? 0 : (top * b[k - shift]) % PRIME)) % PRIME;
      while (a.at(-1) === 0) a.pop();
    }
    [a, b] = [b, a];
  }
  return a.length - 1;
}

function divides(divisor: Polynomial, p: Polynomial): boolean {
  const product = multiply(divisor, divideExactly(p, divisor));
  return product.length === p.length && product.every((a, k) => a === p[k]);
}

/**
 * The divisor's value at a large point is the divisor of the values, and its digits there are its coefficients (Char,
 * Geddes and Gonnet, "GCDHEU"). An unlucky point shows when the result does not divide, and a larger one is tried.
 */
function gcdByValues(p: Polynomial, q: Polynomial): Polynomial {
  const height = [...p, ...q].reduce((most, a) => (a > most ? a : -a > most ? -a : most), 0n);
  for (let point = 2n * height + 29n; ; point = point * point + 1n) {
    const digits: bigint[] = [];
    for (
      let rest = content([p, q].map((x) => evaluate(x, point, 1n, x.length - 1)));
      rest !== 0n;
      rest /= point
    ) {
      digits.push(rest % point > point / 2n ? (rest % point) - point : rest % point);
      rest -= digits[digits.length - 1];
    }
    const divisor = primitivePart(digits);
    if (divides(divisor, p) && divides(divisor, q)) return divisor;
  }
}

/** In a path-sum most pairs have no common factor, or one is a factor of the other. One small prime shows which. */
export function gcd(p: Polynomial, q: Polynomial): Polynomial {
  if (p.length > q.length) return gcd(q, p);
  if (p.length === 0) return q;
  const common = content([content(p), content(q)]);
  const bound = p.length === 1 ? 0 : degreeBound(p, q);
  if (bound === 0) return [common];
  const [a, b] = [primitivePart(p), primitivePart(q)];
  return (bound === a.length - 1 && divides(a, b) ? a : gcdByValues(a, b)).map((c) => c * common);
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
