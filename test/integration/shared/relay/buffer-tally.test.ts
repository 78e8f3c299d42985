import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { MIB } from '../../../../shared/limits.ts'
import { relayNetwork } from '../../../../shared/relay/network.ts'
import { relayScene } from '../../../support/relay-scene.ts'
import { Disk, noise, startReceive, startShare } from '../../../unit/shared/private/fixtures.ts'

const scene = await relayScene()
const SIZES = [3 * MIB, 0, 5, 70_000, 9 * MIB + 1, 100, 100]

/** Receives through a gateway, detaching each buffer that is freed, so that a later use shows. */
async function receive(copies: boolean) {
  const relay = await scene.relay()
  const files = Object.fromEntries(SIZES.map((size, i) => [`${i}.bin`, noise(size, i)]))
  const { link } = await startShare(files, {}, { join: () => scene.client(relay) } as any)
  let freed = 0
  const network = relayNetwork({
    gateway: relay.url,
    openSocket: (url, protocols) => new WebSocket(url, protocols),
    free: (buffer) => void (freed += structuredClone(buffer, { transfer: [buffer] }).byteLength),
  })
  scene.later(network, () => network.close())
  const disk = new Disk()
  const keeper = disk.sink()
  const write = (index, chunk) => keeper.write(index, new Uint8Array(chunk))
  const sink = copies ? { ...keeper, copies, write } : keeper
  const decide = async () => ({ chosen: [...SIZES.keys()], sink })
  const { result } = startReceive({ join: () => network }, link, { disk, decide } as any)
  expect((await result).state).toBe('done')
  expect(SIZES.map((size, i) => disk.holds(i, noise(size, i)))).not.toContain(false)
  return freed
}

test('what a sink has copied is freed', async () => {
  expect(await receive(true)).toBeGreaterThan(10 * MIB)
})

test('nothing is freed under a sink that keeps its chunks', async () => {
  expect(await receive(false)).toBe(0)
})
