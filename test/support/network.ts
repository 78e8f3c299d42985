import { startNode } from '../../gateway/dht/join.ts'

/** A DHT of its own on loopback. `bootstrap` is its `host:port`. */
export async function startTestnet() {
  const node = await startNode({ host: '127.0.0.1' })
  return { bootstrap: node.address, close: () => node.close() }
}
