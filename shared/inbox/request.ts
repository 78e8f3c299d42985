/** A request link: an inbox that admits whoever holds the link. */
import { fromHex, randomBytes, toHex } from '../bytes.ts'
import { type ErrorInfo, FerryError } from '../errors.ts'
import { encodeRequestLink, type RequestLink, SECRET_BYTES } from '../invite/invite.ts'
import { keyPair } from '../keys.ts'
import { MAX_NOTE } from '../limits.ts'
import type { KeyPair, Network } from '../network.ts'
import { derive } from '../private/derive.ts'
import { sayEnded } from '../private/ending.ts'
import { type Address, keepCalling } from './call.ts'
import type { Deliveries } from './deliveries.ts'
import { type Errands, type Inbox, openInbox } from './inbox.ts'
import { cut, isRecord, newId } from './records.ts'

/** As it is stored. Plain JSON, with bytes in hex. */
export interface FileRequest {
  version: 1
  id: string
  /** Of the inbox's key pair. */
  seed: string
  secret: string
  note: string
  openedAt: number
}

export function newRequest(note = ''): FileRequest {
  const [seed, secret] = [toHex(randomBytes(32)), toHex(randomBytes(SECRET_BYTES))]
  return { version: 1, id: newId(), seed, secret, note, openedAt: Date.now() }
}

export function isFileRequest(value: unknown): value is FileRequest {
  return isRecord(value, { seed: 32, secret: SECRET_BYTES, note: 'string', openedAt: 'number' })
}

/** What follows `#` in the link. */
export function fragmentOf({ seed, secret }: FileRequest): string {
  return encodeRequestLink(fromHex(secret), keyPair(fromHex(seed)).publicKey)
}

/** `request` is asked anew for each caller, since its note may change. */
export function openRequest(
  network: Network,
  request: () => FileRequest,
  { deliver }: Pick<Deliveries, 'deliver'>,
  signal: AbortSignal,
): Inbox {
  const { seed, secret } = request()
  const holder = toHex(holderKeys(fromHex(secret)).publicKey)
  const errands: Errands = {
    deliver,
    ask: (_errand, channel) => channel.send({ type: 'note', text: cut(request().note, MAX_NOTE) }),
  }
  return openInbox(network, keyPair(fromHex(seed)), (key) => key === holder, errands, signal)
}

/** Leaves word for whoever opens the link from now on. Never rejects. */
export function sayClosed(network: Network, { seed, secret }: FileRequest): Promise<void> {
  const keys = { secret: fromHex(secret), seed: fromHex(seed) }
  return sayEnded(network, keys, new FerryError('cancelled'))
}

export function addressOfLink({ secret, inbox }: RequestLink): Address {
  return { inbox, caller: holderKeys(secret), secret }
}

/** The asker's note, once the asker is there. It is a peer's text. */
export function readNote(
  network: Network,
  address: Address,
  onWaiting: (why: ErrorInfo) => void,
  signal: AbortSignal,
): Promise<string> {
  return keepCalling(network, {
    ...{ address, onWaiting, signal },
    errand: { type: 'ask' },
    hear: async (channel) => cut((await channel.expect('note')).text, MAX_NOTE),
  })
}

function holderKeys(secret: Uint8Array): KeyPair {
  return keyPair(derive('requestSeed', secret))
}
