import fs from 'node:fs'
import { afterEach, expect, test, vi } from 'vitest'
import { defaultGateway } from '../../../../gateway/terminal/defaults.ts'
import { ROOT } from '../../../support/process.ts'
import { folderWith } from '../../../support/terminal.ts'

const STORED = fs.readFileSync(`${ROOT}test/vectors/terminal-config-1.json`, 'utf8')

afterEach(() => void vi.unstubAllEnvs())

function saved(content: string | Buffer, variable = '') {
  vi.stubEnv('XDG_CONFIG_HOME', folderWith({ 'hyperferry/config.json': content }))
  vi.stubEnv('HYPERFERRY_GATEWAY', variable)
  return defaultGateway()
}

test('a file of version 1 is read, also as an editor on Windows saves it', () => {
  const marked = `\ufeff${STORED.replaceAll('\n', '\r\n')}`
  const wide = () => Buffer.from(marked, 'utf16le')
  for (const content of [STORED, marked, wide(), wide().swap16()]) {
    expect(saved(content)).toBe('https://ferry.example/files/')
  }
  expect(saved('')).toBeUndefined()
})

test('the variable comes first, and is checked too', () => {
  expect(saved('broken', 'http://a.example')).toBe('http://a.example/')
  expect(() => saved(STORED, 'a.example')).toThrow(/HYPERFERRY_GATEWAY is not valid/)
})

test.for(['{"gateway": "https://a",}', '[]', '{"version": 2}', '{"gateway": 7}'])(
  '%s is refused by the file’s name',
  (content) => expect(() => saved(content)).toThrow(/config\.json is not/),
)
