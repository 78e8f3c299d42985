/** Both terminals listen and both dial, since either may be the one that can be reached. */
import { once } from 'node:events'
import { type AddressInfo, createServer } from 'node:net'
import { ignore, onAbort } from '../../../shared/async.ts'
import { concat, equal, randomBytes, utf8 } from '../../../shared/bytes.ts'
import { secureWire, type Tuning } from '../../../shared/direct/secure.ts'
import type { Trial } from '../../../shared/network.ts'
import { derive } from '../../../shared/private/derive.ts'
import { CIPHER_MIN } from '../../../shared/relay/frames.ts'
import { Bucket } from '../../../shared/token-bucket.ts'
import { freeOutput } from '../../common/aead.ts'
import { useOpenSsl } from '../../dht/openssl-cipher.ts'
import { chooseTargets, encodeAddresses, ownSubnets, sameMachine } from './addresses.ts'
import { TcpWire } from './wire.ts'

const NONCE_BYTES = 16
const TAG_BYTES = 32
/** Callers that have yet to show the trial's secret. The oldest gives way. */
const MAX_CALLERS = 16
/** For the whole process, however many peers ask. */
const dials = new Bucket(32, 60_000)

const tuning: Tuning = {
  offload: (secret) => void useOpenSsl(secret),
  free(buffer) {
    // A short frame may lie in Node's shared pool, which is at times a little over its stated size.
    const isOwn = buffer.byteLength >= Math.max(CIPHER_MIN, 2 * Buffer.poolSize)
    if (isOwn) freeOutput(new Uint8Array(buffer))
  },
}

/** Resolves with this side's addresses once it listens. */
export async function openTcp(trial: Trial): Promise<Uint8Array> {
  const { origin, signal } = trial
  signal.throwIfAborted()
  const own = ownSubnets()
  const host = sameMachine(origin, own)
  const unproven = new Set<TcpWire>()
  let secured = 0

  async function attempt(wire: TcpWire, prove: typeof asListener): Promise<void> {
    unproven.add(wire)
    const proven = await prove(wire, trial).catch(() => false)
    unproven.delete(wire)
    // The receiver takes the first that works. The sender cannot know which that is.
    const most = trial.side === 'receiver' ? 1 : MAX_CALLERS
    if (proven && secured++ < most) await secureWire(wire, trial, tuning)
    else wire.destroy()
  }

  const callers: TcpWire[] = []
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    const wire = TcpWire.accept(socket)
    const oldest = callers.push(wire) > MAX_CALLERS ? callers.shift() : undefined
    if (oldest && unproven.has(oldest)) oldest.destroy()
    void attempt(wire, asListener)
  })
  server.on('error', ignore).listen({ port: 0, host, signal })
  onAbort(signal, () => unproven.forEach((wire) => wire.destroy()))

  // All at once, and with no word of how it went, so that the peer learns nothing of what is there.
  void trial.peer.then(({ addresses }) => {
    for (const target of chooseTargets(addresses, origin, own)) {
      if (!signal.aborted && dials.take()) void attempt(TcpWire.dial(target), asDialler)
    }
  })
  // A side that may not listen can still dial.
  await once(server, 'listening', { signal }).catch(ignore)
  return encodeAddresses((server.address() as AddressInfo | null)?.port ?? 0, host ? [] : own)
}

/** The listener speaks first, so that not one byte goes to a host that is not the peer. */
async function asListener(wire: TcpWire, { secret, side }: Trial): Promise<boolean> {
  const nonce = randomBytes(NONCE_BYTES)
  await wire.write(concat(nonce, derive('directListener', secret, nonce, utf8(side))))
  return equal(await wire.read(TAG_BYTES), derive('directDialler', secret, nonce))
}

async function asDialler(wire: TcpWire, { secret, side }: Trial): Promise<boolean> {
  const greeting = await wire.read(NONCE_BYTES + TAG_BYTES)
  const nonce = greeting.subarray(0, NONCE_BYTES)
  const other = utf8(side === 'sender' ? 'receiver' : 'sender')
  const tag = derive('directListener', secret, nonce, other)
  if (!equal(greeting.subarray(NONCE_BYTES), tag)) return false
  await wire.write(derive('directDialler', secret, nonce))
  return true
}
