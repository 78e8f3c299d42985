/** Starts a keeper on a DHT node that is already joined: a gateway's, or one of its own. */
import type { StartKeeper } from '../dht/resident.ts'
import { residentNetwork } from '../dht/direct-network.ts'
import { Keeper } from './keeper.ts'
import { KeeperMetrics } from './metrics.ts'
import { openShelf } from './shelves/open.ts'

export const startKeeper: StartKeeper = async (address, settings, surroundings) => {
  const { joined, spoolDirectory, registry, log } = surroundings
  const { shelf, keys } = await openShelf(address, process.env)
  const network = residentNetwork(joined, spoolDirectory)
  const metrics = new KeeperMetrics(registry)
  const keeper = new Keeper({
    ...{ network, shelf, keys, settings, isPublic: joined.kind === 'public' },
    announce: (topic) => network.announceOnce(topic, keys),
    onState: (state) => metrics.state(state),
    onRefusal(reason) {
      metrics.refusal(reason)
      log.refusal(reason)
    },
    onFault(error) {
      metrics.fault()
      log.problem('keeper fault', error)
    },
  })
  metrics.follow(keeper)
  joined.onRenew(() => keeper.announcer.renew())
  return {
    key: keys.publicKey,
    ready: keeper.ready,
    doorTo: (key) => network.doorTo(key),
    async close() {
      await keeper.close()
      await network.close()
    },
  }
}
