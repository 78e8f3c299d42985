import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import svelte from 'eslint-plugin-svelte'
import globals from 'globals'
import { builtinModules } from 'node:module'
import ts from 'typescript-eslint'
import { noCircles } from './gateway/build/no-circles.js'

const node = {
  regex: `^(node:|(${builtinModules.join('|')})$)`,
  message: 'Only gateway/ runs on Node.',
}
const folder = (name) => ({
  regex: `^(\\.\\.?/)+${name}/`,
  message: `This folder may not import from ${name}/.`,
})
const privateFiles = {
  regex: '^(hyperdht|dht-rpc|protomux|udx-native|@hyperswarm/[^/]+)/',
  message: 'A dependency’s own files are imported in gateway/dht/internals/ alone.',
}
const INTERNALS = ['gateway/dht/internals/**', 'shared/relay/internals.ts']

/** The files under `path` import nothing from these folders, nor anything that `more` names. */
const layer = (path, folders, ...more) => ({
  files: [`${path}/**`],
  rules: { 'no-restricted-imports': ['error', { patterns: [...folders.map(folder), ...more] }] },
})
const inGateway = (path, folders) => layer(path, ['web', 'test', ...folders], privateFiles)
const inWeb = (path, folders) => layer(path, ['gateway', 'test', ...folders], node, privateFiles)
const ABOVE_STORAGE = ['ui', 'worker', 'worker-client']

export default defineConfig(
  { ignores: ['dist/', 'test-results/', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    plugins: { local: { rules: { 'no-circles': noCircles } } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      'local/no-circles': 'error',
    },
  },
  {
    files: ['{shared,gateway,web}/**/*.ts'],
    ignores: ['**/*.svelte.ts'],
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: ts.parser } },
  },
  {
    files: ['shared/**'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['window', 'document', 'self', 'navigator', 'location', 'process', 'Buffer'],
      ],
    },
  },
  {
    files: ['{shared,gateway,web}/**'],
    ignores: [...INTERNALS, 'shared/types/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: [
            'MemberExpression > Identifier.property[name=/^_/]',
            'ObjectPattern > Property > Identifier.key[name=/^_/]',
            'MethodDefinition > Identifier.key[name=/^_/]',
          ].join(),
          message: `A dependency’s private members are used only in ${INTERNALS.join(' and ')}.`,
        },
      ],
    },
  },
  layer('shared', ['gateway', 'web', 'test'], node, privateFiles),
  inGateway('gateway', []),
  inGateway('gateway/server', ['terminal', 'keeper']),
  inGateway('gateway/terminal', ['server', 'keeper']),
  inGateway('gateway/keeper', ['server', 'terminal']),
  inGateway('gateway/dht', ['server', 'terminal', 'keeper']),
  inGateway('gateway/common', ['server', 'terminal', 'keeper', 'dht']),
  layer('gateway/dht/internals', ['web', 'test', 'server', 'terminal', 'keeper']),
  inWeb('web', []),
  inWeb('web/worker-client', ['ui']),
  inWeb('web/worker', ['ui', 'worker-client']),
  inWeb('web/saving', [...ABOVE_STORAGE, 'sending']),
  inWeb('web/sending', [...ABOVE_STORAGE, 'saving']),
  ...['direct', 'records', 'service-worker', 'sodium'].map((name) =>
    inWeb(`web/${name}`, [...ABOVE_STORAGE, 'saving', 'sending']),
  ),
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
)
