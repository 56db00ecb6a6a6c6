// Every engine and every member of a factorization, on matrices that are ill-conditioned on purpose, against exact
// arithmetic. Each test also counts the answers, so that refusals cannot pass for success.
import Fraction from 'fraction.js';
import { describe, expect, test } from 'vitest';
import {
  blockPathSum,
  cholesky,
  complexRing,
  factorize,
  lu,
  Partition,
  RingMatrix,
  SparseMatrix,
} from '../../../src/index.js';
import { exactly, invertExactly, logOf, nearest } from '../../support/exact.js';
import {
  definiteWithCondition,
  gradedChain,
  periodicChain,
  saddlePoint,
  withCondition,
} from '../../support/hard-matrices.js';
import { randomSource, range, table } from '../../support/models.js';

const CASES = 6;
const pick = (list, random) => list[Math.floor(Math.abs(random()) * list.length)];
const conditionOf = (random) => 10 ** (5 + 3 * Math.abs(random()));

/** Each family with a way to draw a matrix, and whether that is positive definite. */
const FAMILIES = [
  ['prescribed singular values', (random) => withCondition(7, 7, conditionOf(random), random), false],
  ['prescribed eigenvalues', (random) => definiteWithCondition(7, conditionOf(random), random), true],
  ['saddle points', (random) => saddlePoint(6, 3, conditionOf(random), random), false],
  ['graded chains', (random) => gradedChain(12, conditionOf(random), random), true],
  [
    'growing chains',
    (random) =>
      periodicChain(
        pick([21, 24, 30], random) + 1,
        ...pick(
          [
            [[3], [3], [1]],
            [[100], [30], [3]],
            [[3], [30], [100]],
            [[1], [1], [4]],
          ],
          random,
        ),
      ),
    false,
  ],
];

const { mul, inv, conjugate } = complexRing;
const complex = (value) => (typeof value === 'number' ? { re: value, im: 0 } : value);
const magnitude = ({ re, im }) => Math.hypot(re, im);
const UNITS = [
  { re: 1, im: 0 },
  { re: 0, im: 1 },
  { re: 1, im: 1 },
  { re: 1, im: -2 },
];

/** The ways to present a real matrix J. A complex one is U·J for a diagonal U, whose products are exact. */
function formOf(isComplex, isBlocked, size) {
  const groups = [];
  for (let first = 0; first < size; first += groups.at(-1).length)
    groups.push(range(Math.min(size - first, 1 + (groups.length % 3))).map((k) => first + k));
  const unit = (i) => UNITS[isComplex ? i % 4 : 0];
  const scalar = (value) => (isComplex ? value : value.re);
  const nested = isBlocked ? (list) => groups.map((group) => group.map((i) => [list[i]])) : (list) => list;
  return {
    unit,
    matrix(rows) {
      const entries = rows.map((row, i) => row.map((value) => scalar(mul(unit(i), complex(value)))));
      const matrix = isComplex ? RingMatrix.fromRows(complexRing, entries) : SparseMatrix.from(entries);
      return isBlocked ? matrix.partition(Partition.of(groups)) : matrix;
    },
    vector: (values) => nested(values.map(scalar)),
    readVector: (x) => (isBlocked ? x.flatMap((block) => (block.to2DArray?.() ?? block).flat()) : [...x]),
    readDiagonal: (x) =>
      isBlocked ? x.flatMap((block) => (block.to2DArray?.() ?? block).map((row, k) => row[k])) : [...x],
  };
}

const FORMS = [
  ['real', false, false],
  ['complex', true, false],
  ['real blocks', false, true],
  ['complex blocks', true, true],
];

const exactDot = (a, b) => nearest(a.reduce((sum, x, k) => sum.add(x.mul(b[k])), new Fraction(0)));
const columnSums = (rows) => rows[0].map((_, j) => rows.reduce((sum, row) => sum + magnitude(row[j]), 0));

function oracleOf(rows) {
  const { inverse, determinant } = invertExactly(rows.map((row) => row.map(exactly)));
  const b = rows.map((_, i) => 1 + (i % 3));
  return {
    rows,
    b,
    inverse: inverse.map((row) => row.map(nearest)),
    solution: inverse.map((row) => exactDot(row, b.map(exactly))),
    transposed: inverse.map((_, j) =>
      exactDot(
        inverse.map((row) => row[j]),
        b.map(exactly),
      ),
    ),
    squares: inverse.map((row) => exactDot(row, row)),
    log: logOf(determinant),
  };
}

/** Six digits, relative to the largest expected value. */
function expectSixDigits(actual, expected) {
  const largest = Math.max(...expected.map((value) => magnitude(complex(value))));
  expect(actual).toHaveLength(expected.length);
  actual.forEach((value, i) => {
    const difference = complexRing.add(complex(value), complexRing.neg(complex(expected[i])));
    expect(magnitude(difference)).toBeLessThanOrEqual(1e-6 * largest);
  });
}

const over = (values, form) => values.map((value, i) => mul(complex(value), inv(form.unit(i))));

