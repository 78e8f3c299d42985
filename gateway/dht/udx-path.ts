import type { UdxStream } from 'hyperdht'
import { Bell, deferred, ignore } from '../../shared/async.ts'
import { toFerryError } from '../../shared/errors.ts'
import { Framer, MAX_FRAME, totalLength } from '../../shared/relay/frames.ts'
import type { PeerStream } from './peer-stream.ts'
import { readFrames } from './internals/udx.ts'
import { SpoolPump } from './spool-pump.ts'

/** Makes a UDX stream the path of a peer stream. Its packets are merged into whole frames. */
export function attachUdx(peerStream: PeerStream, raw: UdxStream): void {
  const framer = new Framer()
  const gone = deferred<false>()
  const emptied = new Bell()
  let congested = false
  let finished = false
  let peerEnded = false
  const outbox = new SpoolPump(peerStream.space, {
    room: () => (congested ? 0 : MAX_FRAME),
    take: (chunks) => {
      for (const chunk of chunks) congested = !raw.write(chunk)
      peerStream.sent(totalLength(chunks))
    },
    emptied: () => emptied.ring(),
    failed: (error) => peerStream.destroy(error),
  })
  const unlessGone = <T>(step: Promise<T>): Promise<T | false> => Promise.race([step, gone.promise])

  peerStream.attach({
    write: (chunks) => outbox.push(chunks),
    end: async () => {
      if (!outbox.empty) await unlessGone(emptied.wait())
      if (!(await unlessGone(raw.flush()))) return false
      // A peer that has all it expects may leave before it has acknowledged the end itself.
      await unlessGone(new Promise<void>((resolve) => raw.end().once('finish', resolve)))
      await unlessGone(raw.flush())
      finished = true
      return true
    },
    destroy: () => {
      outbox.close()
      gone.resolve(false)
      // Once both sides have ended, the stream closes by itself, after its last acknowledgement.
      if (!finished || !peerEnded) raw.destroy()
    },
  })

  raw.on('error', ignore)
  raw.on('close', () => peerStream.lost())
  raw.on('drain', () => {
    congested = false
    outbox.wake()
  })
  raw.on('end', () => {
    peerEnded = true
    if (framer.midFrame) peerStream.lost()
    else peerStream.peerEnded()
  })

  const frames: Uint8Array[] = []
  const gather = (frame: Uint8Array): number => frames.push(frame)
  readFrames(raw, framer, (packet) => {
    let fault: unknown
    try {
      framer.cut(packet, gather)
    } catch (error) {
      fault = error
    }
    if (frames.length > 0) peerStream.arrived(frames.splice(0))
    if (fault) peerStream.lost(toFerryError(fault))
  })
}
