/** Noise IK and SecretStream, as on the DHT, over a plain stream of bytes. */
import SecretStream from '@hyperswarm/secret-stream'
import { Duplex } from 'streamx'
import { abortable, ignore } from '../async.ts'
import { equal } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { MAX_WINDOW } from '../limits.ts'
import type { Connection, Trial } from '../network.ts'
import type { Free } from '../relay/buffer-tally.ts'
import { type Opener, SecretConnection } from '../relay/connection.ts'
import { totalLength } from '../relay/frames.ts'
import { encryptInScratchSpace } from '../relay/scratch.ts'

/** A wire is never paused, since an honest peer runs no more than a window ahead. */
const MAX_UNREAD = 2 * MAX_WINDOW

export interface WireReader {
  /** Whole SecretStream frames, which the reader then owns. */
  receive(frames: Uint8Array[]): void
  peerEnded(): void
  lost(): void
}

/** Carries ciphertext, in order. */
export interface Wire {
  /** Nothing is read before this. */
  start(reader: WireReader): void
  /** Resolves once the frame has been copied, and there is room for another. One at a time. */
  write(frame: Uint8Array): Promise<void>
  /** Resolves once all that was written is on its way. */
  end(): Promise<void>
  destroy(): void
}

/** Faster ways with the cipher and with memory, as a network has them. */
export interface Tuning {
  free?: Free
  offload?: (secret: SecretStream) => Opener | undefined
}

/** Gives the trial a connection if the peer proves its key, and else destroys the wire. Never rejects. */
export async function secureWire(wire: Wire, trial: Trial, tuning: Tuning): Promise<void> {
  try {
    const { key } = await abortable(trial.peer, trial.signal)
    const connection = await abortable(handshake(wire, trial, key, tuning), trial.signal)
    trial.onConnection(connection)
  } catch {
    wire.destroy()
  }
}

async function handshake(
  wire: Wire,
  { side, keys, signal }: Trial,
  peerKey: Uint8Array,
  { free, offload }: Tuning,
): Promise<Connection> {
  let connection: SecretConnection | undefined = undefined
  /** What follows the handshake's one frame, until there is a connection to take it. */
  let early: Uint8Array[] | undefined
  let unread = 0

  const below = new Duplex({
    write: (data, done) => {
      const frame = data as Uint8Array
      const { length } = frame
      wire.write(frame).then(() => {
        connection?.credit(length)
        done(null)
      }, done)
    },
    final: (done) => {
      wire.end().then(
        () => connection?.delivered(true),
        () => connection?.delivered(false),
      )
      done(null)
    },
    destroy: (done) => {
      wire.destroy()
      done(null)
    },
  })
  const initiator = side === 'receiver'
  const secret = new SecretStream(initiator, below, {
    pattern: 'IK',
    keyPair: keys,
    ...(initiator && { remotePublicKey: peerKey }),
  }).on('error', ignore)
  const lost = (): void => {
    if (connection) connection.close(new FerryError('connection-lost'))
    else secret.destroy()
  }
  secret.on('close', lost)
  wire.start({
    receive(frames) {
      unread += totalLength(frames)
      if (unread > MAX_UNREAD) return lost()
      if (connection) return connection.receive(frames)
      for (const frame of frames) {
        if (early) early.push(frame)
        else {
          early = []
          below.push(frame)
        }
      }
    },
    peerEnded: () => (connection ? connection.peerEnded() : lost()),
    lost,
  })

  if (!(await secret.opened) || !equal(secret.remotePublicKey, peerKey) || signal.aborted) {
    secret.destroy()
    throw new FerryError('peer-unreachable')
  }
  encryptInScratchSpace(secret)
  connection = new SecretConnection(secret, (bytes) => (unread -= bytes), free, offload?.(secret))
  connection.receive(early ?? [])
  return connection
}
