/** The relay's client as it is published, keeping its own keys. */
import DHT from '@hyperswarm/dht-relay'
import Stream from '@hyperswarm/dht-relay/ws'
import b4a from 'b4a'
import { request, sendOnRequest } from './pump.js'

const MAX_BUFFERED = 4 * 2 ** 20
let socket, stream

const join = (url) => new DHT(new Stream(true, (socket = new WebSocket(url))), { custodial: false })

async function room() {
  while (socket.bufferedAmount > MAX_BUFFERED) await new Promise((resolve) => setTimeout(resolve))
}

export async function listen(url, bytes) {
  const server = join(url).createServer((stream) => sendOnRequest(stream, bytes, room))
  await server.listen()
  return b4a.toString(server.publicKey, 'hex')
}

export async function connect(url, key) {
  stream = join(url).connect(b4a.from(key, 'hex'))
  await new Promise((resolve, reject) => stream.once('open', resolve).once('error', reject))
}

export const receive = (bytes) => request(stream, bytes)
