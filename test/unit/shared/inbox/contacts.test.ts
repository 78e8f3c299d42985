import { expect, test } from 'vitest'
import { randomBytes, toHex } from '../../../../shared/bytes.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { Contacts, type Pairing } from '../../../../shared/inbox/contacts.ts'
import { addressOfDevice, MAX_DEVICES } from '../../../../shared/inbox/device.ts'
import { parseInvite } from '../../../../shared/invite/invite.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { receiveShare } from '../../../../shared/private/receive.ts'
import { openShare } from '../../../../shared/private/share.ts'
import { MemorySink } from '../../../../shared/transfer/memory-sink.ts'
import { textSource } from '../../../../shared/transfer/sources.ts'
import { pairOf } from '../../../support/devices.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { endOf, lifetime, madeUp, overhear, owner, pass, ring, send } from './scene.ts'
import { until, useVirtualTime } from './scene.ts'

useVirtualTime()

function side(dht, devices = []) {
  const network = dht.join()
  const seen = owner(network)
  const state = { devices, full: false, pairing: { agreed: false } as Pairing }
  const events = {
    devices: () => devices,
    store(device) {
      if (state.full) throw new FerryError('device-limit')
      devices.push(device)
    },
    onPairing: (_key, pairing) => (state.pairing = pairing),
  }
  const contacts = new Contacts(network, seen.deliveries, events, lifetime().signal)
  return Object.assign(state, { network, seen, contacts, key: toHex(contacts.keys.publicKey) })
}

async function met(stored = [[], []]) {
  const dht = new MemoryDht()
  const [a, b] = stored.map((devices) => side(dht, devices))
  a.contacts.add(b.key)
  b.contacts.add(a.key)
  await pass(0)
  const agree = async () => {
    void a.contacts.remember(b.key, 'a')
    void b.contacts.remember(a.key, 'b')
    await pass(5000)
  }
  return { dht, a, b, agree }
}

function expectPair(one, other) {
  expect(addressOfDevice(one).inbox).toEqual(addressOfDevice(other).caller.publicKey)
  expect(addressOfDevice(other).inbox).toEqual(addressOfDevice(one).caller.publicKey)
}

/** What each side of one transfer has learnt: the sender first. */
async function contactsAfter(senderKeys, receiverKeys) {
  const dht = new MemoryDht()
  const share = await openShare(dht.join(), textSource('hi'), { replyKeys: senderKeys })
  await until(() => share.status.state === 'open')
  const last = await receiveShare(dht.join(), parseInvite(share.status.fragment) as any, {
    replyKeys: receiverKeys,
    decide: async () => ({ chosen: [0], sink: new MemorySink(2) }),
  })
  await endOf(share)
  return [share.status.transfers[0], last].map((it) => it.contact ?? it.error?.code)
}

test('a transfer makes contacts only if both sides name a key', async () => {
  const [one, other] = [keyPair(), keyPair()]
  expect(await contactsAfter(one, other)).toEqual([other, one].map((it) => toHex(it.publicKey)))
  expect(await contactsAfter(one, undefined)).toEqual([undefined, undefined])
  expect(await contactsAfter(undefined, other)).toEqual([undefined, undefined])
})

test('a side cannot name another’s key', async () => {
  const borrowed = { ...keyPair(), publicKey: keyPair().publicKey }
  expect((await contactsAfter(keyPair(), borrowed))[0]).toBe('bad-peer')
  expect((await contactsAfter(borrowed, keyPair()))[1]).toBe('bad-peer')
})

test('contacts send back both ways, and nobody else can', async () => {
  const { dht, a, b } = await met()
  expect(await endOf(await send(dht, a.contacts.addressOf(b.key), 'question'))).toBe('done')
  expect(await endOf(await send(dht, b.contacts.addressOf(a.key), 'answer'))).toBe('done')
  expect(b.seen).toMatchObject({ texts: ['question'], callers: [a.key] })
  expect(a.seen).toMatchObject({ texts: ['answer'], callers: [b.key] })
  expect(await ring(dht, side(dht).contacts.addressOf(a.key), madeUp())).toBe('connection-lost')
})

