import { blake3 } from '@noble/hashes/blake3.js'
import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { directNetwork } from '../../../../../gateway/dht/direct-network.ts'
import { deferred } from '../../../../../shared/async.ts'
import { MAX_WINDOW, MIB } from '../../../../../shared/limits.ts'
import { openShare } from '../../../../../shared/private/share.ts'
import { bytesSource, joinSources } from '../../../../../shared/transfer/sources.ts'
import { folderWith, sha, until, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()
/** More than can be on its way, so that a receiver who stops reading leaves some unsent. */
const data = randomBytes(MAX_WINDOW + 2 * MIB)
const hashOf = (cwd) => sha(fs.readFileSync(path.join(cwd, 'big')))

/** A share that sends its first half, and the rest when told to. */
async function halting(...before) {
  const gate = deferred()
  const file = (name, bytes) =>
    bytesSource({ kind: 'file', path: [name], mtime: 1e12, executable: false }, bytes)
  const whole = joinSources(...before.map((bytes) => file('first', bytes)), file('big', data))
  const read = async (index, offset, length) => {
    if (offset >= data.length / 2) await gate.promise
    return whole.read(index, offset, length)
  }
  const network = directNetwork({ kind: 'private', bootstrap: [world.bootstrap] })
  world.later(() => network.close())
  const share = await openShare(network, { entries: whole.entries, read })
  await until(() => share.status.state === 'open')
  return { share, gate }
}

/** `send`, held midway by a receiver whose pipe is not being read. */
async function held() {
  const options = { cwd: folderWith({ big: data }), env: { XDG_STATE_HOME: folderWith() } }
  const sender = await world.send(['big', '--progress'], options)
  const receiver = world.cli(['receive', sender.code, '-', '--timeout', '45'])
  receiver.child.stdout.pause()
  await sender.waitFor(/(% .*\n.*){3}/, 'stderr')
  return { options, sender, receiver }
}

describe('an interrupted transfer', () => {
  test.concurrent.for(['SIGKILL', 'SIGINT'] as const)(
    'goes on from its partial after the receiver gets %s @slow',
    async (signal) => {
      const { share, gate } = await halting()
      const cwd = folderWith()
      const args = ['receive', share.status.code, '--yes']
      const first = world.cli(args, { cwd })
      await until(() => share.status.transfers[0]?.progress.bytes > 4 * MIB)
      expect((await world.cli(args, { cwd }).exited).stderr).toMatch(/already running/)
      expect((await first.stop(signal)).code).toBe(signal === 'SIGINT' ? 130 : null)
      expect(fs.readdirSync(cwd)).toEqual([expect.stringMatching(/^\.hyperferry-[0-9a-f]{32}$/)])

      gate.resolve()
      const { code, stderr } = await world.cli(args, { cwd }).exited
      expect(code, stderr).toBe(0)
      expect(Number(/resuming at ([\d.]+) MB/.exec(stderr)?.[1])).toBeGreaterThanOrEqual(4)
      expect([fs.readdirSync(cwd), hashOf(cwd)]).toEqual([['big'], sha(data)])
      expect((await share.closed).error).toBeUndefined()
    },
  )

  test.concurrent('fetches damaged bytes again, in a finished file too @slow', async () => {
    const first = randomBytes(MIB)
    const { share, gate } = await halting(first)
    const cwd = folderWith()
    const args = ['receive', `#${share.status.fragment}`, '--yes']
    const killed = world.cli(args, { cwd })
    await until(() => share.status.transfers[0]?.progress.bytes > 4 * MIB)
    await killed.kill()
    for (const staged of ['0', '1']) {
      const fd = fs.openSync(path.join(cwd, fs.readdirSync(cwd)[0], staged), 'r+')
      fs.writeSync(fd, Buffer.alloc(4096), 0, 4096, MIB / 2)
      fs.closeSync(fd)
    }

    gate.resolve()
    const { code, stderr } = await world.cli(args, { cwd }).exited
    expect([code, stderr]).toEqual([0, expect.stringMatching(/resuming at/)])
    const mended = path.join(cwd, 'first')
    expect([sha(fs.readFileSync(mended)), hashOf(cwd)]).toEqual([sha(first), sha(data)])
    expect(Math.round(fs.statSync(mended).mtimeMs)).toBe(1e12)
    expect(stderr).toContain(`${Buffer.from(blake3(first)).toString('hex')}  first\n`)
  })

  test.concurrent('starts over in another folder, as the share’s one receiver @slow', async () => {
    const { share, gate } = await halting()
    const args = ['receive', share.status.code, '--yes']
    const first = world.cli(args, { cwd: folderWith() })
    await until(() => share.status.transfers[0]?.progress.bytes > 0)
    expect((await world.cli(args, { cwd: folderWith() }).exited).stderr).toMatch(/someone else/)
    await first.kill()
    gate.resolve()
    const cwd = folderWith()
    expect((await world.cli(args, { cwd }).exited).code).toBe(0)
    expect(hashOf(cwd)).toBe(sha(data))
  })

  test.concurrent('goes on under the same invite after the sender is killed @slow', async () => {
    const { options, sender, receiver } = await held()
    const twin = await world.send(['big'], options)
    expect(twin.link).not.toBe(sender.link)
    expect((await twin.stop('SIGINT')).code).toBe(130)
    await sender.kill()
    const shares = path.join(options.env.XDG_STATE_HOME, 'hyperferry/shares')
    const modes = fs
      .readdirSync(shares)
      .map((name) => fs.statSync(path.join(shares, name)).mode & 0o777)
    expect(modes).toEqual([0o600])

    const again = await world.send(['big'], options)
    expect([again.code, again.link]).toEqual([sender.code, sender.link])
    receiver.child.stdout.resume()
    const { code, bytes } = await receiver.exited
    expect([code, sha(bytes), (await again.exited).code]).toEqual([0, sha(data), 0])
    expect(fs.readdirSync(shares)).toEqual([])
  })

  test.concurrent('fails on both sides if the file is edited midway @slow', async () => {
    const { options, sender, receiver } = await held()
    fs.writeFileSync(path.join(options.cwd, 'big'), 'edited', { flag: 'r+' })
    receiver.child.stdout.resume()
    for (const side of [await sender.exited, await receiver.exited]) {
      expect([side.code, side.stderr]).toEqual([
        1,
        expect.stringMatching(/error: A file was changed or removed/),
      ])
    }
  })

  test.concurrent(
    'is told to both sides when the disk is full, and can be resumed @slow',
    async () => {
      const unwritable = path.join(folderWith({ file: '' }), 'file')
      const sender = await world.send(['big'], {
        cwd: folderWith({ big: data }),
        env: { XDG_STATE_HOME: unwritable },
      })
      const cwd = folderWith()
      const args = ['receive', sender.link, '--yes']
      const full = await world.shell('ulimit -f 8000; exec {}', args, { cwd }).exited
      expect([full.code, full.stderr]).toEqual([
        1,
        expect.stringMatching(/run the same command[^]*error: There is no room left/),
      ])
      expect(fs.existsSync(path.join(cwd, 'big'))).toBe(false)
      await sender.waitFor(/The receiver could not save/, 'stderr')
      expect((await world.cli(args, { cwd }).exited).stderr).toMatch(/resuming at/)
      expect([hashOf(cwd), (await sender.exited).code]).toEqual([sha(data), 0])
    },
  )

  test.concurrent(
    'holds the sender’s progress back with a slow pipe, and Ctrl+C still ends it @slow',
    async () => {
      const { sender, receiver } = await held()
      expect(
        Math.max(
          ...sender
            .stderr()
            .match(/\d+(?=%)/g)!
            .map(Number),
        ),
      ).toBeLessThan(10)
      receiver.child.kill('SIGINT')
      await until(() => receiver.child.exitCode === 130)
      receiver.child.stdout.resume()
      expect((await sender.exited).code).toBe(1)
    },
  )
})
