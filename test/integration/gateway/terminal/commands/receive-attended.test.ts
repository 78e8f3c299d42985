import { describe, expect, test } from 'vitest'
import { contentsOf, folderWith, hasTerminal, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()

describe.skipIf(!hasTerminal)('a person who runs receive @slow', () => {
  test.concurrent('sees the total by the question, and a slip does not answer it', async () => {
    const files = Array.from({ length: 60 }, (_, n) => [`p/.${n}`, 'x'.repeat(1000)])
    const sender = await world.send(['p'], { cwd: folderWith(Object.fromEntries(files)) })
    const cwd = folderWith()
    const receiver = world.tty('exec {}', ['receive', sender.code], { cwd })
    await receiver.waitFor(/Total: 60 files, 1 folder \(60\.0 kB\)\r\n {2}Accept\?/)
    for (const [n, answer] of ['', 't'].entries()) {
      receiver.child.stdin.write(`${answer}\n`)
      await receiver.waitFor(new RegExp(`(Accept\\?[^]*){${n + 2}}`))
    }
    receiver.child.stdin.write('y\n')
    expect([(await receiver.exited).code, (await sender.exited).code]).toEqual([0, 0])
    expect(contentsOf(cwd)).toEqual(Object.fromEntries(files))
  })

  test.concurrent('waits for an absent sender, as a script or --timeout does not', async () => {
    const from = { cwd: folderWith({ a: 'data' }) }
    const first = await world.send(['a'], from)
    await first.stop('SIGTERM')
    const cwd = folderWith()
    const args = ['receive', first.link, '-y']
    const person = world.tty('exec {}', args, { cwd })
    for (const other of [
      world.tty('{}; exit $?', args, { cwd }),
      world.tty('exec {}', [...args, '--timeout', '2'], { cwd }),
    ]) {
      expect((await other.exited).code).toBe(1)
    }
    await person.waitFor(/Nobody is sharing[^]*starts by itself/)
    await world.send(['a'], from)
    expect([(await person.exited).code, contentsOf(cwd)]).toEqual([0, { a: 'data' }])
  })
})
