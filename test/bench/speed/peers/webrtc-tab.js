/** One reliable, ordered data channel, kept full. It has no ICE server, and uses loopback alone. */

const MESSAGE = 64 * 1024
const HIGH_WATER = 4 * 2 ** 20

const connection = new RTCPeerConnection()
const channel = connection.createDataChannel('data', { negotiated: true, id: 0 })
channel.binaryType = 'arraybuffer'
channel.bufferedAmountLowThreshold = HIGH_WATER / 2

const next = (target, event) =>
  new Promise((resolve) => target.addEventListener(event, resolve, { once: true }))
const opened = next(channel, 'open')

async function describe() {
  await connection.setLocalDescription()
  const onLoopback = (line) => / udp \d+ 127\.0\.0\.1 /.test(line)
  while (!onLoopback(connection.localDescription.sdp)) await next(connection, 'icecandidate')
  const { type, sdp } = connection.localDescription
  const lines = sdp
    .split('\r\n')
    .filter((line) => !line.startsWith('a=candidate') || onLoopback(line))
  return { type, sdp: lines.join('\r\n') }
}

export function offer(bytes) {
  const block = new Uint8Array(MESSAGE).map(() => Math.random() * 256)
  channel.onmessage = async () => {
    for (let left = bytes; left > 0; left -= MESSAGE) {
      if (channel.bufferedAmount > HIGH_WATER) await next(channel, 'bufferedamountlow')
      channel.send(block.subarray(0, Math.min(left, MESSAGE)))
    }
  }
  return describe()
}

export const accept = (description) => connection.setRemoteDescription(description)
export const answer = (description) => accept(description).then(describe)

export async function receive(bytes) {
  await opened
  const start = performance.now()
  channel.send('go')
  await new Promise((resolve) => {
    channel.onmessage = ({ data }) => (bytes -= data.byteLength) === 0 && resolve()
  })
  return (performance.now() - start) / 1000
}
