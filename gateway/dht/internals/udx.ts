import type { UdxStream } from 'hyperdht'
import { EMPTY } from '../../../shared/bytes.ts'
import { KIB } from '../../../shared/limits.ts'
import type { Framer } from '../../../shared/relay/frames.ts'

/** UDX drops a packet that does not fit in its buffer, and none is over 2 KiB. */
const MIN_VACANCY = 8 * KIB

/**
 * Reads a UDX stream for a framer, at a fraction of the cost of its `data` events. UDX is given the
 * rest of each long frame to fill by itself, and reports when less than two packets of it are left.
 * Only the packets around a frame's ends reach `onPacket`, which must pass them to the framer.
 */
export function readFrames(
  raw: UdxStream,
  framer: Framer,
  onPacket: (packet: Uint8Array) => void,
): void {
  for (let early = raw.read(); early; early = raw.read()) onPacket(early as Uint8Array)

  /** UDX's own buffer, while it is filling a frame. */
  let setAside: Uint8Array | null = null
  const consume = raw._consumeData.bind(raw)
  raw._consumeData = (length) => {
    if (!setAside) return consume(length)
    framer.filled(length)
    raw._buffer = setAside
    setAside = null
    return EMPTY
  }

  const push = raw.push.bind(raw)
  raw.push = (packet) => {
    if (packet === null) return push(null)
    if (raw.destroying) return true
    onPacket(packet as Uint8Array)
    const { vacancy } = framer
    if (vacancy.length >= MIN_VACANCY) {
      setAside = raw._buffer
      raw._buffer = vacancy
    }
    reportEachPacket(raw, setAside === null)
    return true
  }
  raw.resume()
}

/** udx-native 1.22 has its check the wrong way round, and changes the mode only of a closed stream. */
function reportEachPacket(raw: UdxStream, each: boolean): void {
  raw.setInteractive.call({ _closed: true, _handle: raw._handle }, each)
}
