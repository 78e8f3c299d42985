import { describe, expect, it, vi } from 'vitest'
import { ignore } from '../../../../shared/async.ts'
import { toHex } from '../../../../shared/bytes.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { MIB } from '../../../../shared/limits.ts'
import { admit } from '../../../../shared/private/auth.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { topicOf } from '../../../../shared/private/derive.ts'
import { shareFormat } from '../../../../shared/private/records.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { at, crashAt, Disk, never, noise, startReceive, startShare, until } from './fixtures.ts'
import { approveNext, forged, INVITES, pose, real, scene, unnamed } from './scene.ts'

describe('someone who holds the invite and poses as its sender', () => {
  it('is passed over while the sender sleeps', async () => {
    const sender = await scene({ real })
    sender.sleep()
    const poser = await pose(sender, { forged })
    const early = startReceive(sender.dht, sender.link, { findTimeoutMs: 300 })
    expect((await early.result).state).toBe('failed')
    expect([early.offer, poser.share.status.transfers]).toEqual([null, []])

    const late = startReceive(sender.dht, sender.link)
    sender.wake()
    expect((await late.result).state).toBe('done')
    expect(late.disk.holds(0, real)).toBe(true)
  })

  it.each(Object.keys(INVITES))('gets nothing after a cut, from one who came by %s', async (by) => {
    const sender = await scene({ file: real }, { approve: true })
    const disk = at(new Disk(), MIB, sender.sleep)
    const receiver = startReceive(sender.dht, INVITES[by](sender), { disk })
    await approveNext(sender.share)
    await until(() => receiver.status.state === 'reconnecting')
    const poser = await pose(sender, { file: forged })
    const lookups = vi.spyOn(receiver.network, 'lookup')
    await until(() => lookups.mock.calls.length >= 2 || receiver.status.state === 'done')
    sender.wake()
    expect((await receiver.result).state).toBe('done')
    expect(disk.holds(0, real)).toBe(true)
    expect(poser.share.status.transfers).toEqual([])
  })

  it.each(
    Object.keys(INVITES).flatMap((by) => [
      [by, 'file'],
      [by, 'another name'],
    ]),
  )('is not believed by a later run that has a partial (%s, offering %s)', async (by, name) => {
    const sender = await scene({ file: real })
    const disk = await crashAt(sender.dht, INVITES[by](sender), 5 * MIB)
    sender.sleep()
    const poser = await pose(sender, { [name]: forged })
    const again = (findTimeoutMs?) =>
      startReceive(sender.dht, INVITES[by](sender), { disk, findTimeoutMs })
    expect((await again(300).result).state).toBe('failed')
    expect(poser.share.status.transfers).toEqual([])
    sender.wake()
    expect((await again().result).wireBytes).toBeLessThan(real.length)
    expect(disk.holds(0, real)).toBe(true)
  })

  it('is not believed by one who began by the link and goes on by the code', async () => {
    const sender = await scene({ file: real })
    const disk = await crashAt(sender.dht, sender.link, 5 * MIB)
    sender.sleep()
    await pose(sender, { file: forged })
    sender.claims.length = 0
    const second = startReceive(sender.dht, sender.code, { disk, findTimeoutMs: 300 })
    expect((await second.result).state).toBe('failed')
    expect([second.offer, sender.claims]).toEqual([null, []])
  })

  it('is not believed by a run that is given the memo of an earlier one', async () => {
    const sender = await scene({ file: real })
    let memo
    const onMemo = (next) => (memo = next)
    const first = startReceive(sender.dht, sender.code, { choose: never, onMemo })
    await until(() => first.offer)
    await first.network.close()
    sender.sleep()
    await pose(sender, { file: forged })
    const second = startReceive(sender.dht, sender.code, { memo, findTimeoutMs: 300 })
    expect((await second.result).state).toBe('failed')
    expect(second.offer).toBeNull()
  })

  it('is shown another token than the sender is, by the same receiver', async () => {
    const sender = await scene({ file: real })
    const options = { identity: noise(16), choose: never }
    sender.sleep()
    const poser = await pose(sender, { file: forged })
    const fooled = startReceive(sender.dht, unnamed(sender.link), options)
    await until(() => fooled.offer)
    await Promise.all([fooled.network.close(), poser.network.close()])
    sender.wake()
    const second = startReceive(sender.dht, unnamed(sender.link), options)
    await until(() => second.offer)
    expect(new Set(sender.claims.map(({ token }) => toHex(token))).size).toBe(2)
  })

  it('does not displace the sender who proves a code, by having left a partial', async () => {
    const sender = await scene({ file: real })
    const record = {
      ...shareFormat.decode(sender.kept.record),
      words: ['zoo', 'zoo', 'zoo', 'zoo'],
    }
    const poser = await pose(
      { ...sender, kept: { record: shareFormat.encode(record) } },
      { forged },
    )
    const { partials } = await crashAt(sender.dht, poser.code, MIB)
    const receiver = startReceive(sender.dht, sender.code, { partials, findTimeoutMs: 1000 })
    expect((await receiver.result).error.code).toBe('other-sender')
    expect(receiver.offer).toBeNull()
  })
})

describe('a code', () => {
  it('is proved three times in all, however often a receive starts again by itself', async () => {
    const dht = new MemoryDht()
    const code = { kind: 'code', words: ['apple', 'boat', 'cat', 'dog'] }
    const [network, keys] = [dht.join(), keyPair()]
    let proofs = 0
    await network.announce(topicOf(code), keys)
    await network.listen(keys, (connection) => {
      const credentials = { secret: noise(16), words: ['a', 'b', 'c', 'd'], offerId: noise(16) }
      const guard = { isClosed: () => false, fail: () => (proofs++, connection.destroy()) }
      admit(new Channel(connection), credentials, guard).catch(ignore)
    })
    let memo
    const codes = []
    for (let run = 0; run < 5; run++) {
      const options = { memo, onMemo: (next) => (memo = next), findTimeoutMs: 300 }
      codes.push((await startReceive(dht, code, options).result).error.code)
    }
    expect(proofs).toBe(3)
    expect(codes.slice(3)).toEqual(['code-spent', 'code-spent'])
  })

  it('loses no attempt to a sender who knows it', async () => {
    const { dht, code } = await startShare({ a: noise(1) })
    let memo = { guesses: 2 }
    await startReceive(dht, code, { memo, onMemo: (next) => (memo = next) }).result
    expect(memo).toEqual({ guesses: 2, sender: expect.any(String) })
  })
})
