import { execFileSync } from 'node:child_process'
import { describe, expect, test } from 'vitest'
import { MIB } from '../../../../../shared/limits.ts'
import { COMMAND, findProgram, run } from '../../../../support/process.ts'
import { contentsOf, folderWith, inviteOf, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()

/** Bash, where `hf` is the command, in a folder with a FIFO. */
function bash(script: string, files = {}) {
  const cwd = folderWith(files)
  execFileSync('mkfifo', ['fifo'], { cwd })
  const words = `"${process.execPath}" "${COMMAND}" --bootstrap ${world.bootstrap}`
  const env = { XDG_STATE_HOME: folderWith() }
  return world.own(run('bash', ['-c', script.replaceAll('hf', words)], { cwd, env }))
}

describe.skipIf(!findProgram('bash') || !findProgram('mkfifo'))('pipes @slow', () => {
  test.concurrent.for([
    ['exec hf send <(printf data)', 'stream'],
    ['(sleep 1; printf data > fifo) & exec hf send fifo', 'fifo'],
    ['printf data | hf send', 'stdin'],
    ['(sleep 2; printf data) | hf send --name slow', 'slow'],
    ['printf data | hf send /dev/stdin', 'stdin'],
    ['exec hf cp send <(printf data) --name a', 'a'],
    ['printf data | hf cp send', 'stdin'],
  ])('%s is sent as a stream', async ([script, name]) => {
    const sender = bash(script)
    const cwd = folderWith()
    await world.cli(['receive', await inviteOf(sender), '-y'], { cwd }).exited
    expect([(await sender.exited).code, contentsOf(cwd)]).toEqual([0, { [name]: 'data' }])
  })

  test.concurrent.for([
    ['hf send fifo a', /the pipe fifo is read once/],
    ['hf cp send fifo --keep-alive', /read once/],
    [': | hf send', /nothing to send/],
    ['hf cp send < /dev/null', /missing required argument 'file'/],
  ] as const)('%s is refused', async ([script, cause]) => {
    const { code, stderr } = await bash(script, { a: '' }).exited
    expect([code, stderr]).toEqual([1, expect.stringMatching(cause)])
  })

  test.concurrent('a FIFO that nobody writes does not hold up Ctrl+C', async () => {
    const sender = bash('exec hf send fifo')
    await inviteOf(sender)
    expect((await sender.stop('SIGINT')).code).toBe(130)
  })

  test.concurrent.for([
    ['send', 'hf receive CODE >(cat)'],
    ['cp send', '(sleep 1; cat fifo) & hf cp recv CODE fifo'],
  ])('what %s offers goes to a pipe by %s', async ([send, receive]) => {
    const code = await inviteOf(bash(`exec hf ${send} a`, { a: 'data' }))
    const receiver = bash(receive.replace('CODE', () => `'${code.replaceAll('hf', "h''f")}'`))
    expect(await receiver.exited).toMatchObject({ code: 0, stdout: 'data' })
  })

  test.concurrent.for([
    [['send'], ['receive']],
    [
      ['cp', 'send'],
      ['cp', 'recv'],
    ],
  ])('a reader that has had enough is quiet, and %s learns of it', async ([send, receive]) => {
    const sender = world.cli([...send, 'a'], { cwd: folderWith({ a: Buffer.alloc(64 * MIB) }) })
    const args = [...receive, await inviteOf(sender), '-']
    const { stderr } = await world.shell('({}; echo "exit $?" >&2) | head -c 10', args).exited
    expect(stderr).toMatch(/Incoming.*\nexit 0\n$/)
    const sent = await sender.exited
    expect([sent.code, sent.stderr]).toEqual([
      1,
      expect.stringMatching(/error: .*receiver (left|declined or lost)/),
    ])
  })
})
