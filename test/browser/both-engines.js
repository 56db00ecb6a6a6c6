import { thinMembrane } from 'pathsum';

export function bothEngines() {
  const model = thinMembrane(30, 30).observe({ indices: [0, 450], values: [1, 2], noiseVariance: 1 });
  return ['cholesky', 'path-sum'].map((method) => Array.from(model.marginals({ method }).variance));
}
