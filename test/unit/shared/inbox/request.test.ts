import { expect, test } from 'vitest'
import { fromHex, randomBytes, toHex } from '../../../../shared/bytes.ts'
import { FerryError } from '../../../../shared/errors.ts'
import * as requests from '../../../../shared/inbox/request.ts'
import { parseInvite, parseRequestLink } from '../../../../shared/invite/invite.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { sayEnded } from '../../../../shared/private/ending.ts'
import { prove } from '../../../../shared/private/signatures.ts'
import { MAX_NOTE } from '../../../../shared/limits.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { never } from '../private/fixtures.ts'
import { addressOf, asker, endOf, lifetime, madeUp, overhear, pass, ring } from './scene.ts'
import { send, until, useVirtualTime } from './scene.ts'

useVirtualTime()

test('a holder of the link reads the note, cut to its limit, and sends', async () => {
  const { dht, address, request, seen } = await asker()
  request.note = '🙂'.repeat(600)
  const note = await requests.readNote(dht.join(), address, () => {}, lifetime().signal)
  expect(note).toBe('🙂'.repeat(MAX_NOTE))
  expect(await endOf(await send(dht, address, 'hello'))).toBe('done')
  await pass(60_000)
  expect(seen).toMatchObject({ questions: 1, texts: ['hello'], ends: ['done'] })
})

test('a sender is told that the asker is away, and goes on when it is back', async () => {
  const [dht, request] = [new MemoryDht(), requests.newRequest()]
  const share = await send(dht, addressOf(request), 'patient')
  await pass(120_000)
  expect(share.status).toMatchObject({ state: 'open', awaiting: { code: 'inbox-away' } })
  const { seen } = await asker({}, dht, request)
  expect(await endOf(share)).toBe('done')
  expect([seen.texts, share.status.awaiting]).toEqual([['patient'], undefined])
})

test('a timeout counts only while no receiver is there', async () => {
  const { dht, address } = await asker({ answer: never })
  const asked = await send(dht, address, 'a', 5000)
  const alone = await send(dht, addressOf(requests.newRequest()), 'b', 5000)
  expect(await endOf(alone)).toBe('no-answer')
  await pass(20_000)
  expect(asked.status.state).toBe('open')
})

test('an offer is delivered again to an asker that was restarted before it answered', async () => {
  const first = await asker({ answer: never })
  const share = await send(first.dht, first.address, 'again')
  await until(() => first.seen.questions)
  await first.network.close()
  const { seen } = await asker({}, first.dht, first.request)
  expect([await endOf(share), seen.texts]).toEqual(['done', ['again']])
})

test('a closed request says so, and no holder of the link can say it', async () => {
  const { dht, network, address, request, close } = await asker()
  await close()
  const forged = { secret: address.secret, seed: randomBytes(32) }
  await sayEnded(dht.join(), forged, new FerryError('cancelled'))
  const share = await send(dht, address, 'late')
  await pass(30_000)
  expect(share.status.awaiting.code).toBe('inbox-away')
  await requests.sayClosed(network, request)
  expect(await endOf(share)).toBe('inbox-closed')
})

test('a holder of the link hears nothing of another sender', async () => {
  const { dht, address, seen } = await asker({ answer: never })
  await send(dht, address, 'private')
  await until(() => seen.questions)
  const heard = overhear(dht)
  for (const errand of [{ type: 'ask' }, madeUp(), { type: 'watch' }]) {
    await ring(dht, address, errand)
  }
  expect(heard.filter(({ fromDialler }) => !fromDialler).map(({ type }) => type)).toEqual([
    'note',
    'answer',
    'abort',
  ])
  // The one topic is that of the sender's own secret: its share has no code to guess.
  expect(dht.topics.size).toBe(1)
})

test('a holder of the link who answers in the asker’s place is handed nothing', async () => {
  const dht = new MemoryDht()
  const address = addressOf(requests.newRequest())
  await dht.join().listen(address.caller, (connection) => void new Channel(connection))
  const heard = overhear(dht)
  const misled = dht.join()
  const { connect } = misled
  misled.connect = () => connect({ publicKey: address.caller.publicKey })
  const share = await send({ join: () => misled } as any, address, 'private')
  await pass(10_000)
  expect(dht.pairs.length).toBeGreaterThan(1)
  expect([heard, share.status.transfers]).toEqual([[], []])
})

test('the inbox says nothing without the secret, or to a proof from another connection', async () => {
  const { dht, address, seen } = await asker()
  const heard = overhear(dht)
  expect(await ring(dht, { ...address, caller: keyPair() }, { type: 'ask' })).toBe(
    'connection-lost',
  )
  const channel = new Channel(await dht.join().connect({ publicKey: address.inbox }))
  const caller = prove('caller', address.caller, randomBytes(64))
  await channel.send({ type: 'call', version: 1, caller }, madeUp() as any)
  await expect(channel.expect('answer')).rejects.toMatchObject({ code: 'connection-lost' })
  expect([heard.filter(({ fromDialler }) => !fromDialler), seen.callers]).toEqual([[], []])
})

test('a request link is read as people pass it on, and is no invite', () => {
  const request = requests.newRequest()
  const link = `https://ferry.example/#${requests.fragmentOf(request)}`
  const forms = [link, ` <${link}>.\r\n`, `Send it here: ${link}, please`, link.replace('-', '–')]
  for (const form of [...forms, link.toUpperCase(), link.replace('#', '%23')]) {
    const { secret, inbox, gateway } = parseRequestLink(form)
    expect([toHex(secret), gateway]).toEqual([request.secret, 'https://ferry.example/'])
    expect(inbox).toEqual(keyPair(fromHex(request.seed)).publicKey)
  }
  expect(() => parseRequestLink(link.slice(0, -1))).toThrow(/cut off/)
  expect(() => parseInvite(link)).toThrow(FerryError)
  expect(parseRequestLink(`https://ferry.example/#${'a'.repeat(26)}`)).toBeNull()
})
