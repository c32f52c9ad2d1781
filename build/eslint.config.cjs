// For all JavaScript in the repository. ./test.sh runs it from the root, with the packages in artifacts/tools.
const js = require('@eslint/js');
const stylistic = require('@stylistic/eslint-plugin');
const globals = require('globals');

const markupFromText = ['innerHTML', 'outerHTML', 'insertAdjacentHTML'];

module.exports = [
  { ignores: ['artifacts/', '**/bin/', '**/obj/'] },
  js.configs.recommended,
  {
    linterOptions: { noInlineConfig: true },
    plugins: { '@stylistic': stylistic },
    rules: {
      '@stylistic/indent': ['error', 2],
      '@stylistic/max-len': ['error', 140],
      '@stylistic/max-statements-per-line': 'error',
      '@stylistic/quotes': ['error', 'single', { avoidEscape: true }],
      '@stylistic/semi': 'error',
      eqeqeq: 'error',
      'no-cond-assign': ['error', 'always'],
      'no-multi-assign': 'error',
      'no-nested-ternary': 'error',
      'no-restricted-properties': ['error', ...markupFromText.map(property => ({ property, message: "Users' text must stay text." }))],
      'no-shadow': 'error',
      'no-var': 'error',
      'one-var': ['error', 'never'],
      'prefer-const': 'error',
    },
  },
  { files: ['src/**/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.cjs'], languageOptions: { globals: globals.node } },
  // Playwright runs some of its functions in the page.
  { files: ['tests/RainCast.Tests/Web/*.cjs'], languageOptions: { globals: { document: 'readonly', window: 'readonly' } } },
];
