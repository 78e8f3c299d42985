/** The relay as it is published, on a WebSocket. */
import { relay } from '@hyperswarm/dht-relay'
import Stream from '@hyperswarm/dht-relay/ws'
import DHT from 'hyperdht'
import { WebSocketServer } from 'ws'

const dht = new DHT({ bootstrap: [process.argv[2]], host: '127.0.0.1', firewalled: false })
await dht.fullyBootstrapped()
process.on('SIGTERM', () => process.exit())

// One repair, away from the data's path: without it nobody finds a listener that keeps its own key.
const createServer = dht.createServer.bind(dht)
dht.createServer = (options) => {
  const server = createServer(options)
  const listen = server.listen.bind(server)
  const repaired = (sign) => (target, token, id, announcement, keyPair) =>
    sign(target, token, id, { peer: announcement.peer.relayAddresses }, keyPair)
  server.listen = (keyPair, { signAnnounce, signUnannounce }) =>
    listen(keyPair, {
      signAnnounce: repaired(signAnnounce),
      signUnannounce: repaired(signUnannounce),
    })
  return server
}

const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 }, () =>
  console.log(`ws://127.0.0.1:${sockets.address().port}`),
)
sockets.on('connection', (socket) => relay(dht, new Stream(false, socket)))