test('a contact that was dropped stays out, though its old transfer is told of again', async () => {
  const { dht, a, b } = await met()
  a.contacts.drop(b.key)
  a.contacts.add(b.key)
  expect(await ring(dht, b.contacts.addressOf(a.key), madeUp())).toBe('connection-lost')
  a.contacts.readmit(b.key)
  expect(await ring(dht, b.contacts.addressOf(a.key), madeUp())).toMatchObject({ busy: false })
})

test('nothing is stored, and the second name stays unsaid, until both have agreed', async () => {
  const { dht, a, b } = await met()
  const heard = overhear(dht)
  const first = a.contacts.remember(b.key, ' --\x1b[2Jlaptop\u202e\n')
  await pass(30_000)
  expect(b.pairing).toEqual({ agreed: false, name: '[2Jlaptop' })
  expect([a.devices, b.devices, heard.at(-1).type]).toEqual([[], [], 'answer'])
  await Promise.all([first, b.contacts.remember(a.key, 'phone')])
  expect([a.devices, b.devices]).toMatchObject([[{ name: 'phone' }], [{ name: '[2Jlaptop' }]])
  expectPair(a.devices[0], b.devices[0])
})

test('two that agree at once store one device each', async () => {
  const { a, b, agree } = await met()
  await agree()
  expect([a.devices, b.devices]).toMatchObject([[{ id: a.pairing.device }], [{ unasked: false }]])
  expectPair(a.devices[0], b.devices[0])
})

test('two that remember each other already keep their records', async () => {
  const [mine, theirs] = pairOf()
  const { dht, a, b, agree } = await met([[pairOf()[0], mine], [theirs]])
  const heard = overhear(dht)
  await agree()
  expect(a.pairing).toMatchObject({ device: mine.id, already: true })
  expect(b.pairing).toMatchObject({ device: theirs.id, already: true })
  expect([a.devices.length, b.devices.length]).toEqual([2, 1])
  const counts = heard.flatMap(({ marks }) => marks?.length ?? [])
  expect(new Set(counts)).toEqual(new Set([MAX_DEVICES]))
})

test('if only one side still has its record, both store a new one', async () => {
  const { a, b, agree } = await met([[pairOf()[0]], []])
  await agree()
  expectPair(a.devices[1], b.devices[0])
})

test('a contact cannot pass for a device by repeating its marks', async () => {
  const [mine, theirs] = pairOf()
  const { dht, a, b } = await met([[mine], []])
  const device = side(dht, [theirs])
  const heard = overhear(dht)
  device.contacts.add(b.key)
  b.contacts.add(device.key)
  void device.contacts.remember(b.key, 'device')
  void a.contacts.remember(b.key, 'a')
  await pass(5000)
  await ring(
    dht,
    b.contacts.addressOf(a.key),
    heard.find(({ name }) => name === 'device'),
  )
  expect(a.pairing.already).toBeUndefined()
  expect(a.devices).toHaveLength(2)
})

test('after a failure to store, a second try gives keys that match', async () => {
  const { a, b, agree } = await met()
  b.full = true
  void b.contacts.remember(a.key, 'b')
  await pass(0)
  await a.contacts.remember(b.key, 'a')
  expect(b.pairing).toMatchObject({ agreed: false, problem: { code: 'device-limit' } })
  expect(a.pairing.agreed).toBe(false)
  b.full = false
  void b.contacts.remember(a.key, 'b')
  await pass(0)
  await agree()
  expectPair(a.devices.at(-1), b.devices.at(-1))
})

test('one agreement stores one device, whatever keys the other side goes on to name', async () => {
  const { dht, a, b, agree } = await met()
  await agree()
  const errand = { type: 'remember', key: randomBytes(32), name: 'more', marks: [] }
  expect(await ring(dht, b.contacts.addressOf(a.key), errand)).toMatchObject({ type: 'answer' })
  expect([a.devices.length, a.pairing]).toEqual([1, { agreed: false, name: 'more' }])
})

test('a side that has forgotten the other can pair with it again', async () => {
  const { a, b, agree } = await met()
  await agree()
  a.devices.pop()
  a.contacts.drop(b.key)
  a.contacts.readmit(b.key)
  await agree()
  expect([a.devices, b.pairing]).toEqual([[], { agreed: false, name: 'a' }])
  await agree()
  expectPair(a.devices[0], b.devices[1])
})
