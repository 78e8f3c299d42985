import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { folderWith, hasTerminal, until, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()

/** Starts a sender by a script that leaves its output in `nohup.out` and its id in `pid`. */
async function started(script: string, args: string[]) {
  const cwd = folderWith({ a: 'data', 'nohup.out': '' })
  const parent = world.tty(script, args, { cwd })
  const read = (name: string) => fs.readFileSync(path.join(cwd, name), 'utf8')
  const invite = /^(\w+-\w+-\w+-\w+|[0-9a-f]{64})$/m
  await until(() => invite.test(read('nohup.out')))
  const pid = Number(read('pid'))
  let ended = false
  world.later(() => ended || process.kill(pid, 'SIGKILL'))
  void parent.exited.then(() => (ended = true))
  return { parent, pid, code: invite.exec(read('nohup.out'))![1] }
}

describe.skipIf(!hasTerminal)('a hangup @slow', () => {
  const NOTED = '& echo $! > pid; wait $!'

  test.concurrent.for([
    [`nohup {} ${NOTED}`, ['send', 'a']],
    [`nohup {} ${NOTED}`, ['cp', 'send', 'a']],
    [`trap '' HUP; printf data | {} >> nohup.out ${NOTED}`, ['send', '-']],
  ] as const)('does not end %s with %j', async ([script, args]) => {
    const { parent, pid, code } = await started(script, [...args])
    process.kill(pid, 'SIGHUP')
    expect((await world.cli(['receive', code, '-']).exited).stdout).toBe('data')
    expect((await parent.exited).code).toBe(0)
  })

  test.concurrent.for([
    ['a command that writes to the terminal', `{} >> nohup.out ${NOTED}`, 'a'],
    ['a stream, whose writer it may have killed', `printf data | nohup {} ${NOTED}`, '-'],
  ])('ends %s', async ([, script, what]) => {
    const { parent, pid } = await started(script, ['send', what])
    process.kill(pid, 'SIGHUP')
    expect((await parent.exited).code).toBe(130)
  })
})
