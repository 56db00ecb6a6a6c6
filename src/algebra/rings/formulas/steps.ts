/** A node of an expression. Nodes are shared, so an expression is a graph without cycles and not a tree. */
export interface Formula {
  readonly kind: 'zero' | 'one' | 'symbol' | 'add' | 'neg' | 'mul' | 'inv' | 'adjoint';
  readonly operands: readonly Formula[];
  readonly name: string;
  /** The caller's own LaTeX for a symbol. */
  readonly latex?: string;
}

/** One step of an expression, whose operands are the numbers of earlier steps. */
export interface Step {
  readonly kind: Formula['kind'];
  readonly operands: readonly number[];
  readonly name: string;
  readonly latex?: string;
}

/** The distinct subexpressions, each after its operands and the root last. No recursion: chains run deep. */
export function stepsOf(root: Formula): Step[] {
  const steps: Step[] = [];
  const stepOfFormula = new Map<Formula, number>();
  const stepOfKey = new Map<string, number>();
  for (const stack = [root]; stack.length > 0;) {
    const term = stack[stack.length - 1];
    const pending = term.operands.find((operand) => !stepOfFormula.has(operand));
    if (pending) {
      stack.push(pending);
      continue;
    }
    const operands = term.operands.map((operand) => stepOfFormula.get(operand)!);
    const key = `${term.kind} ${operands.join()} ${JSON.stringify([term.name, term.latex])}`;
    if (!stepOfKey.has(key))
      stepOfKey.set(key, steps.push({ kind: term.kind, operands, name: term.name, latex: term.latex }) - 1);
    stepOfFormula.set(term, stepOfKey.get(key)!);
    stack.pop();
  }
  return steps;
}
