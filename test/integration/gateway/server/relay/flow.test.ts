import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync, readlinkSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { KIB, MAX_WINDOW, MIB } from '../../../../../shared/limits.ts'
import { STREAM_WINDOW } from '../../../../../shared/relay/control.ts'
import { tempFolder } from '../../../../support/process.ts'
import { connectPair, keysOn, readAll, writeAll } from '../../../../support/relay.ts'
import { eventually, relayScene } from '../../../../support/relay-scene.ts'

const scene = await relayScene()
const data = randomBytes(32 * MIB)

/** The files that this process has open in a folder, named or not. */
function openFiles(folder: string): string[] {
  const paths = readdirSync('/proc/self/fd').map((name) => `/proc/self/fd/${name}`)
  return paths.filter((path) => {
    try {
      return readlinkSync(path).startsWith(folder)
    } catch {
      return false
    }
  })
}

test('a gateway spools a flood for a reader who waits, even past the sender @slow', async () => {
  const relay = await scene.relay()
  const sender = scene.native()
  const [reader, writer] = await connectPair(scene.client(relay), sender)
  await writeAll(writer, data)
  await sender.close()
  expect(relay.stats().bytesToClients).toBeLessThan(STREAM_WINDOW + 2 * MIB)
  expect(relay.stats().spooledBytes).toBeGreaterThan(8 * MIB)
  expect(readdirSync(relay.spoolDirectory)).toEqual([])
  expect((await readAll(reader)).equals(data)).toBe(true)
  expect(relay.stats().spooledBytes).toBe(0)
})

test('a terminal spools a flood as ciphertext, in files with no name @slow', async () => {
  const folder = tempFolder()
  vi.stubEnv('TMPDIR', folder)
  const receiver = scene.native()
  vi.unstubAllEnvs()
  const [reader, writer] = await connectPair(receiver, scene.native())
  const plain = Buffer.alloc(data.length, 'plain text')
  await writeAll(writer, plain)
  expect(readdirSync(folder)).toEqual([])
  if (process.platform === 'linux') {
    const spooled = Buffer.concat(openFiles(folder).map((path) => readFileSync(path)))
    expect(spooled.length).toBeGreaterThan(8 * MIB)
    expect(spooled.includes('plain text')).toBe(false)
  }
  expect((await readAll(reader)).equals(plain)).toBe(true)
  if (process.platform === 'linux') expect(openFiles(folder)).toEqual([])
})

test('the largest window of a private transfer stays off the disk', async () => {
  const relay = await scene.relay({ limits: { spoolBytes: 0 } })
  const [reader, writer] = await connectPair(scene.client(relay), scene.native())
  await writeAll(writer, data.subarray(0, MAX_WINDOW), 256 * KIB)
  expect((await readAll(reader)).length).toBe(MAX_WINDOW)
})

test('a stalled stream stops its writer, and no other stream on the same sockets', async () => {
  const relay = await scene.relay()
  const [a, b] = [scene.client(relay), scene.client(relay)]
  const [stalledReader, stalledWriter] = await connectPair(a, b)
  const stalled = writeAll(stalledWriter, data.subarray(0, 16 * MIB))
  await eventually(() => expect(relay.stats().bytesFromClients).toBeGreaterThan(7 * MIB))
  const [reader, writer] = await connectPair(a, b)
  const [got] = await Promise.all([readAll(reader), writeAll(writer, data.subarray(0, 8 * MIB))])
  expect(got.length).toBe(8 * MIB)
  expect(relay.stats().bytesFromClients).toBeLessThan(8 * MIB + 2 * STREAM_WINDOW + 2 * MIB)
  expect(relay.stats().spooledBytes).toBe(0)
  expect((await Promise.all([readAll(stalledReader), stalled]))[0].length).toBe(16 * MIB)
})

test('windows widen within the gateway’s allowance, and still stop their writers @slow', async () => {
  // With the clock stopped, every stream is fast.
  vi.useFakeTimers({ toFake: ['Date'] })
  const relay = await scene.relay()
  const sent = Buffer.concat([data, data])

  /** Reads 16 MiB, which leaves the reader a window of 16, and expects the gateway to have `window`. */
  async function stall(window: number) {
    const [reader, writer] = await connectPair(scene.client(relay), scene.client(relay))
    const before = relay.stats().bytesFromClients
    const queued = () => (relay.stats().bytesFromClients - before) / MIB - 32
    writeAll(writer, sent).catch(() => {})
    const read = []
    while (read.length < 256) read.push(await reader.read())
    await eventually(() => expect(queued()).toBeGreaterThan(0.7 * window))
    await keysOn(scene.client(relay), data.subarray(0, 32))
    expect(queued()).toBeLessThan(window + 1)
    return async () => {
      const [rest] = await Promise.all([readAll(reader), reader.end()])
      return Buffer.concat([...read, rest])
    }
  }

  const finish = await stall(8)
  for (const window of [8, 8, 8, 4]) await stall(window)
  expect(relay.stats().spooledBytes).toBe(0)
  const { streams } = relay.stats()
  expect((await finish()).equals(sent)).toBe(true)
  await eventually(() => expect(relay.stats().streams).toBe(streams - 2))
  await stall(8)
})

test('a client whose socket has stalled holds up no other receiver of one sender', async () => {
  const relay = await scene.relay()
  const [link, sender] = [await scene.link(relay), scene.client(relay)]
  const [, stalledWriter] = await connectPair(scene.client(link), sender)
  const held = link.holdAt('down', 64 * KIB)
  writeAll(stalledWriter, data).catch(() => {})
  await held
  const [reader, writer] = await connectPair(scene.client(relay), sender)
  const [got] = await Promise.all([readAll(reader), writeAll(writer, data.subarray(0, 8 * MIB))])
  expect(got.length).toBe(8 * MIB)
})

test('what had reached a client is still read after its socket is cut', async () => {
  const relay = await scene.relay()
  const link = await scene.link(relay)
  const client = scene.client(link)
  const [reader, writer] = await connectPair(client, scene.client(relay))
  const before = link.bytes.down
  await writer.write(data.subarray(0, 1000))
  await eventually(() => expect(link.bytes.down).toBeGreaterThan(before + 1000))
  await keysOn(client, data.subarray(0, 32))
  link.cut()
  await reader.closed
  expect(await reader.read()).toHaveLength(1000)
  await expect(reader.read()).rejects.toMatchObject({ code: 'connection-lost' })
  await writer.closed
})
