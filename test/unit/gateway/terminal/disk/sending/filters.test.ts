import { execFileSync } from 'node:child_process'
import path from 'node:path'
import { expect, test } from 'vitest'
import {
  excludeFilter,
  gitignoreFilter,
} from '../../../../../../gateway/terminal/disk/sending/filters.ts'
import { scan } from '../../../../../../gateway/terminal/disk/sending/scan.ts'
import { findProgram } from '../../../../../support/process.ts'
import { folderWith } from '../../../../../support/terminal.ts'

const empty = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, '']))

async function filesIn(named: string, filterIn) {
  const found = await scan([named], { onNotice() {}, filtersIn: (folder) => [filterIn(folder)] })
  const files = found.filter(({ entry }) => entry.kind === 'file')
  return files.map(({ entry }) => entry.path.slice(1).join('/')).sort()
}

test.for([
  ['*.log', 'B.LOG build/x src/build src/p ...'],
  ['build/', 'B.LOG a.log src/b.log src/build src/p ...'],
  ['./build', 'B.LOG a.log src/b.log src/build src/p ...'],
  ['src/*.log', 'B.LOG a.log build/x src/build src/p ...'],
  ['p/src', 'B.LOG a.log build/x ...'],
  ['*.log !a.log', 'B.LOG a.log build/x src/build src/p ...'],
  ['p', 'B.LOG a.log build/x src/b.log src/build ...'],
])('--exclude %s keeps %s', async ([patterns, kept]) => {
  const root = folderWith(empty('p/a.log p/B.LOG p/build/x p/src/b.log p/src/build p/src/p p/...'))
  const filter = excludeFilter(patterns.split(' '))
  expect(await filesIn(`${root}/p/.`, () => filter)).toEqual(kept.split(' ').sort())
})

test.skipIf(!findProgram('git')).for(['.', 'app', 'app/lib'])(
  '--gitignore in %s keeps what git would add',
  async (folder) => {
    const root = folderWith({
      ...empty('a.log top out/x own app/top app/keep.log app/b.log app/own app/gen/x'),
      ...empty('app/out/x app/out/y.log app/lib/gen/x app/lib/c.tmp app/lib/d.log app/lib/e'),
      '.gitignore': '\ufeff*.log\n/top\nout/\n# a comment\napp/**/*.tmp\n',
      'app/.gitignore': '!keep.log\r\n!out/\r\n/gen\r\n',
    })
    const git = (cwd: string, ...args: string[]) =>
      execFileSync('git', ['-c', 'core.excludesFile=', ...args], { cwd, encoding: 'utf8' })
    git(root, 'init', '-q')
    execFileSync('sh', ['-c', 'mkdir -p .git/info; echo own >> .git/info/exclude'], { cwd: root })
    const named = path.join(root, folder)
    const wanted = git(named, 'ls-files', '--others', '--exclude-standard').trim().split('\n')
    expect(await filesIn(named, gitignoreFilter)).toEqual(wanted.sort())
  },
)
