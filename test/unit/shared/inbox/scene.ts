// Inboxes and their callers on a DHT in memory, in virtual time.
import { afterEach, beforeEach, onTestFinished, vi } from 'vitest'
import { randomBytes } from '../../../../shared/bytes.ts'
import { call } from '../../../../shared/inbox/call.ts'
import { courierTo } from '../../../../shared/inbox/courier.ts'
import { ASKING, Deliveries } from '../../../../shared/inbox/deliveries.ts'
import * as requests from '../../../../shared/inbox/request.ts'
import { parseRequestLink } from '../../../../shared/invite/invite.ts'
import { decodeMessages } from '../../../../shared/private/messages.ts'
import { openShare } from '../../../../shared/private/share.ts'
import { MemorySink } from '../../../../shared/transfer/memory-sink.ts'
import { textSource } from '../../../../shared/transfer/sources.ts'
import { MemoryDht } from '../../../support/memory.ts'

export function useVirtualTime() {
  const clocks = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] as const
  beforeEach(() => void vi.useFakeTimers({ toFake: [...clocks, 'Date', 'performance'] }))
  afterEach(() => void vi.useRealTimers())
}

/** Lets all happen that needs no time. */
export async function settle() {
  for (let turn = 0; turn < 40; turn++) await new Promise((resolve) => setImmediate(resolve))
}

export async function pass(ms: number) {
  await settle()
  for (let left = ms; left > 0; left -= 500) {
    vi.advanceTimersByTime(500)
    await settle()
  }
}

/** Lets time pass until the condition holds. */
export async function until<T>(holds: () => T): Promise<T> {
  await settle()
  for (let step = 0; !holds(); step++) {
    if (step === 1000) throw new Error(`it never came to be that ${holds}`)
    await pass(500)
  }
  return holds()
}

export function lifetime() {
  const control = new AbortController()
  onTestFinished(() => control.abort())
  return control
}

/** Every message on each connection from now on, but pings. */
export function overhear(dht: MemoryDht) {
  const heard = []
  dht.tapFor = () => (frame, fromDialler) => {
    const messages = [...decodeMessages(new Uint8Array(frame))]
    heard.push(...messages.flatMap((it) => (it.type === 'ping' ? [] : { ...it, fromDialler })))
    return frame
  }
  return heard
}

/** The owner of an inbox, who takes texts. `answer` says whether to accept one. */
export function owner(network, { answer = async (..._args) => true, manner = ASKING } = {}) {
  const seen = { questions: 0, texts: [], ends: [], callers: [] }
  const { signal } = lifetime()
  const deliveries = new Deliveries(network, manner, async (delivery) => {
    const sink = new MemorySink(1000)
    seen.callers.push(delivery.caller)
    const { error } = await delivery.receive({
      signal,
      async decide(offer, ended) {
        seen.questions++
        return (await answer(offer, ended)) ? { chosen: [0], sink } : null
      },
    })
    seen.ends.push(error?.code ?? 'done')
    if (!error) seen.texts.push(sink.text(0))
  })
  return Object.assign(seen, { deliveries })
}

export async function asker(options = {}, dht = new MemoryDht(), request = requests.newRequest()) {
  const network = dht.join()
  const seen = owner(network, options)
  const open = lifetime()
  const inbox = requests.openRequest(network, () => request, seen.deliveries, open.signal)
  await inbox.ready
  const close = () => (open.abort(), inbox.closed)
  return { dht, network, request, address: addressOf(request), seen, close }
}

export const addressOf = (request) =>
  requests.addressOfLink(parseRequestLink(`#${requests.fragmentOf(request)}`))

export async function send(dht: MemoryDht, address, text: string, timeoutMs?: number) {
  const network = dht.join()
  const courier = courierTo(network, address, timeoutMs)
  const share = await openShare(network, textSource(text), { courier })
  onTestFinished(() => share.close())
  return share
}

/** `done`, or the code of the error that closed the share. */
export async function endOf(share) {
  await until(() => share.status.state === 'closed')
  return share.status.error?.code ?? 'done'
}

/** States one errand, and gives the answer or the code of the failure. */
export async function ring(dht: MemoryDht, address, errand): Promise<any> {
  try {
    const channel = await call(dht.join(), address, errand, lifetime().signal)
    return await channel.expect('answer', 'note', 'remember').finally(() => channel.close())
  } catch (error) {
    return error.code
  }
}

/** The invite of a share that does not exist. */
export const madeUp = () => ({ type: 'deliver', secret: randomBytes(16), sender: randomBytes(15) })
