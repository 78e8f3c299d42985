// A share with those who pose as its sender or as its receivers.
import { expect } from 'vitest'
import { fromHex } from '../../../../shared/bytes.ts'
import { MIB, MIN_WINDOW } from '../../../../shared/limits.ts'
import { prove } from '../../../../shared/private/auth.ts'
import { decodeMessages } from '../../../../shared/private/messages.ts'
import { offerIdOf, offerKey } from '../../../../shared/private/offer.ts'
import { shareFormat } from '../../../../shared/private/records.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { dial, noise, sourceOf, startShare, until } from './fixtures.ts'

export const real = noise(10 * MIB)
export const forged = noise(10 * MIB, 1)
export const unnamed = ({ secret }) => ({ kind: 'link', secret })
export const INVITES = {
  'a link': ({ link }) => link,
  'a link that names nobody': ({ link }) => unnamed(link),
  'the code': ({ code }) => code,
}

/** A share, with the record that it would be taken up from, and every claim that anyone makes. */
export async function scene(files, policy = {}) {
  const dht = new MemoryDht()
  const claims = []
  dht.tapFor = () => (frame) => {
    const copy = new Uint8Array(frame)
    claims.push(...[...decodeMessages(copy)].filter(({ type }) => type === 'claim'))
    return frame
  }
  const kept = { record: null }
  const onSave = (record) => (kept.record = record ?? kept.record)
  const sender = await startShare(files, { policy, onSave }, dht)
  const sleep = () => sender.network.setStatus({ state: 'offline', error: { code: 'stalled' } })
  const wake = () => sender.network.setStatus({ state: 'online' })
  return { ...sender, kept, claims, sleep, wake }
}

/** Someone with the link and the code, who puts up files under them with a key of their own. */
export async function pose({ dht, kept }, files) {
  const { secret, words } = shareFormat.decode(kept.record)
  let own
  const draft = await startShare(files, { onSave: (record) => (own ??= record) })
  draft.share.close()
  const offerId = offerIdOf(secret, fromHex(offerKey(sourceOf(files).entries)))
  const saved = shareFormat.encode({ ...shareFormat.decode(own), secret, words, offerId })
  const poser = await startShare(files, { saved }, dht)
  expect(poser.link.secret).toEqual(secret)
  return poser
}

export async function approveNext(share) {
  const waiting = () => share.status.transfers.find(({ checkPhrase }) => checkPhrase)
  const { id, checkPhrase } = await until(waiting)
  share.approve(id, checkPhrase, true)
}

/** Authenticates by script, and sends this claim. */
export async function claimWith(dht, link, claim) {
  const channel = await dial(dht, link)
  await prove(channel, await channel.expect('hello'), link, true)
  await channel.send(claim)
  return channel
}

export const acceptAt = (index, offset) => ({
  type: 'accept',
  skipped: new Uint8Array(0),
  position: { index, offset },
  hashState: new Uint8Array(0),
  tailHash: new Uint8Array(32),
  window: MIN_WINDOW,
})
