import HyperDHT from 'hyperdht'
import { equal, ok } from 'node:assert/strict'
import { createHash, randomBytes } from 'node:crypto'
import { ignore } from '../../shared/async.ts'
import { keyPair } from '../../shared/keys.ts'
import type { Network } from '../../shared/network.ts'
import { connectPair, readAll } from './relay.ts'
import { rudeClient } from './relay-clients.ts'

/** Handshake payloads with no address in them, so that the gateway is never sent anywhere. */
const PAYLOADS = [[], [1], [1, 0, 0, 0], [1, 8, 0, 1, 1, 0, 5, 0], [1, 255], [2, 0, 0]]
const STEPS = 40

function generator(seed: number) {
  let counter = 0
  const bytes = (length: number) =>
    createHash('shake128', { outputLength: length }).update(`${seed}:${counter++}`).digest()
  const below = (limit: number) => bytes(4).readUInt32LE() % limit
  return { bytes, below, pick: <T>(items: T[]) => items[below(items.length)] }
}

/**
 * One hostile socket, decided by `seed`. Real requests give it state, which it then attacks with
 * well-formed messages in any order, and last with noise. Resolves to why the socket closed.
 */
async function fuzzSocket(url: string, seed: number, victims: Uint8Array[]) {
  const { bytes, below, pick } = generator(seed)
  const { ws, closed, dht, relay, control } = await rudeClient(url)
  const keyPairs = [0, 1].map((n) => (HyperDHT as any).keyPair(Buffer.alloc(32, (seed % 4) + n)))
  const keys = [
    ...victims,
    ...keyPairs.map(({ publicKey }) => publicKey),
    Buffer.alloc(32, seed % 8),
  ]
  const ids = [0, 1, 2 ** 32 - 1]
  const learn = (value: any) =>
    ids.push(...[value?.id, value?.alias, value?.handshakeId].filter(Number.isInteger))
  for (const message of Object.values<any>(relay)) {
    const { onmessage, send } = message
    message.onmessage = (value: unknown) => (learn(value), below(8) > 0 && onmessage(value))
    message.send = (value: unknown) => (learn(value), send(value))
  }

  const use = (stream: any) =>
    stream
      .on('error', () => {})
      .resume()
      .write(bytes(below(5000)))
  const requests = [
    () => dht.createServer(use).listen(pick(keyPairs)),
    () => use(dht.connect(pick(keys.slice(0, -1)))),
    () => dht.lookup(pick(keys)).resume(),
    () => dht.announce(pick(keys), pick(keyPairs)).resume(),
    () => dht.unannounce(pick(keys), pick(keyPairs)),
  ]
  const messages = [...Object.values<any>(relay).slice(1), ...control.channel.messages]
  const wellFormed = () => {
    const message = pick(messages)
    const id = () => (below(2) ? pick(ids.slice(-6)) : pick(ids))
    const record = { publicKey: pick(keys), seq: below(9), value: bytes(9), signature: bytes(64) }
    message.send({
      ...Object.fromEntries(
        'id alias remoteAlias serverAlias remoteStreamAlias handshakeId signee stream frameBytes'
          .split(' ')
          .map((name) => [name, id()]),
      ),
      ...Object.fromEntries(
        'publicKey remotePublicKey topic token peerId remoteId holepunchSecret key'
          .split(' ')
          .map((name) => [name, pick(keys)]),
      ),
      ...{ paired: !below(2), isInitiator: !below(2), complete: !below(2), ok: !below(2) },
      ...{ host: '0.0.0.0', port: 0, relayAddresses: [], kind: 'local', record, records: [record] },
      keys: [pick(keys)],
      noise: bytes(pick([0, 100, 3000])),
      payload: Buffer.from(pick(PAYLOADS)),
      signature: bytes(pick([1, 64])),
      data: message === relay.data ? [bytes(below(3)), bytes(below(70_000))] : bytes(9),
      bytes: pick([0, 1, 2 ** 53 - 1]),
      error: pick(['', 'limit-spool', '__proto__']),
    })
  }
  const noise = () => {
    const channel = pick([[], [0], [0, below(4)], [1, below(8)], [2, below(27)], [255]])
    ws.send(Buffer.concat([Buffer.from(channel), bytes(below(pick([4, 100])))]))
  }

  for (let step = 0; step < STEPS && ws.readyState === ws.OPEN; step++) {
    if (step < 4 || below(4) === 0) void pick(requests)()
    else if (seed % 2 === 0 && step > STEPS / 2) noise()
    else wellFormed()
    if (below(3) === 0) {
      ws.ping()
      await Promise.race([closed, new Promise((resolve) => ws.once('pong', resolve))])
    }
  }
  if (below(2)) ws.close(1000)
  else ws.terminate()
  return closed
}

/**
 * Fuzzes with each seed, a few at a time, while checked data flows between two healthy clients, one
 * of which also listens where the fuzz can reach it. Resolves to a count of each way of closing.
 */
export async function fuzzBesideTransfer(url: string, seeds: number[], a: Network, b: Network) {
  const keys = keyPair()
  const lease = await a.listen(keys, (stranger) => {
    void readAll(stranger)
      .then(ignore, ignore)
      .finally(() => stranger.destroy())
  })
  const [reader, writer] = await connectPair(a, b)
  const [queue, outcomes] = [[...seeds], new Map<unknown, number>()]
  const block = randomBytes(64 * 1024)
  const fuzz = async () => {
    for (let seed; (seed = queue.shift()) !== undefined;) {
      const [outcome] = await Promise.all([
        fuzzSocket(url, seed, [keys.publicKey]),
        writer.write(block),
      ])
      outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1)
    }
  }
  const check = async () => {
    let blocks = 0
    for (let message; (message = await reader.read()); blocks++) ok(block.equals(message))
    equal(blocks, seeds.length)
  }
  await Promise.all([check(), Promise.all([fuzz(), fuzz(), fuzz()]).then(() => writer.end())])
  await Promise.all([reader.end(), lease.close()])
  return outcomes
}
