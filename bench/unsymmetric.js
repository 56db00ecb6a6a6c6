import { formatMatrixMarket, lu, PathSumError } from 'pathsum';
import { agree, beside, figure, geometricMean, ms, seconds, table, times } from './measure.js';
import { superluPeer } from './peers.js';
import { flow, matrixFiles } from './workloads.js';

const parts = (vector) => Array.from(vector).flatMap((x) => (typeof x === 'number' ? x : [x.re, x.im]));
const [superlu, ratios] = [superluPeer(), []];
const row = table('A factorization and one solve, on one thread', [
  'matrix',
  'rows',
  'entries of the factor',
  'ms',
  'SuperLU',
  'ratio',
]);
for (const [name, J] of [['flow150', flow(150)], ...matrixFiles()]) {
  try {
    const b = J.multiply(new Array(J.rows).fill(J.ring?.one(1) ?? 1));
    const factor = lu(J);
    agree(parts(J.multiply(factor.solve(b))), parts(b));
    const theirs = superlu?.(formatMatrixMarket(J));
    const time = seconds(() => lu(J, { threads: 1 }).solve(b));
    if (theirs) ratios.push(theirs.seconds / time);
    row(name, figure(J.rows), figure(factor.stats.entries), ms(time), ...beside(time, theirs?.seconds));
  } catch (error) {
    if (!(error instanceof PathSumError)) throw error;
    row(name, error.reason ?? error.code, '', '', '', '');
  }
}
if (superlu) row('geometric mean', '', '', '', '', times(geometricMean(ratios)));
