import { expect, test } from 'vitest'
import { deferred } from '../../../../shared/async.ts'
import { FerryError } from '../../../../shared/errors.ts'
import {
  ASKING,
  Deliveries,
  receiveDelivered,
  UNWANTED_BURST,
} from '../../../../shared/inbox/deliveries.ts'
import { parseInvite } from '../../../../shared/invite/invite.ts'
import { textSource } from '../../../../shared/transfer/sources.ts'
import { openShare } from '../../../../shared/private/share.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { never } from '../private/fixtures.ts'
import { asker, endOf, madeUp, pass, ring, send, until, useVirtualTime } from './scene.ts'

useVirtualTime()

const many = <T>(count: number, make: (n: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, n) => make(n)))

/** A share with no courier, and the errand that hands its invite over. */
async function byHand(dht, text) {
  const share = await openShare(dht.join(), textSource(text), { attended: true })
  const { secret, sender } = parseInvite(share.status.fragment) as any
  await until(() => share.status.state === 'open')
  return { share, errand: { type: 'deliver', secret, sender } }
}

test('only a few offers await an answer; the others are told, and all get their turn', async () => {
  const back = deferred<boolean>()
  const { dht, address, seen } = await asker({ answer: () => back.promise })
  const shares = await many(UNWANTED_BURST + 2, (n) => send(dht, address, `guest ${n}`))
  await pass(1000)
  expect(seen.questions).toBe(ASKING.unanswered)
  const told = shares.filter(({ status }) => status.awaiting?.code === 'inbox-busy')
  expect(told).toHaveLength(shares.length - ASKING.unanswered)
  const began = Date.now()
  back.resolve(true)
  for (const share of shares) expect(await endOf(share)).toBe('done')
  expect(new Set(seen.texts).size).toBe(shares.length)
  // Offers that are accepted do not count towards the pace.
  expect(Date.now() - began).toBeLessThan(ASKING.paceMs)
})

test('after a burst of declined offers, questions come only at a slow pace', async () => {
  const { dht, address, seen } = await asker({ answer: async () => false })
  for (let n = 0; n < UNWANTED_BURST; n++) {
    expect(await endOf(await send(dht, address, 'spam'))).toBe('declined')
  }
  await many(2, () => send(dht, address, 'spam'))
  await pass(ASKING.paceMs / 2)
  expect(seen.questions).toBe(UNWANTED_BURST)
  await pass(ASKING.paceMs)
  expect(seen.questions).toBe(UNWANTED_BURST + 1)
})

test('invites that lead nowhere ask nothing, and free their places', async () => {
  const { dht, address, seen } = await asker()
  const answers = await many(7, () => ring(dht, address, madeUp()))
  expect(answers.filter(({ busy }) => !busy)).toHaveLength(ASKING.unanswered)
  expect(await endOf(await send(dht, address, 'real'))).toBe('done')
  expect(seen.questions).toBe(1)
})

test('one invite is one question, however often it is delivered or its files change', async () => {
  const { dht, address, seen } = await asker({ answer: never })
  const { share, errand } = await byHand(dht, 'first')
  await many(3, () => ring(dht, address, errand))
  await until(() => seen.questions)
  expect(share.setSource(textSource('and another'))).toBe(true)
  await until(() => seen.ends.length)
  expect(await ring(dht, address, errand)).toBe('source-changed')
  expect(seen).toMatchObject({ questions: 1, ends: ['source-changed'] })
  share.close()
})

test.each(['declined', 'inbox-full'] as const)('%s is final for an invite', async (code) => {
  const { dht, address, seen } = await asker({ answer: () => Promise.reject(new FerryError(code)) })
  const { share, errand } = await byHand(dht, 'unwanted')
  await ring(dht, address, errand)
  await until(() => seen.ends.length)
  expect([await ring(dht, address, errand), seen.questions]).toEqual([code, 1])
  share.close()
})

test('an invite that was served is taken up again only once it cannot be a late call', async () => {
  const { dht, address, seen } = await asker()
  const { errand } = await byHand(dht, 'once')
  await ring(dht, address, errand)
  await until(() => seen.ends.length)
  await ring(dht, address, errand)
  expect(seen.callers).toHaveLength(1)
  await pass(31_000)
  await ring(dht, address, errand)
  expect(seen.callers).toHaveLength(2)
})

test('a question whose sender has vanished is dropped', async () => {
  const { dht, address, seen } = await asker({ answer: never })
  const network = dht.join()
  await send({ join: () => network } as any, address, 'gone')
  await until(() => seen.questions)
  await network.close()
  await pass(125_000)
  expect(seen.ends).toEqual(['sender-left'])
})

test('an invite that is left to another tab does not slow the inbox down', async () => {
  const deliveries = new Deliveries(new MemoryDht().join(), ASKING, async () => {})
  const answers = []
  const channel = { send: async ({ busy }) => void answers.push(busy) }
  const errand = madeUp()
  for (let n = 0; n <= UNWANTED_BURST; n++) {
    await deliveries.deliver(errand as any, channel as any, '')
    await pass(0)
  }
  expect(answers).toEqual(Array(UNWANTED_BURST + 1).fill(false))
})

test('a delivery that is taken up after a reload is not sought for ever', async () => {
  const { secret, sender } = madeUp()
  const invite = { kind: 'link', secret, sender } as const
  const last = receiveDelivered(new MemoryDht().join(), invite, { patient: true, decide: never })
  await pass(125_000)
  expect((await last).error.code).toBe('sender-left')
})
