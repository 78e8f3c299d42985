import fs from 'node:fs'
import path from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { SavedShare } from '../../../../../../gateway/terminal/disk/state/saved-share.ts'
import { folderWith } from '../../../../../support/terminal.ts'

afterEach(() => {
  vi.restoreAllMocks()
  vi.unstubAllEnvs()
})

test('a saved share is dropped after a week, and ignored in another format', () => {
  const state = folderWith()
  vi.stubEnv('XDG_STATE_HOME', state)
  const saved = new SavedShare('key')
  saved.save(Buffer.from('record'))
  const folder = path.join(state, 'hyperferry/shares')
  const file = path.join(folder, fs.readdirSync(folder)[0])
  expect(String(saved.adopt())).toBe('record')
  fs.utimesSync(file, 0, Date.now() / 1000 - 8 * 86_400)
  expect([saved.adopt(), fs.existsSync(file)]).toEqual([undefined, false])
  fs.writeFileSync(file, 'hyperferry share 2\nrecord')
  expect(saved.adopt()).toBeUndefined()
})
