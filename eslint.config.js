import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import svelte from 'eslint-plugin-svelte'
import globals from 'globals'
import { builtinModules } from 'node:module'
import ts from 'typescript-eslint'

const node = {
  regex: `^(node:|(${builtinModules.join('|')})$)`,
  message: 'Only gateway/ runs on Node.',
}
const folder = (name) => ({
  regex: `^(\\.\\./)+${name}/`,
  message: `This folder may not import from ${name}/.`,
})
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] })

export default defineConfig(
  { ignores: ['dist/', 'test-results/', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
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
      ...forbid(node, folder('gateway'), folder('web'), folder('test')),
      'no-restricted-globals': [
        'error',
        ...['window', 'document', 'self', 'navigator', 'location', 'process', 'Buffer'],
      ],
    },
  },
  { files: ['gateway/**'], rules: forbid(folder('web'), folder('test')) },
  { files: ['web/**'], rules: forbid(node, folder('gateway'), folder('test')) },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
)
