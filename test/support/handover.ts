import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { MIB } from '../../shared/limits.ts'
import { hyperferry, tempFolder, type RunOptions, type Running } from './process.ts'

export const FILE_NAME = 'quarterly-figures.bin'

/** Ends a process, started or starting, when the present test does. */
export function owned<T extends Running | Promise<Running>>(running: T): T {
  onTestFinished(async () => void (await (await running).kill()))
  return running
}

interface Route extends RunOptions {
  url: string
  size?: number
  /** Runs the command under test, if that is not the one in dist/. */
  command?: typeof hyperferry
}

/**
 * Shares random bytes from a terminal through a gateway. `receive` fetches and checks them. The
 * sender gets its last MiB only once `hold` settles, so a test cannot miss the transfer's middle.
 */
export async function shareThrough({ url, size = 300_000, command = hyperferry, env }: Route) {
  const [folder, bytes] = [tempFolder(), randomBytes(size)]
  const start = (...args: string[]) => owned(command([...args, '--gateway', url], { env }))
  const sender = start('send', '-', '--name', FILE_NAME)
  const [, code, link] = await sender.waitFor(/^(.+)\n(.+)\n/)

  async function receive(hold?: Promise<unknown>) {
    sender.child.stdin.write(bytes.subarray(0, -MIB))
    const rest = () => sender.child.stdin.end(bytes.subarray(-MIB))
    Promise.resolve(hold).then(rest, rest)
    const receiver = await start('receive', link, folder, '--yes').exited
    expect(receiver.code, receiver.stderr).toBe(0)
    expect(readFileSync(join(folder, FILE_NAME)).equals(bytes)).toBe(true)
    expect((await sender.exited).code, sender.stderr()).toBe(0)
  }
  return { code, link, receive }
}

export async function handOver(route: Route): Promise<void> {
  await (await shareThrough(route)).receive()
}
