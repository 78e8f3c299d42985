// A peer on stock Hyperswarm that takes peeroxide's arguments. It shares no code with the product,
// so that a mistake made on both sides of ours cannot pass for compatibility.
import Hyperswarm from 'hyperswarm'
import DHT from 'hyperdht'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { parseArgs } from 'node:util'

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  strict: false,
  options: Object.fromEntries(
    ['bootstrap', 'name', 'data', 'seed', 'timeout'].map((name) => [name, { type: 'string' }]),
  ),
})
const dht = new DHT({ bootstrap: [flags.bootstrap], host: '127.0.0.1' })
const keyPair = DHT.keyPair(flags.seed ? DHT.hash(Buffer.from(flags.seed)) : randomBytes(32))
const swarm = new Hyperswarm({ dht, keyPair })
const topicOf = (text) =>
  /^[0-9a-f]{64}$/i.test(text) ? Buffer.from(text, 'hex') : DHT.hash(Buffer.from(text))

function firstConnection() {
  return new Promise((resolve) =>
    swarm.on('connection', (socket) => resolve(socket.on('error', () => {}))),
  )
}

async function send(file, typed = randomBytes(32).toString('hex')) {
  const connected = firstConnection()
  await swarm.join(topicOf(typed), { client: false }).flushed()
  console.log(topicOf(typed).toString('hex'))
  const socket = await connected
  const stdin = file === '-'
  const filename = flags.name ?? (stdin ? 'stdin' : path.basename(file))
  socket.write(
    JSON.stringify({ filename, size: stdin ? null : fs.statSync(file).size, version: 1 }),
  )
  for await (const chunk of stdin ? process.stdin : fs.createReadStream(file)) {
    if (!socket.write(chunk)) await once(socket, 'drain')
  }
  socket.resume().end()
  await once(socket, 'finish')
  await socket.flush()
}

async function recv(typed, dest = '.') {
  const connected = firstConnection()
  const discovery = swarm.join(topicOf(typed), { server: false })
  const again = setInterval(() => discovery.refresh().catch(() => {}), 2000)
  const socket = await connected
  clearInterval(again)
  const messages = []
  socket.on('data', (message) => message.length > 0 && messages.push(message))
  await once(socket, 'end')
  socket.end()

  const [header, ...chunks] = messages
  const { filename, size, version } = JSON.parse(header)
  const data = Buffer.concat(chunks)
  if (version !== 1 || filename !== path.basename(filename))
    throw new Error(`bad header: ${header}`)
  if (size !== null && size !== data.length) throw new Error(`${data.length} bytes, not ${size}`)
  if (chunks.some((chunk) => chunk.length > 65536))
    throw new Error('a message is over 65,536 bytes')
  if (dest === '-') return new Promise((resolve) => process.stdout.write(data, resolve))
  const isFolder = fs.statSync(dest, { throwIfNoEntry: false })?.isDirectory()
  fs.writeFileSync(isFolder ? path.join(dest, filename) : dest, data)
}

async function announce(typed) {
  await swarm.join(topicOf(typed), { client: false }).flushed()
  console.error(`ANNOUNCE as @${keyPair.publicKey.toString('hex')}`)
  if (flags.data !== undefined) {
    const seq = Math.floor(Date.now() / 1000)
    await dht.mutablePut(keyPair, Buffer.from(flags.data), { seq })
    console.error(`metadata: (seq=${seq})`)
  }
  await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')])
}

async function lookup(typed) {
  const relays = new Map()
  for await (const { peers } of dht.lookup(topicOf(typed))) {
    for (const { publicKey, relayAddresses } of peers) {
      const key = publicKey.toString('hex')
      const addresses = relayAddresses.map(({ host, port }) => `${host}:${port}`)
      relays.set(key, [...new Set([...(relays.get(key) ?? []), ...addresses])])
    }
  }
  for (const [public_key, relay_addresses] of relays) {
    const record = await dht.mutableGet(Buffer.from(public_key, 'hex'))
    const data = record
      ? { data_status: 'ok', data: record.value.toString(), data_encoding: 'utf8', seq: record.seq }
      : { data_status: 'none', data: null, seq: null }
    console.log(JSON.stringify({ type: 'peer', public_key, relay_addresses, ...data }))
  }
  console.log(
    JSON.stringify({
      type: 'summary',
      topic: topicOf(typed).toString('hex'),
      peers_found: relays.size,
    }),
  )
}

const [command, ...operands] = positionals.slice(positionals[0] === 'cp' ? 1 : 0)
await { send, recv, announce, lookup }[command](...operands)
await swarm.destroy()
process.exit(0)
