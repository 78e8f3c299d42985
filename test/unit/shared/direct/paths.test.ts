// The choice of path, in virtual time, on lines of known speeds.
import { beforeAll, expect, test } from 'vitest'
import { loadHasher } from '../../../../shared/hash/blake3.ts'
import { parseInvite } from '../../../../shared/invite/invite.ts'
import { MIB } from '../../../../shared/limits.ts'
import { receiveShare } from '../../../../shared/private/receive.ts'
import { openShare } from '../../../../shared/private/share.ts'
import { streamSource } from '../../../../shared/transfer/sources.ts'
import { after, inVirtualTime } from '../../../support/faults/clock.ts'
import { DirectLines } from '../../../support/faults/direct.ts'
import { DATA, Wires } from '../../../support/faults/wires.ts'
import { Disk, noise, sourceOf } from '../private/fixtures.ts'

const FILE = noise(6 * MIB)
/** In bytes a millisecond. On the first path, the file takes a minute. */
const [SLOW, FAST] = [100, 20_000]

beforeAll(async () => void (await loadHasher()))

/** One whole transfer. `onDirect` is called once, when file data first takes the direct path. */
async function transfer({
  first = SLOW,
  direct = FAST,
  source = sourceOf({ file: FILE }) as any,
  setUp = (_scene) => {},
  onDirect = (_scene, _end) => {},
  onEachDirect = (_end) => {},
  beforeAccept = async (_scene) => {},
  policy = {},
  ...settings
}: any = {}) {
  const wires = new Wires(10, first)
  const lines = new DirectLines(wires, { latencyMs: 1, bytesPerMs: direct }, settings)
  const [sender, receiver] = [wires.join('sender'), wires.join('receiver')]
  const shown = { sender: [], receiver: [] }
  const scene = {
    lines,
    sender,
    receiver,
    shown,
    carried: { first: 0, direct: 0 },
    ms: 0,
    asked: new Set(),
  }
  setUp(scene)
  wires.onMessage = (from, records) => {
    const data = records.filter(({ type }) => type === DATA)
    if (from.isDirect && data.length > 0 && scene.carried.direct === 0) onDirect(scene, from)
    if (from.isDirect && data.length > 0) onEachDirect(from)
    for (const { length } of data) scene.carried[from.isDirect ? 'direct' : 'first'] += length
  }
  const note = (list: string[], { state, path }) => {
    const text = [state, path].filter(Boolean).join(' ')
    if (list.at(-1) !== text && (list.length > 0 || state === 'transferring')) list.push(text)
  }
  const disk = new Disk()
  const ended = await inVirtualTime(async () => {
    const share = await openShare(sender, source, {
      policy,
      onStatus({ transfers: [status] }) {
        if (status) note(shown.sender, status)
        if (!status?.checkPhrase) return
        scene.asked.add(status.checkPhrase)
        queueMicrotask(() => share.approve(status.id, status.checkPhrase, true))
      },
    })
    await after(100)
    const began = Date.now()
    await receiveShare(receiver, parseInvite(share.status.fragment) as any, {
      decide: async () => (await beforeAccept(scene), { chosen: [0], sink: disk.sink() }),
      onStatus: (status) => note(shown.receiver, status),
    })
    scene.ms = Date.now() - began
    await share.closed
  }, 600_000)
  expect(ended && disk.holds(0, FILE)).toBe(true)
  expect(shown.sender).toEqual(shown.receiver)
  return { ...scene, shown: shown.receiver }
}

const STAYED = ['transferring', 'done']
const MOVED = ['transferring', 'transferring direct', 'done direct']
const FELL_BACK = ['transferring', 'transferring direct', 'transferring', 'done']

test.each([true, false])('moves to a faster path, with eager %s', async (eager) => {
  const { shown, carried } = await transfer({ eager })
  expect(shown).toEqual(MOVED)
  expect(carried.first).toBeLessThan(FILE.length / 10)
})

test('moves to a path that is faster, though too slow to show it at once', async () => {
  expect((await transfer({ direct: 3 * SLOW })).shown).toEqual(MOVED)
})

test('sends no file data over a slower path, and loses no time by it', async () => {
  const [tried, plain] = [await transfer({ direct: SLOW / 2 }), await transfer({ blocked: true })]
  expect([tried.shown, plain.shown]).toEqual([STAYED, STAYED])
  expect(tried.carried.direct).toBe(0)
  expect(tried.ms).toBeLessThan(1.01 * plain.ms)
})

