import HyperDHT from 'hyperdht'
import { afterAll, afterEach, expect, vi } from 'vitest'
import { gatewayNetwork } from '../../gateway/dht/gateway-network.ts'
import { directNetwork } from '../../gateway/dht/direct-network.ts'
import { startLink } from './link.ts'
import { startTestnet } from './network.ts'
import { NOTHING_HELD, type RelaySetup, startRelay } from './relay.ts'
import { rudeClient, socketTo, stockClient } from './relay-clients.ts'

export const eventually = <T>(check: () => T) =>
  vi.waitFor(check, { timeout: 30_000, interval: 10 })
export const failure = (work: Promise<unknown>) =>
  work.then(
    () => 'no failure',
    (error) => error.code,
  )

/**
 * A DHT for one test file, and makers of things on it that are closed after each test. Every relay
 * must by then hold nothing, and have had no fault.
 */
export async function relayScene() {
  const testnet = await startTestnet()
  const { bootstrap } = testnet
  const relays: Awaited<ReturnType<typeof startRelay>>[] = []
  const endings: (() => unknown)[] = []
  const later = <T>(thing: T, end: (thing: T) => unknown) => (endings.push(() => end(thing)), thing)
  const hangUp = ({ ws }: { ws: { terminate(): void } }) => ws.terminate()

  afterEach(async () => {
    vi.useRealTimers()
    await Promise.all(endings.splice(0).map((end) => end()))
    for (const relay of relays.splice(0)) {
      await eventually(() => expect(relay.stats()).toMatchObject(NOTHING_HELD)).finally(relay.close)
      expect(relay.faults).toEqual([])
    }
  })
  afterAll(() => testnet.close())

  return {
    bootstrap,
    later,
    async relay(setup?: RelaySetup, on = bootstrap) {
      relays.push(await startRelay(on, setup))
      return relays.at(-1)!
    },
    client: ({ url }: { url: string }, token?: string) =>
      later(gatewayNetwork(url, token), (network) => network.close()),
    native: (on = bootstrap) =>
      later(directNetwork({ kind: 'private', bootstrap: [on] }), (network) => network.close()),
    /** A stock HyperDHT node. */
    dht: (on = bootstrap): any =>
      later(new HyperDHT({ bootstrap: [on], host: '127.0.0.1', port: [0, 0] }), (dht) =>
        dht.destroy({ force: true }),
      ),
    link: async ({ port }: { port: number }) =>
      later(await startLink(port), (link) => link.close()),
    socket: (...args: Parameters<typeof socketTo>) => later(socketTo(...args), hangUp),
    stock: (...args: Parameters<typeof stockClient>) => later(stockClient(...args), hangUp),
    rude: async ({ socketUrl }: { socketUrl: string }) =>
      later(await rudeClient(socketUrl), hangUp),
  }
}
