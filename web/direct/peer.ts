/** The main thread's part, since a worker has no RTCPeerConnection. It sees nothing but ciphertext. */
import type { FromPeer, PeerRequest, ToPeer } from './messages.ts'

/** Every browser takes a message of this size. */
const MESSAGE_BYTES = 64 * 1024
/** The worker is asked for more when the channel holds less than this. */
const LOW_WATER = 1024 * 1024
/** A STUN server that does not answer would hold up the local addresses. */
const GATHER_MS = 2000
/** For last words to leave. */
const LINGER_MS = 1000

export function runPeer({ port, side, stun }: PeerRequest): void {
  const connection = new RTCPeerConnection({ iceServers: stun ? [{ urls: stun }] : [] })
  const channel = connection.createDataChannel('', { negotiated: true, id: 0 })
  const tell = (message: FromPeer, ...transfer: Transferable[]): void =>
    port.postMessage(message, transfer)
  let owesRoom = false

  function close(): void {
    tell('lost')
    port.close()
    connection.close()
  }

  function offerRoom(): void {
    if (!owesRoom || channel.bufferedAmount > LOW_WATER) return
    owesRoom = false
    tell('room')
  }

  async function describe(): Promise<void> {
    const gathered = new Promise((resolve) => {
      connection.onicecandidate = ({ candidate }) => candidate ?? resolve(null)
      setTimeout(resolve, GATHER_MS)
    })
    await connection.setLocalDescription()
    await gathered
    tell({ sdp: connection.localDescription!.sdp })
  }

  async function obey(message: ToPeer): Promise<void> {
    if (message === 'close') {
      channel.close()
      return void setTimeout(close, LINGER_MS)
    }
    if (message === 'end') channel.send(message)
    else if ('sdp' in message) {
      const type = side === 'sender' ? 'answer' : 'offer'
      await connection.setRemoteDescription({ type, sdp: message.sdp })
      return type === 'offer' ? describe() : undefined
    } else {
      for (let at = 0; at < message.byteLength; at += MESSAGE_BYTES) {
        channel.send(new Uint8Array(message, at, Math.min(MESSAGE_BYTES, message.byteLength - at)))
      }
    }
    owesRoom = true
    offerRoom()
  }

  channel.binaryType = 'arraybuffer'
  channel.bufferedAmountLowThreshold = LOW_WATER
  channel.onbufferedamountlow = offerRoom
  channel.onopen = () => tell('open')
  channel.onclose = close
  channel.onmessage = ({ data }: MessageEvent<ArrayBuffer | string>) =>
    typeof data === 'string' ? tell('end') : tell(data, data)
  connection.onconnectionstatechange = () => connection.connectionState === 'failed' && close()
  port.onmessage = ({ data }: MessageEvent<ToPeer>) => void obey(data).catch(close)
  if (side === 'sender') describe().catch(close)
}