const MEMBERS = {
  solve(factor, form, { b, solution }) {
    const side = form.vector(b.map((value, i) => mul(form.unit(i), complex(value))));
    expectSixDigits(form.readVector(factor.solve(side)), solution);
  },
  transposedSolve(factor, form, { b, transposed }) {
    const x = factor.solve(form.vector(b.map(complex)), { transpose: true });
    expectSixDigits(form.readVector(x), over(transposed, form));
  },
  inverseDiagonal(factor, form, { inverse }) {
    expectSixDigits(
      form.readDiagonal(factor.inverseDiagonal()),
      over(
        inverse.map((row, i) => row[i]),
        form,
      ),
    );
  },
  selectedInverse(factor, form, { inverse }) {
    const selected = factor.selectedInverse();
    expectSixDigits(
      form.readDiagonal(selected.diagonal()),
      over(
        inverse.map((row, i) => row[i]),
        form,
      ),
    );
  },
  sandwich(factor, form, { squares }) {
    const S = table(squares.length, squares.length, (i, j) => (i === j ? conjugate(form.unit(i)) : 0));
    expectSixDigits(form.readDiagonal(factor.sandwich(form.matrix(S)).diagonal()), squares);
  },
  logDeterminant(factor, form, { b, log }) {
    const expected = b.reduce((sum, _, i) => sum + Math.log(magnitude(form.unit(i))), log);
    expect(Math.abs(factor.logDeterminant() - expected)).toBeLessThan(1e-6);
  },
  conditionEstimate(factor, form, { rows, inverse }) {
    const J = rows.map((row, i) => row.map((value) => mul(form.unit(i), complex(value))));
    const condition =
      Math.max(...columnSums(J)) * Math.max(...columnSums(inverse.map((row) => over(row, form))));
    expect(factor.conditionEstimate()).toBeLessThan(1.001 * condition);
    expect(factor.conditionEstimate()).toBeGreaterThan(condition / 10);
  },
};

/** The members that refuse. Any answer must be right. */
function refusingMembers(factor, form, oracle) {
  return Object.keys(MEMBERS).filter((name) => {
    try {
      MEMBERS[name](factor, form, oracle);
      return false;
    } catch (error) {
      if (error.code !== 'NOT_INVERTIBLE') throw error;
      return true;
    }
  });
}

describe.each(FAMILIES)('%s', (family, draw, isDefinite) => {
  const random = randomSource(33);
  const oracles = range(CASES).map(() => oracleOf(draw(random)));

  describe.each(FORMS)('%s', (_, isComplex, isBlocked) => {
    const engines = { factorize, lu, blockPathSum, ...(isDefinite && !isComplex && { cholesky }) };

    test.each(Object.entries(engines))('%s answers', (_, engine) => {
      const answered = oracles.filter((oracle) => {
        const form = formOf(isComplex, isBlocked, oracle.rows.length);
        let factor;
        try {
          factor = engine(form.matrix(oracle.rows));
        } catch (error) {
          expect(error.message).toMatch(/Use another partition, or lu/);
          return false;
        }
        expect(refusingMembers(factor, form, oracle)).toEqual([]);
        return true;
      });
      // A path-sum inverts whole blocks in balanced units, which square the condition of a saddle point.
      const mayRefuse = engine === blockPathSum && family === 'saddle points';
      expect(answered.length).toBeGreaterThanOrEqual(mayRefuse ? CASES / 2 : CASES);
    });

    test.each(Object.entries(engines))('%s reaches them from an easy matrix by refactor', (_, engine) => {
      const [oracle] = oracles;
      const form = formOf(isComplex, isBlocked, oracle.rows.length);
      const easy = oracle.rows.map((row, i) => row.map((value, j) => (i === j ? 100 : Math.sign(value))));
      expect(
        refusingMembers(engine(form.matrix(easy)).refactor(form.matrix(oracle.rows)), form, oracle),
      ).toEqual([]);
    });
  });
});

describe('chains of updates', () => {
  const random = randomSource(7);
  const size = 16;
  const edge = (i, j, weight) =>
    table(size, size, (r, c) =>
      [i, j].includes(r) && [i, j].includes(c) ? (r === c ? weight : -weight) : 0,
    );
  // Heavy edges come and go, so that each matrix has a condition of at most 1e9. Whole numbers keep the sums exact.
  const chains = range(CASES).map(() => {
    const start = periodicChain(size, [-1], [3], [-1]);
    const edges = range(4).map((k) => [
      k,
      pick(range(size - 4), random) + 4,
      Math.round(conditionOf(random)),
    ]);
    const changes = [...edges, ...edges.map(([i, j, weight]) => [i, j, -weight])].map((change) =>
      edge(...change),
    );
    let sum = start;
    const oracles = changes.map((D) => oracleOf((sum = sum.map((row, i) => row.map((a, j) => a + D[i][j])))));
    return { start, changes, oracles };
  });

  describe.each(FORMS)('%s', (_, isComplex, isBlocked) => {
    const engines = { lu, blockPathSum, ...(!isComplex && { cholesky }) };
    test.each(Object.entries(engines))('%s answers everything', (_, engine) => {
      const form = formOf(isComplex, isBlocked, size);
      for (const { start, changes, oracles } of chains) {
        let factor = engine(form.matrix(start));
        changes.forEach((D, k) => {
          factor = factor.update(form.matrix(D));
          expect(refusingMembers(factor, form, oracles[k])).toEqual([]);
        });
      }
    });
  });
});
