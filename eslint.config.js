import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports point down this list only.
const LAYERS = [
  'cli',
  'report',
  'reproduce',
  'race',
  'analysis',
  'experiment',
  'inspect',
  'emit',
  'run',
  'check',
  'algorithm',
  'exact',
  'formulation',
  'solvers',
  'formats',
  'community',
  'model',
  'support',
];

// What a layer must not know, although it lies below: the exact answer is a check only if it shares no code with the
// models, the formulation knows no file, and solvers and formats know no BitTorrent.
const UNKNOWN = {
  check: ['algorithm', 'formulation', 'solvers', 'formats', 'model'],
  exact: ['formulation', 'solvers', 'formats', 'model'],
  formulation: ['solvers', 'formats'],
  solvers: ['community'],
  formats: ['community'],
};

const layerRules = LAYERS.map((layer, i) => {
  const folders = [...LAYERS.slice(0, i), ...(UNKNOWN[layer] ?? [])].map((name) => `${name}\\u002F`);
  const banned = `^(\\.\\.\\u002F)+(${['index\\.js', ...folders].join('|')})`;
  const selector = `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)[source.value=/${banned}/]`;
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector, message: `${layer}/ may not import this; see docs/architecture.md.` },
      ],
    },
  };
});

export default typescript.config(
  { ignores: ['dist', 'runs'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layerRules,
);
