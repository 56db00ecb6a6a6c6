import { checkCount, checkList, checkOptions } from '../../../core/arguments.js';
import { invalidInput, show } from '../../../core/errors.js';
import { checkFit, checkRing } from '../checks.js';
import { matrixRing } from '../matrix.js';
import { primeField } from '../modular.js';
import { resolve, type ResolvedRing } from '../resolved.js';
import { builtIn, noInverse, type Ring } from '../ring.js';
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
  /** LaTeX for math mode, with the same names. The name of a symbol stays text, unless it was given its own `latex`. */
  toLatex(): string;
}

type Shape = readonly [rows: number, columns: number];

class Node implements Expression, Formula {
  constructor(
    readonly kind: Formula['kind'],
    readonly operands: readonly Node[] = [],
    /** Undefined if it is not known: for 0, for 1, and for symbols that were given none. */
    readonly shape?: Shape,
    readonly name = '',
    readonly latex?: string,
  ) {}

  evaluate<T>(ring: Ring<T>, values: Readonly<Record<string, T>>): T {
    const target = resolve(checkRing(ring));
    const known = new Map(Object.entries(values ?? {}).map(([name, value]) => [name, target.copy(value)]));
    const [first] = known.values();
    const [size] = first === undefined ? [1] : target.shapeOf(first);
    return evaluate(this, target, size, (name) => {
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

function evaluate<T>(root: Formula, ring: ResolvedRing<T>, size: number, valueOf: (name: string) => T): T {
  const values: T[] = [];
  for (const { kind, name, operands } of stepsOf(root)) {
    const [a, b] = operands.map((k) => values[k]);
    if (kind === 'symbol') values.push(valueOf(name));
    else if (kind === 'zero') values.push(ring.zero(size, size));
    else if (kind === 'one') values.push(ring.one(size));
    else if (kind === 'adjoint') values.push(ring.transpose(a, true));
    else values.push(kind === 'neg' || kind === 'inv' ? ring[kind](a) : ring[kind](a, b));
  }
  return values[values.length - 1];
}

/** Compares two formulas at scrambled 4×4 matrices modulo a prime, where unequal ones almost surely differ. */
function agree(a: Node, b: Node): boolean {
  // The prime is too large for exact products in the kernels.
  const residues = { ...primeField(PRIME) };
  const ring = resolve(matrixRing(residues));
  let counter = 1;
  const scrambled = () => residues.inv((++counter * counter * 7919 + 1) % PRIME);
  const difference = new Node('add', [a, new Node('neg', [b])]);
  return ring.isZero(evaluate(difference, ring, 4, () => ring.zero(4, 4).map((row) => row.map(scrambled))));
}

function neg(a: Node): Node {
  if (a.kind === 'zero') return a;
  return a.kind === 'neg' ? a.operands[0] : new Node('neg', [a], a.shape);
}

function add(a: Node, b: Node): Node {
  if (a.shape && b.shape) checkFit(String(a.shape) === String(b.shape), 'add', a.shape, b.shape);
  return a.kind === 'zero' ? b : b.kind === 'zero' ? a : new Node('add', [a, b], a.shape ?? b.shape);
}

function conjugate(a: Node): Node {
  if (a.kind === 'zero' || a.kind === 'one') return a;
  return a.kind === 'adjoint' ? a.operands[0] : new Node('adjoint', [a], a.shape && [a.shape[1], a.shape[0]]);
}

function symbol(name: string, given?: SymbolOptions | number): Node {
  if (typeof name !== 'string' || name === '')
    throw invalidInput(`The name of a symbol is ${show(name)}; pass text such as "A".`);
  const { latex: own, shape } = checkOptions(typeof given === 'number' ? {} : (given ?? {}), [
    'latex',
    'shape',
  ]);
  if (own !== undefined && (typeof own !== 'string' || own === ''))
    throw invalidInput(`latex is ${show(own)}; pass text such as "A_{11}".`);
  if (shape !== undefined && checkList(shape, 'shape').length !== 2)
    throw invalidInput('shape is no pair; pass [rows, columns].');
  return new Node(
    'symbol',
    [],
    shape && [checkCount(shape[0], 'shape[0]', 1), checkCount(shape[1], 'shape[1]', 1)],
    name,
    own,
  );
}

/**
 * What a symbol may have beside its name.
 * @category Rings
 */
export interface SymbolOptions {
  /** How `toLatex` writes it. This is inserted as it is, so it must come from you and not from your users. */
  latex?: string;
  /** The rows and columns of the block that it stands for. A sum, product or inverse that does not fit is then refused. */
  shape?: readonly [number, number];
}

function mul(a: Node, b: Node): Node {
  if (a.shape && b.shape) checkFit(a.shape[1] === b.shape[0], 'multiply', a.shape, b.shape);
  if (a.kind === 'zero' || b.kind === 'one') return a;
  if (b.kind === 'zero' || a.kind === 'one') return b;
  // Signs move to the front, where they cancel.
  if (a.kind === 'neg') return neg(mul(a.operands[0], b));
  if (b.kind === 'neg') return neg(mul(a, b.operands[0]));
  return new Node('mul', [a, b], a.shape && b.shape && [a.shape[0], b.shape[1]]);
}

/**
 * The type of {@link expressionRing}.
 * @category Rings
 */
export interface ExpressionRing extends Ring<Expression> {
  /** The symbol of this name. A number as the second argument is ignored, so that this can be passed to `map`. */
  symbol(name: string, options?: SymbolOptions | number): Expression;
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
export const expressionRing: ExpressionRing = /* @__PURE__ */ builtIn<
  Ring<Node> & Pick<ExpressionRing, 'symbol'>
>(
  { name: 'expressionRing' },
  {
    symbol,
    zero: () => new Node('zero'),
    one: () => new Node('one'),
    add,
    conjugate,
    neg,
    mul,
    inv(a) {
      if (a.kind === 'zero') throw noInverse('0');
      if (a.shape && a.shape[0] !== a.shape[1]) throw noInverse(`A ${a.shape.join('×')} block`);
      return a.kind === 'one' ? a : new Node('inv', [a], a.shape);
    },
    isZero: (a) => a.kind === 'zero',
    copy(a) {
      if (a instanceof Node) return a;
      throw invalidInput(`The value is ${show(a)}; build it from expressionRing.symbol.`);
    },
    equals: agree,
  },
);
