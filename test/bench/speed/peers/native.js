/** HyperDHT alone. It listens and sends or, given a key, connects and receives when stdin says. */
import DHT from 'hyperdht'
import { once } from 'node:events'
import { request, sendOnRequest } from './pump.js'

const [bootstrap, bytes, key] = process.argv.slice(2)
const dht = new DHT({ bootstrap: [bootstrap], host: '127.0.0.1', firewalled: false })
// A profile is written only on a normal exit.
process.on('SIGTERM', () => process.exit())

if (key) {
  const stream = dht.connect(Buffer.from(key, 'hex'))
  await once(stream, 'open')
  console.log('connected')
  await once(process.stdin, 'data')
  console.log(`took ${await request(stream, Number(bytes))}`)
} else {
  const server = dht.createServer((stream) => sendOnRequest(stream, Number(bytes)))
  await server.listen()
  console.log(`listening ${server.publicKey.toString('hex')}`)
}
