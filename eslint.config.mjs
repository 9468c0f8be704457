import { fileURLToPath } from 'node:url';
import typescript from 'typescript-eslint';
import { noFolderCycles } from './scripts/no-folder-cycles.mjs';

// Each folder may import only from those before it.
const LAYERS = [
  'base',
  'source',
  'ir',
  'simulate',
  'solvers',
  'frontend',
  'certify',
  'transform',
  'export',
  'engines',
  'portfolio',
  'report',
  'workflows',
  'cli',
];

const forbid = (files, regex) => ({
  files: [files],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ regex, message: 'Imports point one way: see docs/architecture.md.' }] },
    ],
  },
});

export default typescript.config(
  { ignores: ['dist', 'coverage', 'rtlprove-out'] },
  typescript.configs.recommended,
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }], eqeqeq: 'error' } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/**/*.ts', 'grammar/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: {
      layout: { rules: { 'no-folder-cycles': noFolderCycles(fileURLToPath(new URL('src', import.meta.url))) } },
    },
    rules: { 'layout/no-folder-cycles': 'error' },
  },
  forbid('grammar/**/*.ts', '/src/'),
  LAYERS.slice(0, -1).map((layer, index) =>
    forbid(`src/${layer}/**/*.ts`, `^(\\.\\./)+(${LAYERS.slice(index + 1).join('|')})/`),
  ),
);
