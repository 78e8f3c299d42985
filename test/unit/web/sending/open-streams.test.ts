import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { KIB, MIB } from '../../../../shared/limits.ts'
import { OpenStreams, IDLE_MS, MAX_STREAMS } from '../../../../web/sending/open-streams.ts'
import { noise } from '../../shared/private/fixtures.ts'

const bytes = noise(17 * MIB)

afterEach(() => void vi.useRealTimers())

/** As in Chromium, a change is noticed only on opening, and a stream gives what it has to hand. */
function fileOf(size = bytes.length, piece = 100 * KIB) {
  const file = { size, changed: false, left: size, opened: 0, open: 0, slice, stream }
  function stream() {
    return slice(0, size).stream()
  }
  function slice(at: number, end: number) {
    const refused = file.changed
    const opened = () => (refused ? Promise.reject(new Error('changed')) : Promise.resolve())
    const source: UnderlyingByteSource = {
      type: 'bytes',
      start: () => (file.opened++, file.open++, opened()),
      pull(controller) {
        const next = bytes.slice(at, Math.min(file.left, (at += piece)))
        if (next.length > 0) return controller.enqueue(next)
        file.open--
        controller.close()
        controller.byobRequest?.respond(0)
      },
      cancel: () => void file.open--,
    }
    return {
      size: end - at,
      stream: () => new ReadableStream(source),
      arrayBuffer: () => opened().then(() => bytes.slice(at, end).buffer),
    }
  }
  return file as any
}

const read = (cursors, file, at, length) => cursors.read(file, at, new Uint8Array(length))

test('gives the right bytes to readers that overlap, jump and outnumber the cursors', async () => {
  const step = fc.record({
    reader: fc.nat(MAX_STREAMS + 4),
    length: fc.integer({ min: 1, max: 300 * KIB }),
    jump: fc.option(fc.nat(MIB), { freq: 2 }),
    waits: fc.boolean(),
  })
  const steps = fc.array(step, { maxLength: 60, size: 'max' })
  const property = fc.asyncProperty(steps, async (steps) => {
    const [cursors, file] = [new OpenStreams(), fileOf(2 * MIB)]
    const [places, checks] = [[], []]
    for (const { reader, length, jump, waits } of steps) {
      const from = jump ?? (places[reader] ?? 0) % file.size
      const to = (places[reader] = Math.min(file.size, from + length))
      const right = (got) => Buffer.compare(got, bytes.subarray(from, to)) === 0
      checks.push(read(cursors, file, from, to - from).then(right))
      if (waits) await checks.at(-1)
    }
    expect(await Promise.all(checks)).not.toContain(false)
    await vi.waitUntil(() => file.open <= MAX_STREAMS)
  })
  await fc.assert(property, { seed: 2, numRuns: 40 })
})

test('reads a whole file through one stream, and closes it', async () => {
  const [cursors, file] = [new OpenStreams(), fileOf()]
  for (let at = 0; at < file.size; at += MIB) await read(cursors, file, at, MIB)
  await vi.waitUntil(() => file.open === 0)
  expect(file.opened).toBe(1)
})

test('closes a stream that nobody reads, and can go on later', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const [cursors, file] = [new OpenStreams(), fileOf()]
  await read(cursors, file, 0, 10)
  expect(file.open).toBe(1)
  await vi.advanceTimersByTimeAsync(IDLE_MS)
  expect(file.open).toBe(0)
  expect(await read(cursors, file, 10, 10)).toEqual(bytes.slice(10, 20))
})

test.each([
  [1, 7],
  [8, 15],
  [16, 16],
])('an edit after %i MiB fails the read that begins at %i MiB', async (edited, failing) => {
  const [cursors, file] = [new OpenStreams(), fileOf()]
  for (let at = 0; at < failing; at++) {
    file.changed = at >= edited
    await read(cursors, file, at * MIB, MIB)
  }
  file.changed = true
  await expect(read(cursors, file, failing * MIB, MIB)).rejects.toThrow('changed')
})

test('fails if the file ends early', async () => {
  const file = Object.assign(fileOf(), { left: 1000 })
  await expect(read(new OpenStreams(), file, 0, 1001)).rejects.toThrow('shorter')
})
