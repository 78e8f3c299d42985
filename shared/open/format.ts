import type { LookupPeer, PeerData } from './peer.ts'

export function isHexTopic(text: string): boolean {
  return /^[0-9a-f]{64}$/i.test(text)
}

/** A lookup's result as `peeroxide lookup --json` prints it: a line for each peer, then a summary. */
export function toNdjson(
  topicHex: string,
  peers: readonly LookupPeer[],
  withData: boolean,
): string {
  const lines = peers.map(({ publicKey, relayAddresses, data }) => ({
    type: 'peer',
    public_key: publicKey,
    relay_addresses: relayAddresses,
    ...(withData && data ? dataFields(data) : {}),
  }))
  const summary = { type: 'summary', topic: topicHex, peers_found: peers.length }
  return [...lines, summary].map((line) => `${inertJson(line)}\n`).join('')
}

function dataFields(record: PeerData): object {
  const data_status = record.status
  if (record.status === 'ok') {
    return { data_status, data: record.data, data_encoding: record.encoding, seq: record.seq }
  }
  const error = record.status === 'error' ? { error: record.error } : {}
  return { data_status, data: null, seq: null, ...error }
}

/** JSON lets C1 controls and bidi marks through as they are, and a terminal acts on them. */
export function inertJson(value: object): string {
  return JSON.stringify(value).replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/**
 * The terminal command for one end of an open share, quoted for a POSIX shell. `name` is the file
 * that `send` names. The same words work after `peeroxide`, except for `--gateway`.
 */
export function cpCommand(
  end: 'send' | 'recv',
  topic: string,
  { name = 'FILE', gateway }: { name?: string; gateway?: string } = {},
): string {
  const operands = end === 'send' ? [name.replace(/^-/, './-'), topic] : [topic]
  const flags = gateway === undefined ? [] : ['--gateway', gateway]
  const words = topic.startsWith('-') ? [...flags, '--', ...operands] : [...operands, ...flags]
  return ['hyperferry', 'cp', end, ...words].map(quote).join(' ')
}

function quote(word: string): string {
  if (/^[\w@%+:,./-]+$/.test(word)) return word
  // A pasted control character acts on the terminal before the shell has seen any quotes.
  if (!/\p{Cc}/u.test(word)) return `'${word.replaceAll("'", "'\\''")}'`
  const octal = (character: string): string =>
    [...new TextEncoder().encode(character)]
      .map((byte) => `\\${byte.toString(8).padStart(3, '0')}`)
      .join('')
  return `$'${word.replace(/[\p{Cc}'\\]/gu, octal)}'`
}
