import js from '@eslint/js';
import prettier from 'eslint-config-prettier';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import ts from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/testing/**', 'e2e/**', 'test-support/**'];

// A folder of src-main may import from its own layer and from those listed after it.
const LAYERS = [
  ['hosts'],
  ['api'],
  ['cluster'],
  ['recipes'],
  ['field', 'calibration'],
  ['capture'],
  ['camera'],
  ['correction', 'analysis', 'simulation'],
  ['formats'],
  ['table'],
  ['cube'],
  ['schema'],
  ['numerics'],
  ['platform'],
];

const noElectron = { regex: '^electron(/|$)', message: 'Only hosts/electron imports Electron.' };
const noFileSystem = {
  regex: '^(node:)?fs(/promises)?$',
  allowTypeImports: true,
  allowImportNames: ['readSync', 'writeSync', 'fstatSync', 'fdatasyncSync', 'ftruncateSync'],
  message: 'Open files through platform/files, which enforces --root.',
};

/** @param {string} regex */
const alsoInWindow = (regex) => ({
  regex,
  allowTypeImports: true,
  message: 'This file also runs in the window: import only types from the engine.',
});

/** @param {string[]} files @param {object[]} patterns */
const restrict = (files, patterns) => ({
  files,
  ignores: TESTS,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

const layerRules = LAYERS.flatMap((folders, depth) => {
  const above = LAYERS.slice(0, depth).flat().join('|');
  const noUpward = { regex: `^(\\.\\./)+(${above})/`, message: 'Imports point down the layers.' };
  const isEdge = folders.includes('platform') || folders.includes('hosts');
  return restrict(
    folders.map((folder) => `src-main/${folder}/**`),
    [noElectron, ...(above ? [noUpward] : []), ...(isEdge ? [] : [noFileSystem])],
  );
});

// A folder of src-renderer may import from the layers listed after it, and from no other folder.
const WINDOW_LAYERS = [
  ['app'],
  ['analyze', 'calibrate', 'simulate'],
  ['capture'],
  ['sky'],
  ['shell'],
  ['components'],
  ['api'],
  ['styles'],
];

const windowLimits = [
  noElectron,
  { regex: '^node:', message: 'The window has no Node.' },
  {
    regex: 'src-main/(?!api/|schema/|formats/text/(write|respell)\\.js$)',
    message: 'The window sees only the API, the schema folder, respelling and the CSV writer.',
  },
  {
    regex: 'src-main/api/(?!wire/|[^/]+/schema\\.js$)',
    allowTypeImports: true,
    message: 'The window imports only types, schemas and the wire from the API.',
  },
];

const MAX_WINDOW_DEPTH = 4;

// A rule for each depth: `../sky/` leaves Analyze from `analyze`, but not from `analyze/steps`.
const windowRules = WINDOW_LAYERS.flatMap((folders, layer) => {
  const below = WINDOW_LAYERS.slice(layer + 1).flat();
  return folders.flatMap((folder) =>
    Array.from({ length: MAX_WINDOW_DEPTH }, (_, depth) =>
      restrict(
        [`src-renderer/${folder}/${'*/'.repeat(depth)}*.{ts,vue}`],
        [
          ...windowLimits,
          {
            regex: `^(\\.\\./){${depth + 1}}(?!\\.\\./|(${below.join('|')})/)`,
            message: `Imports point down WINDOW_LAYERS: from ${folder}, to ${below.join(', ')}.`,
          },
        ],
      ),
    ),
  );
});

export default ts.config(
  { ignores: ['out', 'dist', 'native/build', '.cache', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  ts.configs.recommended,
  vue.configs['flat/recommended'],
  prettier,
  {
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      'vue/no-v-html': 'error',
      'vue/require-default-prop': 'off',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { ignores: ['src-renderer/**'], languageOptions: { globals: globals.node } },
  {
    files: ['src-renderer/**'],
    languageOptions: { globals: globals.browser, parserOptions: { parser: ts.parser } },
  },
  {
    files: ['src-main/**/*.ts', 'src-renderer/**/*.ts', 'bench/**/*.ts'],
    ignores: TESTS,
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: TESTS, rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  layerRules,
  restrict(['src-main/hosts/electron/**'], []),
  restrict(
    [
      'src-main/schema/*.ts',
      'src-main/api/wire/**',
      'src-main/api/**/schema.ts',
      'src-main/formats/text/{write,respell,numbers}.ts',
    ],
    [alsoInWindow('^(node:|\\.\\./(?!\\.\\./schema/))')],
  ),
  restrict(['src-main/schema/*/**'], [alsoInWindow('^(node:|\\.\\./\\.\\./)')]),
  restrict(['src-renderer/**'], windowLimits),
  windowRules,
);
