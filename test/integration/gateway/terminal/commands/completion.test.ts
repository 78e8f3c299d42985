import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { expect, test, vi } from 'vitest'
import { pairOf } from '../../../../support/devices.ts'
import { COMMAND, findProgram } from '../../../../support/process.ts'
import { folderWith } from '../../../../support/terminal.ts'

const SHELLS = [
  ['bash', '--norc', 'eval "$(hyperferry completion bash)"'],
  ['zsh', '-f', 'eval "$(hyperferry completion zsh)"'],
  ['fish', '--no-config', 'hyperferry completion fish | source'],
]

/** What is typed, where `>` is the Tab key, and the line that it makes. */
const LINES = [
  ['compl>z>X', 'completion zsh X'],
  ['send --skip>my>X', 'send --skip-unreadable my\\ file X'],
  ['--bootstrap a:1 cp re>--ti>X', '--bootstrap a:1 cp recv --timeout X'],
  ['recv aban>zeb>yout>absor>fol>X', 'recv abandon-zebra-youth-absorb folder/X'],
  ['zeb>zeb>X', 'zebra-zebra-X'],
  ['config g>X', 'config gateway X'],
  ['lis>fol>X', 'listen folder/X'],
  ['send --to Ann>X', 'send --to Annas-phone X'],
  ['forg>A>X', 'forget Annas-phone X'],
]

for (const [shell, flag, setup] of SHELLS) {
  test.skipIf(!findProgram(shell) || !findProgram('tmux'))(`${shell} completes @slow`, async () => {
    const cwd = folderWith({ 'my file': '', 'folder/a': '', 'follow.txt': '' })
    const device = { ...pairOf()[0], name: 'Anna’s phone' }
    const home = folderWith({
      [`.local/state/hyperferry/devices/${device.id}.json`]: JSON.stringify(device),
      hyperferry: `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"`,
    })
    fs.chmodSync(`${home}/hyperferry`, 0o755)
    const env = { PATH: `${home}:${process.env.PATH}`, HOME: home, LANG: 'C.UTF-8' }
    const tmux = (...args: string[]) =>
      execFileSync('tmux', ['-S', `${home}/tmux`, ...args], { cwd, env, encoding: 'utf8' })
    const shows = (text: string) =>
      vi.waitFor(() => expect(tmux('capture-pane', '-p')).toContain(text), { timeout: 30_000 })

    tmux('new-session', '-d', '-x', '200', shell, flag)
    try {
      tmux('send-keys', `${setup}; echo re''ady`, 'Enter')
      await shows('ready')
      for (const [typed, line] of LINES) {
        tmux('send-keys', '-l', `\x15hyperferry ${typed.replaceAll('>', '\t')}`)
        await shows(`hyperferry ${line}`)
      }
    } finally {
      tmux('kill-server')
    }
  })
}
