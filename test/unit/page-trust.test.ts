import { expect, test } from 'vitest'
import { isLink, isSameShare } from '../../web/ui/state/links.ts'
import { stateOf } from '../../web/ui/state/narration.ts'
import { blankTransfer } from '../../web/ui/state/transfer.ts'
import { unusualIn } from '../../web/ui/state/unusual.ts'

const OLD = `https://ferry.example/#${'a'.repeat(26)}`
const NEW = `${OLD}-${'b'.repeat(24)}`

test('a link is known with and without its sender’s part, and both lead to one share', () => {
  expect([OLD, NEW, `${NEW}.`, `${OLD}-b`, `see ${NEW}`].map(isLink)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ])
  expect(isSameShare(OLD, NEW.replace('ferry', 'other'))).toBe(true)
  expect(isSameShare(NEW, NEW.replace('#a', '#c'))).toBe(false)
})

test('executables are listed one by one, even inside a hidden folder', () => {
  const entries: any[] = [
    { kind: 'file', path: ['.git', 'config'] },
    { kind: 'file', path: ['.git', 'hooks', 'pre-commit'], executable: true },
    { kind: 'file', path: ['a', '.env'] },
    { kind: 'folder', path: ['example.com'], executable: true },
    { kind: 'file', path: ['photo.jpg.EXE'] },
  ]
  const { hidden, executable } = unusualIn({ entries, names: entries })
  expect(hidden).toEqual([
    { path: ['.git'], entries: 2 },
    { path: ['a', '.env'], entries: 1 },
  ])
  expect(executable.map(({ path }) => path.at(-1))).toEqual(['pre-commit', 'photo.jpg.EXE'])
})

test('a state is named for what is known', () => {
  const checking = { ...blankTransfer('transferring'), checking: true }
  expect(stateOf(checking, 'receiving')).toMatch(/^Checking/)
  expect(stateOf(blankTransfer('done'), 'sending')).toBe('Delivered')
  expect(stateOf(blankTransfer('done'), 'sendingOpenly')).toBe('Sent')
})
