import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, it } from 'vitest'
import { MIB } from '../../../../../shared/limits.ts'
import {
  contentsOf,
  folderWith,
  hasTerminal,
  until,
  useTerminal,
} from '../../../../support/terminal.ts'

const world = useTerminal()
const INVITE = /^(#\S+)\r?\n/m
const whole = Object.fromEntries([...'abcdefghi'].map((name) => [`all/${name}.txt`, name]))

/** Nine small files and then one that takes minutes, though it fills no disk until it arrives. */
function tenFiles() {
  const cwd = folderWith({ ...whole, 'all/z.bin': '' })
  fs.truncateSync(path.join(cwd, 'all/z.bin'), 20_000 * MIB)
  return cwd
}

const reachesTheLast = (folder: string) =>
  until(() => fs.readdirSync(folder).some((name) => fs.existsSync(path.join(folder, name, '10'))))

describe('Ctrl+C on send, with nine of ten files across,', () => {
  it('leaves a script’s receiver the nine, out of the way, and says where @slow', async () => {
    const sender = await world.send(['all'], { cwd: tenFiles() })
    const cwd = folderWith()
    const receiver = world.cli(['receive', sender.link, '--yes'], { cwd })
    await reachesTheLast(cwd)
    sender.child.kill('SIGINT')
    const { code, stderr } = await receiver.exited
    const folder = /kept 9 of 10 files, each whole, in (\.hyperferry-\S+)/.exec(stderr)![1]
    expect([code, fs.readdirSync(cwd), contentsOf(path.join(cwd, folder))]).toEqual([
      1,
      [folder],
      whole,
    ])
  })

  it.skipIf(!hasTerminal).each([
    ['\n', whole, 'kept 9 of 10 files'],
    ['n\n', {}, 'nothing was kept'],
  ])('asks a person, who answers %j @slow', async (answer, kept, said) => {
    const sender = await world.send(['all'], { cwd: tenFiles() })
    const cwd = folderWith()
    const receiver = world.tty('exec {}', ['receive', sender.link], { cwd })
    await receiver.waitFor(/Accept\?/)
    receiver.child.stdin.write('y\n')
    await reachesTheLast(cwd)
    sender.child.kill('SIGINT')
    await receiver.waitFor(/Keep the 9 files/)
    receiver.child.stdin.write(answer)
    const { code, stdout } = await receiver.exited
    expect([code, contentsOf(cwd)]).toEqual([1, kept])
    expect(stdout).toContain(said)
  })
})

describe.skipIf(!hasTerminal)('send in a terminal', () => {
  const receive = (link: string, input: string) =>
    world.cli(['receive', link], { cwd: folderWith(), input }).exited

  it('outlives a decline if a person typed it @slow', async () => {
    const sender = world.tty('exec {}', ['send', 'a'], { cwd: folderWith({ a: 'data' }) })
    const [, link] = await sender.waitFor(INVITE)
    await receive(link, 'n\n')
    await sender.waitFor(/the link still work/)
    expect((await receive(link, 'y\n')).code).toBe(0)
    expect((await sender.exited).code).toBe(0)
  })

  it('exits on a decline if a script ran it @slow', async () => {
    const sender = world.tty('{}; exit $?', ['send', 'a'], { cwd: folderWith({ a: 'data' }) })
    await receive((await sender.waitFor(INVITE))[1], 'n\n')
    expect((await sender.exited).code).toBe(1)
  })

  it('asks whether a newcomer may have the place of a receiver who left @slow', async () => {
    const sender = world.tty('exec {}', ['send', 'all'], { cwd: tenFiles() })
    const [, link] = await sender.waitFor(INVITE)
    const cwd = folderWith()
    const first = world.cli(['receive', link, '--yes'], { cwd })
    await reachesTheLast(cwd)
    first.child.kill('SIGINT')
    await sender.waitFor(/receiver has gone away/)
    const second = world.cli(['receive', link, '-', '--only', 'a.txt'])
    await sender.waitFor(/that place[^]*Approve\?/)
    sender.child.stdin.write('y\n')
    expect(await second.exited).toMatchObject({ code: 0, stdout: 'a' })
  })
})
