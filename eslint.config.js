import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Top to bottom. A folder imports only from the rows below its own. */
const layers = [
  ['cli'],
  ['io'],
  ['fit', 'iterative'],
  ['gmrf'],
  ['pathsum', 'cholesky'],
  ['partition'],
  ['matrix'],
  ['rings', 'graph'],
  ['dense'],
];

function forbid(files, folders, { node = false } = {}) {
  const patterns = [
    { regex: `^\\.\\.?/(\\.\\./)*(${folders.join('|')})/`, message: 'Imports point down the layers.' },
    { regex: '/index\\.js$', message: 'Import from the file that defines it.' },
    ...(node ? [] : [{ regex: '^node:', message: 'Only cli/ may use Node.' }]),
  ];
  const names = node ? [] : ['process', 'Buffer', 'require'];
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-globals': ['error', ...names] },
  };
}

const layerRules = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const notBelow = layers.slice(0, depth + 1).flat();
    return forbid([`src/${folder}/**`], notBelow, { node: folder === 'cli' });
  }),
);

export default defineConfig(
  { ignores: ['dist', 'docs/api', 'src/dense/kernels/simd-bytes.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/dense/kernels/assembly/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  layerRules,
  forbid(['src/errors.ts', 'src/arguments.ts'], layers.flat()),
);
