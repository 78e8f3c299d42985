import { expect, it, vi } from 'vitest'
import { sleep } from '../../../../shared/async.ts'
import { emptyChain } from '../../../../shared/private/resume-check.ts'
import { streamSource } from '../../../../shared/transfer/sources.ts'
import { noise, startShare, until } from './fixtures.ts'
import { acceptAt, claimWith } from './scene.ts'

it.each([
  ['an offset that it has not reached', 0, 2 ** 40],
  ['an end that it has not reached', 1, 0],
])('refuses %s in a stream, and reads none of it', async (_, index, offset) => {
  let pulled = 0
  async function* pipe() {
    while (pulled++ < 100) yield noise(1000)
  }
  const { dht, link, share } = await startShare(streamSource('stdin', pipe()))
  const channel = await claimWith(dht, link, { type: 'claim', token: noise(16), finished: false })
  await channel.send(acceptAt(index, offset))
  await channel.expect('offer')
  await expect(channel.expect('start')).rejects.toMatchObject({ code: 'peer-failed' })
  await channel.close()
  expect([(await share.closed).error.code, pulled]).toEqual(['bad-peer', 0])
})

it('reads nothing to check what a receiver holds while that receiver is away', async () => {
  const read = vi.fn(async (_index, _offset, length) => new Uint8Array(length))
  const entries = [{ kind: 'file', path: ['big'], size: 2 ** 40, mtime: 1, executable: false }]
  const { dht, link, share } = await startShare({ entries, read })
  const claim = { type: 'claim', token: noise(16), finished: false }
  const channel = await claimWith(dht, link, claim)
  await channel.send({ ...acceptAt(1, 0), held: { chain: emptyChain(), restored: true } })
  await until(() => read.mock.calls.length > 0)
  channel.connection.destroy()
  await until(() => share.status.transfers[0].state === 'reconnecting')
  read.mockClear()
  await sleep(50)
  expect(read).not.toHaveBeenCalled()
  await claimWith(dht, link, claim)
  await until(() => read.mock.calls.length > 0)
})
