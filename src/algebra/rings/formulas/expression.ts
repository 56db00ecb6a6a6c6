import { invalidInput, show } from '../../../core/errors.js';
import { checkRing, copyOf, shapeOf } from '../defaults.js';
import { matrixRing } from '../matrix.js';
import { noInverse, type Ring } from '../ring.js';
import { latex, plainText, print } from './notation.js';
import { PRIME } from './polynomial.js';
import { type Formula, stepsOf } from './steps.js';

/**
 * A formula in symbols that do not commute: an element of {@link expressionRing}.
 * @category Rings
 */
export interface Expression {
  /** The value in another ring, given a value for each symbol by name. */
  evaluate<T>(ring: Ring<T>, values: Readonly<Record<string, T>>): T;
  /** Plain text. A subexpression that occurs twice is named g1, g2, … and defined on a line of its own. */
  toString(): string;
  /** LaTeX for math mode, with the same names. The names of symbols stay text. */
  toLatex(): string;
}

class Node implements Expression, Formula {
  constructor(
    readonly kind: Formula['kind'],
    readonly operands: readonly Node[] = [],
    readonly name = '',
  ) {}

  evaluate<T>(ring: Ring<T>, values: Readonly<Record<string, T>>): T {
    checkRing(ring);
    const known = new Map(Object.entries(values ?? {}).map(([name, value]) => [name, copyOf(ring, value)]));
    const [first] = known.values();
    const [size] = first === undefined ? [1] : shapeOf(ring, first);
    return evaluate(this, ring, size, (name) => {
      const value = known.get(name);
      if (value === undefined) throw invalidInput(`The symbol ${show(name)} has no value; pass one.`);
      return value;
    });
  }

  toString(): string {
    return print(this, plainText);
  }

  toLatex(): string {
    return print(this, latex);
  }
}

function evaluate<T>(root: Formula, ring: Ring<T>, size: number, valueOf: (name: string) => T): T {
  const values: T[] = [];
  for (const { kind, name, operands } of stepsOf(root)) {
    const [a, b] = operands.map((k) => values[k]);
    if (kind === 'symbol') values.push(valueOf(name));
    else if (kind === 'zero') values.push(ring.zero(size, size));
    else if (kind === 'one') values.push(ring.one(size));
    else values.push(kind === 'neg' || kind === 'inv' ? ring[kind](a) : ring[kind](a, b));
  }
  return values[values.length - 1];
}

const residues: Ring<number> = {
  zero: () => 0,
  one: () => 1,
  add: (a, b) => (a + b) % PRIME,
  neg: (a) => (PRIME - a) % PRIME,
  mul: (a, b) => (a * b) % PRIME,
  inv(a) {
    // Fermat: a^(p − 2)
    let result = 1;
    for (let power = PRIME - 2; power > 0; power >>= 1, a = (a * a) % PRIME)
      if (power & 1) result = (result * a) % PRIME;
    return result;
  },
  isZero: (a) => a === 0,
};

/** Compares two formulas at scrambled 4×4 matrices modulo a prime, where unequal ones almost surely differ. */
function agree(a: Node, b: Node): boolean {
  const ring = matrixRing(residues);
  let counter = 1;
  const scrambled = () => residues.inv((++counter * counter * 7919 + 1) % PRIME);
  const difference = new Node('add', [a, new Node('neg', [b])]);
  return ring.isZero(evaluate(difference, ring, 4, () => ring.zero(4, 4).map((row) => row.map(scrambled))));
}

function neg(a: Node): Node {
  if (a.kind === 'zero') return a;
  return a.kind === 'neg' ? a.operands[0] : new Node('neg', [a]);
}

function mul(a: Node, b: Node): Node {
  if (a.kind === 'zero' || b.kind === 'one') return a;
  if (b.kind === 'zero' || a.kind === 'one') return b;
  // Signs move to the front, where they cancel.
  if (a.kind === 'neg') return neg(mul(a.operands[0], b));
  if (b.kind === 'neg') return neg(mul(a, b.operands[0]));
  return new Node('mul', [a, b]);
}

/**
 * The type of {@link expressionRing}.
 * @category Rings
 */
export interface ExpressionRing extends Ring<Expression> {
  /** The symbol of this name. */
  symbol(name: string): Expression;
}

/**
 * Formulas in named symbols that do not commute: a path-sum over them is the branched continued fraction itself.
 * Only zeros, ones and signs are simplified. `equals` compares values at scrambled matrices modulo a prime.
 *
 * @example
 * ```js
 * import { expressionRing, pathSum, RingMatrix } from 'pathsum';
 *
 * const [A, B, C, D] = ['A', 'B', 'C', 'D'].map(expressionRing.symbol);
 * const sum = pathSum(RingMatrix.fromRows(expressionRing, [[A, B], [C, D]]));
 * String(sum.entry(0, 0)); // → '(A - B*D^-1*C)^-1'
 * ```
 * @category Rings
 */
export const expressionRing: ExpressionRing = /* @__PURE__ */ Object.freeze<
  Ring<Node> & Pick<ExpressionRing, 'symbol'>
>({
  symbol(name) {
    if (typeof name === 'string' && name !== '') return new Node('symbol', [], name);
    throw invalidInput(`The name of a symbol is ${show(name)}; pass text such as "A".`);
  },
  zero: () => new Node('zero'),
  one: () => new Node('one'),
  add: (a, b) => (a.kind === 'zero' ? b : b.kind === 'zero' ? a : new Node('add', [a, b])),
  neg,
  mul,
  inv(a) {
    if (a.kind === 'zero') throw noInverse('0');
    return a.kind === 'one' ? a : new Node('inv', [a]);
  },
  isZero: (a) => a.kind === 'zero',
  copy(a) {
    if (a instanceof Node) return a;
    throw invalidInput(`The value is ${show(a)}; build it from expressionRing.symbol.`);
  },
  equals: agree,
});
