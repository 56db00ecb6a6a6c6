/** Top to bottom. A folder imports only from the rows below its own. */
const layers = [
  ['cli'],
  ['io', 'blas'],
  ['statistics/latent', 'statistics/selection'],
  ['statistics/priors'],
  ['statistics/gmrf', 'statistics/mesh'],
  ['statistics/arithmetic'],
  ['algebra/iterative'],
  ['algebra/factorization'],
  ['algebra/matrix'],
  ['algebra/pathsum', 'algebra/cholesky', 'algebra/lu'],
  ['algebra/ordering', 'algebra/numerics'],
  ['algebra/sparse'],
  ['algebra/rings', 'algebra/graph'],
  ['algebra/dense'],
  ['algebra/kernels'],
  ['core'],
];
const inside = (folders) => `^src/(${folders.join('|')})/`;
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    ...layers.flatMap((row, depth) =>
      row.map((folder) =>
        rule(
          `${folder}-points-down`,
          { path: inside([folder]) },
          { path: inside(layers.slice(0, depth + 1).flat()), pathNot: inside([folder]) },
        ),
      ),
    ),
    rule(
      'algebra-has-one-door',
      { path: inside(['statistics', 'io', 'cli']) },
      { path: '^src/algebra/', pathNot: '^src/algebra/index' },
    ),
    rule('the-door-is-for-others', { path: inside(['algebra', 'core']) }, { path: '^src/algebra/index' }),
    rule('every-folder-has-a-layer', {}, { path: '^src/.+/.+/', pathNot: inside(layers.flat()) }),
    rule('no-cycles', {}, { circular: true }),
    rule(
      'entry-points-are-for-users',
      { pathNot: '^src/(algebra/)?index' },
      { path: '^src/(index|.*/public)' },
    ),
    rule(
      'node-stays-outside',
      { pathNot: inside(['cli', 'blas', 'algebra/kernels/threads']) },
      { dependencyTypes: ['core'] },
    ),
    rule('every-import-resolves', {}, { couldNotResolve: true, path: '^[.]' }),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: 'node_modules', exclude: '/assembly/' },
};
