/** Reads `config.json`, by which the operator of a static host names a gateway. */
import { parseStun } from '../../../shared/direct/stun.ts'
import { decodeText } from '../../decode-text.ts'
import { type Config, isWebAddress } from './address.ts'

const TIMEOUT_MS = 5000

/** Null if the file is there but cannot be used. */
export async function loadConfig(): Promise<Config | null> {
  let bytes: Uint8Array
  try {
    const response = await fetch('./config.json', { signal: AbortSignal.timeout(TIMEOUT_MS) })
    if (!response.ok) return {}
    bytes = new Uint8Array(await response.arrayBuffer())
  } catch {
    return {}
  }
  return parseConfig(bytes).catch(() => null)
}

/** As editors save it: in UTF-16 too, and with comments or a trailing comma. Rejects for anything else. */
export async function parseConfig(bytes: Uint8Array): Promise<Config> {
  const text = (decodeText(bytes) ?? new TextDecoder().decode(bytes)).trim()
  // Some hosts answer every unknown address with the page.
  if (text === '' || text.startsWith('<')) return {}
  let config: unknown
  try {
    config = JSON.parse(text)
  } catch {
    config = (await import('./lenient-json.ts')).parseLeniently(text)
  }
  const isObject = typeof config === 'object' && config !== null && !Array.isArray(config)
  const { gateway, publicUrl, stun } = (config ?? {}) as Config
  if (stun && !parseStun(String(stun))) throw new Error('In config.json, stun is no STUN server.')
  if (isObject && [gateway, publicUrl].every((it) => !it || isWebAddress(it)))
    return config as Config
  throw new Error('config.json must be an object, and its addresses those of web pages.')
}
