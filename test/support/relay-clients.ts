import RelayedDht from '@hyperswarm/dht-relay'
// @ts-expect-error The package's own transport has no types, as the product does not use it.
import Transport from '@hyperswarm/dht-relay/ws'
import c from 'compact-encoding'
// @ts-expect-error Only tests need the codec, so it has no types.
import hyperMessages from 'hyperdht/lib/messages.js'
import { once } from 'node:events'
import { WebSocket, type ClientOptions } from 'ws'
import { refusalOf } from '../../shared/relay/codes.ts'
import { openControl } from '../../shared/relay/control.ts'
import { relayMessages } from '../../shared/relay/messages.ts'
import { Wire } from '../../shared/relay/wire.ts'

/** A WebSocket, with the reason for its close code, or the bare code if it has none. */
export function socketTo(url: string, options?: ClientOptions, protocols: string[] = []) {
  const ws = new WebSocket(url, protocols, options).on('error', () => {})
  const closed = new Promise((resolve) =>
    ws.on('close', (code) => resolve(refusalOf(code) ?? code)),
  )
  /** 'admitted' at the gateway's first frame, or why it closed without one. */
  const verdict = Promise.race([
    closed,
    once(ws, 'message').then(
      () => 'admitted',
      () => closed,
    ),
  ])
  return { ws, closed, verdict }
}

/** The relay package's client, just as it is published. */
export function stockClient(url: string, { custodial = false } = {}) {
  const { ws, closed } = socketTo(url)
  const dht: any = new RelayedDht(new Transport(true, ws), { custodial } as any)
  return { ws, closed, dht }
}

/** A client with both channels and no manners: a test can send, drop or alter any message. */
export async function rudeClient(url: string) {
  const { ws, closed } = socketTo(url)
  const early: Uint8Array[] = []
  const wire = new Wire(
    (frame) => (ws.readyState === ws.CONNECTING ? early.push(frame) : ws.send(frame)),
    () => {},
  )
  ws.on('message', (frame: Buffer) => wire.receive(frame))
  ws.on('close', () => wire.close())
  const control: any = openControl(wire.mux)
  const dht: any = new RelayedDht(wire.mux, { custodial: false })
  await once(ws, 'open')
  for (const frame of early) ws.send(frame)
  return { ws, closed, dht, control, relay: relayMessages(wire.mux) as any }
}

/** The next such message, which then goes on to its usual handler. */
export function nextMessage(message: any): Promise<any> {
  const usual = message.onmessage
  return new Promise((resolve) => {
    message.onmessage = (value: unknown) => {
      message.onmessage = usual
      resolve(value)
      usual(value)
    }
  })
}

export const quiet = (stream: any) => stream.on('error', () => {})

/** What a Noise message carries, as a client sees it. */
export const noisePayload = {
  decode: (bytes: Uint8Array): any => c.decode(hyperMessages.noisePayload, bytes),
  encode: (fields: object) => c.encode(hyperMessages.noisePayload, fields),
}
