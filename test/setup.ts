import fc from 'fast-check';

// FC_SEED and FC_RUNS let a longer search run by hand.
fc.configureGlobal({
  seed: Number(process.env.FC_SEED ?? 20_140_602),
  numRuns: Number(process.env.FC_RUNS ?? 60),
});
