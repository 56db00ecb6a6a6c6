import { cholesky, thinMembrane } from 'pathsum';
import { agree, ms, seconds, table, times } from './measure.js';

const SIDE = 1000;
const indices = Int32Array.from({ length: (SIDE * SIDE) / 2 }, (_, k) => 2 * k);
const observation = { indices, values: Float64Array.from(indices, Math.sin), noiseVariance: 0.5 };
const posterior = () => thinMembrane(SIDE, SIDE).observe(observation);
const J = posterior().precision;
agree(posterior().marginals().variance, cholesky(J).inverseDiagonal());

const [whole, bare] = [() => posterior().marginals(), () => cholesky(J).inverseDiagonal()].map(seconds);
const row = table('A 1000×1000 thin membrane, half observed', [
  'prior to marginals, ms',
  'bare Cholesky engine, ms',
  'ratio',
]);
row(ms(whole), ms(bare), times(whole / bare));
