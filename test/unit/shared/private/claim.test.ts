import { describe, expect, it } from 'vitest'
import { Disk, never, noise, startReceive, startShare, until } from './fixtures.ts'
import { acceptAt, approveNext, claimWith, real, scene } from './scene.ts'

describe('a token', () => {
  async function approvedMidway() {
    const sender = await scene({ file: real }, { approve: true })
    const disk = Object.assign(new Disk(), { beforeWrite: never })
    const receiver = startReceive(sender.dht, sender.link, { disk })
    await approveNext(sender.share)
    await until(() => receiver.status.state === 'transferring')
    return { ...sender, claim: sender.claims[0] }
  }

  it.each([
    ['with its signature from another connection', (claim) => claim, 'peer-failed'],
    ['with no signature', (claim) => ({ ...claim, holder: undefined }), 'share-taken'],
  ])('is of no use to another who shows it %s', async (_, reuse, code) => {
    const { dht, link, share, claim } = await approvedMidway()
    const thief = await claimWith(dht, link, reuse(claim))
    await expect(thief.expect('wait', 'offer')).rejects.toMatchObject({ code })
    await (await claimWith(dht, link, reuse({ ...claim, finished: true }))).close()
    expect(share.status.transfers).toMatchObject([{ state: 'transferring' }])
  })

  it('that was never signed for keeps a place, but not an approval', async () => {
    const { dht, link, share } = await scene({ file: real }, { approve: true })
    const claim = { type: 'claim', token: noise(16), finished: false }
    async function come() {
      const channel = await claimWith(dht, link, claim)
      await channel.expect('wait')
      await channel.send({ type: 'nonce', nonce: noise(32) })
      await channel.expect('nonce')
      await approveNext(share)
      await channel.expect('offer')
      await channel.send(acceptAt(0, 0))
      await channel.expect('start')
    }
    await come()
    await come()
    expect(share.status.transfers).toMatchObject([{ state: 'transferring' }])

    // Nor is it believed to have everything, when the end was never sent.
    await (await claimWith(dht, link, { ...claim, finished: true })).close()
    expect(share.status.transfers).toMatchObject([{ state: 'transferring' }])
  })

  it('that was never signed for cannot tell a later run that all has arrived', async () => {
    const first = await scene({ file: real })
    const claim = { type: 'claim', token: noise(16), finished: false }
    const channel = await claimWith(first.dht, first.link, claim)
    await channel.send(acceptAt(0, 0))
    await until(() => first.share.status.transfers[0]?.state === 'transferring')
    await first.network.close()
    const { share } = await startShare({ file: real }, { saved: first.kept.record }, first.dht)
    await (await claimWith(first.dht, first.link, { ...claim, finished: true })).close()
    expect(share.status.transfers).toMatchObject([{ state: 'reconnecting' }])
  })

  it('is never shown unsigned by one whose link names the sender', async () => {
    const { dht, link, claims } = await approvedMidway()
    expect((await startReceive(dht, link, { identity: noise(16) }).result).error.code).toBe(
      'share-taken',
    )
    expect(claims.map(({ holder }) => holder !== undefined)).toEqual([true, true])
  })

  it('stays with the connection that opened last, though an earlier one claims it late', async () => {
    const { dht, link, share } = await scene({ file: real })
    const claim = { type: 'claim', token: noise(16), finished: false }
    const early = await claimWith(dht, link, { type: 'ping' })
    const late = await claimWith(dht, link, claim)
    await until(() => share.status.transfers.length === 1)
    await early.send(claim)
    await early.expect('offer')
    await expect(early.expect('start')).rejects.toMatchObject({ code: 'connection-lost' })
    await late.send(acceptAt(0, 0))
    await late.expect('offer')
    await late.expect('start')
  })
})
