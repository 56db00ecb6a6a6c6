/** Top to bottom. A folder imports only from the rows below its own. */
const layers = [
  ['cli'],
  ['io'],
  ['latent', 'selection'],
  ['priors'],
  ['gmrf'],
  ['iterative', 'walks'],
  ['pathsum', 'cholesky', 'lu'],
  ['elimination', 'partition', 'mesh'],
  ['matrix'],
  ['rings', 'graph'],
  ['dense'],
  ['threads'],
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
    rule('boundary-is-lowest', { path: '^src/(arguments|errors)' }, { path: inside(layers.flat()) }),
    rule('every-folder-has-a-layer', {}, { path: '^src/.+/', pathNot: inside(layers.flat()) }),
    rule('no-cycles', {}, { circular: true }),
    rule('import-from-the-source', {}, { path: '^src/index' }),
    rule('node-stays-outside', { pathNot: inside(['cli', 'threads']) }, { dependencyTypes: ['core'] }),
    rule('every-import-resolves', {}, { couldNotResolve: true, path: '^[.]' }),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: 'node_modules', exclude: '/assembly/' },
};
