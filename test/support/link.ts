import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'

type Way = 'up' | 'down'

export type Link = Awaited<ReturnType<typeof startLink>>

/**
 * A TCP proxy between one browser and a gateway. It counts the bytes of WebSockets, and can slow,
 * hold, cut or silence them. Other requests always pass.
 */
export async function startLink(
  gatewayPort: number,
  { record = false, bytesPerSecond = Infinity } = {},
) {
  const sockets = new Set<Socket>()
  const live = new Set<{ client: Socket; server: Socket; silent: boolean }>()
  const bytes = { up: 0, down: 0 }
  /** All that the gateway was sent, for each connection. */
  const recording: Buffer[][] = []
  let hold: { way: Way; at: number; reached(): void } | null = null
  let held: Socket[] = []
  let blocked = false
  const freeAt = { up: 0, down: 0 }

  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({ port: gatewayPort, host: '127.0.0.1', noDelay: true })
    const pair = { client, server, silent: false }
    const sent: Buffer[] = []
    if (record) recording.push(sent)
    client.on('data', (chunk) => {
      if (record) sent.push(chunk)
      if (!live.has(pair) && /^upgrade: websocket/im.test(chunk.toString('latin1'))) live.add(pair)
      if (blocked && live.has(pair)) pair.silent = true
    })
    for (const [from, to, way] of [
      [client, server, 'up'],
      [server, client, 'down'],
    ] as const) {
      sockets.add(from)
      from.on('error', () => {})
      from.on('close', () => {
        sockets.delete(from)
        if (pair.silent) return
        live.delete(pair)
        to.destroySoon()
      })
      to.on('drain', () => held.includes(from) || from.resume())
      from.on('data', (chunk) => {
        if (live.has(pair)) bytes[way] += chunk.length
        if (pair.silent) return
        if (!to.write(chunk)) from.pause()
        if (live.has(pair) && bytesPerSecond < Infinity) {
          const now = performance.now()
          freeAt[way] = Math.max(freeAt[way], now) + (1000 * chunk.length) / bytesPerSecond
          from.pause()
          setTimeout(() => from.resume(), freeAt[way] - now)
        }
        if (live.has(pair) && hold?.way === way && bytes[way] >= hold.at) {
          held.push(from.pause())
          hold.reached()
        }
      })
    }
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  const { port } = proxy.address() as AddressInfo

  function release() {
    hold = null
    for (const socket of held) socket.resume()
    held = []
  }

  return {
    port,
    url: `http://127.0.0.1:${port}/`,
    bytes,
    recording,
    /** Stops one direction once it has carried `at` bytes in all, and resolves then. */
    holdAt: (way: Way, at: number) => new Promise<void>((reached) => (hold = { way, at, reached })),
    release,
    cut() {
      for (const { client, server } of live) [client, server].forEach((end) => end.destroy())
      release()
    },
    /** The open WebSockets swallow everything from now on, and neither end sees them close. */
    silence() {
      for (const pair of live) pair.silent = true
      release()
    },
    /** While set, new WebSockets are silent too. */
    block: (on: boolean) => void (blocked = on),
    close() {
      proxy.close()
      for (const socket of sockets) socket.destroy()
    },
  }
}

/** One connection's bytes as the gateway reads them: HTTP as it is, WebSocket frames unmasked. */
export function unmask(chunks: Buffer[]): Buffer {
  const raw = Buffer.concat(chunks)
  const upgrade = raw
    .subarray(0, 1 << 20)
    .toString('latin1')
    .search(/^upgrade: websocket/im)
  if (upgrade < 0) return raw
  let at = raw.indexOf('\r\n\r\n', upgrade) + 4
  const parts = [raw.subarray(0, at)]
  while (at + 6 <= raw.length) {
    // A compressed frame would hide its content from a search.
    if (raw[at] & 0x70) throw new Error('A frame uses an extension.')
    let length = raw[at + 1] & 0x7f
    at += 2
    if (length === 126) [length, at] = [raw.readUInt16BE(at), at + 2]
    else if (length === 127) [length, at] = [Number(raw.readBigUInt64BE(at)), at + 8]
    const mask = raw.subarray(at, at + 4)
    const payload = raw.subarray(at + 4, (at += 4 + length))
    for (let i = 0; i < payload.length; i++) payload[i] ^= mask[i & 3]
    parts.push(payload)
  }
  return Buffer.concat(parts)
}
