import { type Formula, type Step, stepsOf } from './steps.js';

export interface Notation {
  symbol(name: string, latex?: string): string;
  auxiliary(index: number): string;
  bracket(text: string): string;
  readonly times: string;
  readonly inverse: string;
  readonly adjoint: string;
  layout(result: string, definitions: [name: string, text: string][]): string;
}

export const plainText: Notation = {
  symbol: (name) => (/^\p{L}[\p{L}\p{N}_]*$/u.test(name) ? name : JSON.stringify(name)),
  auxiliary: (index) => `g${index}`,
  bracket: (text) => `(${text})`,
  times: '*',
  inverse: '^-1',
  adjoint: '^H',
  layout: (result, definitions) =>
    [result, ...definitions.map(([name, text], k) => `${k ? '     ' : 'where'} ${name} = ${text}`)].join(
      '\n',
    ),
};

const SPELT: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
};

function escapeLatex(name: string): string {
  return name.replace(/\p{Cc}|\s/gu, ' ').replace(/[\\^~{}$&#%_]/g, (sign) => SPELT[sign] ?? `\\${sign}`);
}

export const latex: Notation = {
  symbol(name, own) {
    // Braces let a symbol that has a superscript take another.
    if (own !== undefined) return /[\^']/.test(own) ? `{${own}}` : own;
    return /^[A-Za-z]$/.test(name) ? name : `\\text{${escapeLatex(name)}}`;
  },
  auxiliary: (index) => `g_{${index}}`,
  bracket: (text) => `\\left(${text}\\right)`,
  times: '\\,',
  inverse: '^{-1}',
  adjoint: '^{\\mathsf{H}}',
  layout(result, definitions) {
    if (definitions.length === 0) return result;
    const lines = [`&${result}`, ...definitions.map(([name, text]) => `${name} &= ${text}`)];
    return `\\begin{aligned}\n${lines.join(' \\\\\n')}\n\\end{aligned}`;
  },
};

/** How tightly a printed form holds together. */
const [SUM, PRODUCT, POWER, ATOM] = [0, 1, 2, 3];

interface Printed {
  readonly text: string;
  readonly binding: number;
  /** Whether a minus sign, which `text` leaves out, stands before it. */
  readonly negative?: boolean;
}

const signed = (x: Printed) => (x.negative ? `-${x.text}` : x.text);

function printStep({ kind, name, latex: own }: Step, [a, b]: Printed[], notation: Notation): Printed {
  const held = (x: Printed, binding: number) =>
    x.negative || x.binding < binding ? notation.bracket(signed(x)) : x.text;
  switch (kind) {
    case 'zero':
    case 'one':
      return { text: kind === 'one' ? '1' : '0', binding: ATOM };
    case 'symbol':
      return { text: notation.symbol(name, own), binding: ATOM };
    case 'add': {
      const right = b.binding === SUM ? notation.bracket(b.text) : b.text;
      return { text: `${signed(a)} ${b.negative ? '-' : '+'} ${right}`, binding: SUM };
    }
    case 'neg':
      return { text: held(a, PRODUCT), binding: PRODUCT, negative: true };
    case 'mul':
      return { text: held(a, PRODUCT) + notation.times + held(b, PRODUCT), binding: PRODUCT };
    case 'adjoint':
      return { text: held(a, ATOM) + notation.adjoint, binding: POWER };
    case 'inv':
      return { text: held(a, ATOM) + notation.inverse, binding: POWER };
  }
}

/** What is used twice, unless very short, is named and defined once, so the text grows only as the graph does. */
export function print(root: Formula, notation: Notation): string {
  const steps = stepsOf(root);
  const uses = new Int32Array(steps.length);
  for (const { operands } of steps) for (const k of operands) uses[k]++;
  const taken = new Set(steps.flatMap(({ name, latex: own }) => [name, own?.replace(/[_{}\s]/g, '')]));
  // The symbols and names in each step as it is printed.
  const lengths = new Float64Array(steps.length);
  const printed: Printed[] = [];
  const definitions: [string, string][] = [];
  let index = 0;
  steps.forEach((step, k) => {
    const operands = step.operands.map((operand) => printed[operand]);
    printed[k] = printStep(step, operands, notation);
    lengths[k] = step.operands.reduce((sum, operand) => sum + lengths[operand], 0) || 1;
    const isShort = lengths[k] <= (step.kind === 'mul' || step.kind === 'neg' ? 4 : 1);
    if (uses[k] < 2 || isShort) return;
    lengths[k] = 1;
    do index++;
    while (taken.has(`g${index}`));
    const name = notation.auxiliary(index);
    definitions.push([name, signed(printed[k])]);
    printed[k] = { text: name, binding: ATOM };
  });
  return notation.layout(signed(printed[steps.length - 1]), definitions);
}
