// Names each private member that gateway/dht/internals/ and shared/relay/internals.ts need, if it is gone.
import RelayedDht, { relay } from '@hyperswarm/dht-relay'
import SecretStream from '@hyperswarm/secret-stream'
import HyperDHT from 'hyperdht'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import Protomux from 'protomux'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { NoiseWrap, Persistent } from '../../../../../gateway/dht/internals/hyperdht.ts'
import { relayChannel } from '../../../../../shared/relay/messages.ts'
import { PINNED } from '../../../../support/pinned.ts'
import { ROOT } from '../../../../support/process.ts'

/** By the package and class that has them, as paths from an instance. */
const MEMBERS = {
  'hyperdht HyperDHT': ['_router.peerHandshake', '_relayAddressesCache.delete'],
  'hyperdht Server': ['_announcer._sleeper.resume', '_holepunches.forEach'],
  'hyperdht handshake': ['relayPaired', 'rawStream', 'puncher'],
  'hyperdht NoiseWrap': ['send', 'recv', 'final'],
  'hyperdht Persistent': ['signAnnounce', 'signUnannounce', 'verifyMutable'],
  'dht-rpc DHT': [
    ...['io.onrequest', 'io.networkInterfaces.destroy', 'io.firewalled', 'io.serverSocket'],
    ...['_nat', '_request', '_updateNetworkState', 'health.reset', 'nodes.toArray'],
  ],
  'udx-native UDXStream': ['_buffer', '_consumeData', '_handle', '_closed', 'setInteractive'],
  'protomux Protomux': ['_safeDestroy'],
  'protomux Channel': ['_localId'],
  'secret-stream SecretStream': [
    ...['_encrypt', '_decrypt', '_setup', '_write', '_drainDone'],
    ...['_outgoingPlain', '_outgoingWrapped'],
  ],
  'sodium-secretstream Push': ['state', 'next'],
  'sodium-secretstream Pull': ['state', 'next'],
  'dht-relay Node': ['_handshakes'],
  'dht-relay Handshake': ['_id'],
  'dht-relay Server': ['_alias'],
  'dht-relay NodeProxy': ['_handshakes', '_signatures'],
  'dht-relay HandshakeProxy': ['_id', '_onNoiseReply'],
}

const read = (file) => readFileSync(join(ROOT, file), 'utf8')
let instances
let close

beforeAll(async () => {
  const dht = new HyperDHT({ bootstrap: [], host: '127.0.0.1' })
  const raw = dht.createRawStream()
  const server = await dht.createServer().listen()
  // A handshake is listed before its message is read.
  void server._onpeerhandshake({ noise: Buffer.alloc(1) }, { from: {} })
  const [near, far] = [new SecretStream(true), new SecretStream(false)]
  near.rawStream.pipe(far.rawStream).pipe(near.rawStream)
  await Promise.all([near.opened, far.opened])

  const mux = Protomux.from(near)
  const node = new RelayedDht(mux, { custodial: false })
  let dialled
  const handshake = new Promise((resolve) => (dialled = resolve))
  const connect = (remote, { keyPair, createHandshake }) => {
    dialled(createHandshake(keyPair, remote))
    return new SecretStream(true, null, { autoStart: false })
  }
  const proxy = await relay({ connect }, Protomux.from(far))
  node.connect(HyperDHT.keyPair().publicKey).on('error', () => {})
  await (await handshake).send({ error: 0, firewall: 0 })

  instances = {
    'hyperdht HyperDHT': dht,
    'hyperdht Server': server,
    'hyperdht handshake': server._holepunches[0],
    'hyperdht NoiseWrap': NoiseWrap.prototype,
    'hyperdht Persistent': Persistent,
    'dht-rpc DHT': dht,
    'udx-native UDXStream': raw,
    'protomux Protomux': mux,
    'protomux Channel': relayChannel(mux),
    'secret-stream SecretStream': near,
    'sodium-secretstream Push': near._encrypt,
    'sodium-secretstream Pull': near._decrypt,
    'dht-relay Node': node,
    'dht-relay Handshake': [...node._handshakes.values()][0],
    'dht-relay Server': node.createServer(),
    'dht-relay NodeProxy': proxy,
    'dht-relay HandshakeProxy': await handshake,
  }
  close = () => {
    for (const stream of [raw, near, far]) stream.on('error', () => {}).destroy()
    return dht.destroy()
  }
})
afterAll(() => close())

test.for(Object.entries(MEMBERS))('%s has the members that are used', ([owner, paths]) => {
  const has = (object, [name, ...rest]) =>
    name in Object(object) && (rest.length === 0 || has(object[name], rest))
  expect(paths.filter((path) => !has(instances[owner], path.split('.')))).toEqual([])
})

test('every private member in the source is checked here', () => {
  const folder = 'gateway/dht/internals'
  const files = readdirSync(join(ROOT, folder)).map((name) => `${folder}/${name}`)
  const source = [...files, 'shared/relay/internals.ts'].map(read).join()
  const checked = Object.values(MEMBERS).flatMap((paths) => paths.join('.').split('.'))
  expect(source.match(/\b_[a-z]\w+/gi)!.filter((name) => !checked.includes(name))).toEqual([])
})

test.for(PINNED)('%s is pinned, and every package uses that one copy', (name) => {
  const copies = Object.entries<any>(JSON.parse(read('package-lock.json')).packages)
    .filter(([folder]) => folder.endsWith(`node_modules/${name}`))
    .map(([, { version }]) => version)
  expect(copies).toEqual([JSON.parse(read('package.json')).dependencies[name]])
})