test('makes no trial for a small transfer, nor on a path that will soon be done', async () => {
  expect((await transfer({ minBytes: 8 * MIB })).lines.trials).toEqual([])
  const { lines } = await transfer({ eager: false, first: 10_000 })
  expect(lines.trials.filter(({ side }) => side === 'receiver')).toEqual([])
})

test.each(['sender', 'receiver'])('gives no address if the %s has turned it off', async (side) => {
  for (const change of [{ isOn: false }, { kind: 'webrtc' }]) {
    const { lines, shown } = await transfer({
      setUp: (it) => Object.assign(it[side].direct, change),
    })
    expect([lines.trials, shown]).toEqual([[], STAYED])
  }
})

test('gives no address before Accept, and asks for approval once', async () => {
  let before
  const { shown, asked } = await transfer({
    policy: { approve: true },
    beforeAccept: ({ lines }) => after(60_000).then(() => (before = lines.trials.length)),
  })
  expect([before, asked.size, shown]).toEqual([0, 1, MOVED])
})

test.each([
  ['dies', (_lines, end) => [end, end.other].forEach((it) => it.break())],
  ['stalls', (_lines, end) => (end.muted = end.other.muted = true)],
  ['slows down', (lines) => (lines.line.bytesPerMs = SLOW / 4)],
])('falls back without a word when the direct path %s', async (_name, harm) => {
  const onDirect = ({ lines }, end) => {
    lines.blocked = true
    harm(lines, end)
  }
  expect((await transfer({ onDirect })).shown).toEqual(FELL_BACK)
})

test('tries again later, with pauses that grow', async () => {
  const onDirect = (_scene, end) => [end, end.other].forEach((it) => it.break())
  expect((await transfer({ onDirect })).shown).toEqual([...FELL_BACK.slice(0, 2), ...MOVED])
  const { lines } = await transfer({ blocked: true, first: SLOW / 4 })
  expect(lines.trials.filter(({ side }) => side === 'receiver').length).toBeLessThan(6)
})

test('replaces a data channel that has stalled at once, but only once', async () => {
  const setUp = ({ sender, receiver }) => (sender.direct.kind = receiver.direct.kind = 'webrtc')
  const stall = (end) => (end.muted = end.other.muted = true)
  const once = await transfer({ setUp, onDirect: (_scene, end) => stall(end) })
  expect(once.shown).toEqual([...FELL_BACK.slice(0, 2), ...MOVED])
  expect(once.ms).toBeLessThan(10_000)

  const always = await transfer({ setUp, onEachDirect: stall })
  expect(always.lines.trials.filter(({ side }) => side === 'receiver').length).toBeLessThan(4)
})

test('shows a loss when there is no path to fall back to', async () => {
  const onDirect = ({ receiver }) => {
    receiver.leave(true)
    setTimeout(() => receiver.setStatus({ state: 'online', kind: 'local' }), 20_000)
  }
  expect((await transfer({ onDirect })).shown).toContain('reconnecting')
})

test('does not take a stream that pauses for a path that has stalled', async () => {
  async function* pieces() {
    for (let at = 0; at < FILE.length; at += MIB) {
      yield FILE.slice(at, at + MIB)
      await after(30_000)
    }
  }
  expect((await transfer({ source: streamSource('stream', pieces()) })).shown).toEqual(MOVED)
})

test('a receiver that is stuck in a write when a path is ready can still cancel', async () => {
  const wires = new Wires(1, FAST)
  const lines = new DirectLines(wires, { latencyMs: 20, bytesPerMs: FAST }, { eager: true })
  const [sender, receiver] = [wires.join('sender'), wires.join('receiver')]
  let last
  const ended = await inVirtualTime(async () => {
    const share = await openShare(sender, sourceOf({ file: FILE }), {})
    await after(100)
    const cancel = new AbortController()
    const sink = Object.assign(new Disk().sink(), {
      write: () => (after(5000).then(() => cancel.abort()), new Promise<void>(() => {})),
    })
    await receiveShare(receiver, parseInvite(share.status.fragment) as any, {
      decide: async () => ({ chosen: [0], sink }),
      signal: cancel.signal,
    })
    last = await share.closed
  }, 600_000)
  expect(lines.trials.map(({ side }) => side)).toContain('receiver')
  expect([ended, last?.error?.code]).toEqual([true, 'peer-cancelled'])
})
