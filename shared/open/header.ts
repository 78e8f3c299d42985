import { utf8 } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { KIB, MAX_NAME_BYTES } from '../limits.ts'

const VERSION = 1
/** Room for the longest name with every byte escaped. */
const MAX_HEADER_BYTES = 8 * KIB

/** The first message of a `cp` stream. */
export interface Header {
  name: string
  /** Null if the sender does not know it. */
  size: number | null
}

/** Throws `usage` for a name that a receiver would refuse. */
export function encodeHeader({ name, size }: Header): Uint8Array {
  const fault = nameFault(withoutControls(name))
  if (fault) throw new FerryError('usage', fault)
  return utf8(JSON.stringify({ filename: wellFormed(name), size, version: VERSION }))
}

/** Throws `incompatible` or `bad-peer`. The name is one path segment, with no control characters. */
export function parseHeader(message: Uint8Array): Header {
  const { version, filename, size = null } = parseObject(message)
  if (version !== VERSION) {
    const offered = typeof version === 'number' ? `version ${version}` : 'no version'
    throw new FerryError('incompatible', `the cp header has ${offered}, not version ${VERSION}`)
  }
  if (typeof filename !== 'string') throw new FerryError('bad-peer', 'the header has no file name')
  const name = withoutControls(wellFormed(filename))
  const fault = nameFault(name)
  if (fault) throw new FerryError('bad-peer', fault)
  if (size !== null && !(typeof size === 'number' && Number.isSafeInteger(size) && size >= 0)) {
    throw new FerryError('bad-peer', 'the size is not a whole number of bytes')
  }
  return { name, size }
}

function parseObject(message: Uint8Array): Record<string, unknown> {
  if (message.length > MAX_HEADER_BYTES) {
    throw new FerryError('bad-peer', `the header is too long, at ${message.length} bytes`)
  }
  let value: unknown
  try {
    value = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(message))
  } catch {
    throw new FerryError('bad-peer', 'the header is not JSON')
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new FerryError('bad-peer', 'the header is not a JSON object')
  }
  return value as Record<string, unknown>
}

function nameFault(name: string): string | undefined {
  if (name === '') return 'the file name is empty'
  if (utf8(name).length > MAX_NAME_BYTES) return `the file name is over ${MAX_NAME_BYTES} bytes`
  if (/[/\\]|^\.\.?$/.test(name)) return `the file name "${name}" is a path`
  return undefined
}

function withoutControls(name: string): string {
  return name.replace(/\p{Cc}/gu, '')
}

function wellFormed(name: string): string {
  return name.replace(/\p{Cs}/gu, '\ufffd')
}
