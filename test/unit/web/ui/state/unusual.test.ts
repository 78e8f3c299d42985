import { expect, test } from 'vitest'
import { unusualIn } from '../../../../../web/ui/state/unusual.ts'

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
