/** Reads ports, sizes, durations and the like, as flags and variables give them. */
import ipaddr from 'ipaddr.js'
import { GIB, KIB, MIB } from '../../shared/limits.ts'

/** One kind of value that a setting can have. */
export interface Kind<T> {
  /** Stands for the value in `--help`. Empty for a switch. */
  placeholder: string
  /** Ends the sentence "… must be". */
  expected: string
  /** Undefined if the text is not of this kind. */
  parse(text: string): T | undefined
}

export type AddressRange = [ipaddr.IPv4 | ipaddr.IPv6, number]

const BYTE_UNITS = { '': 1, k: KIB, m: MIB, g: GIB, t: KIB * GIB }
/** The longest delay that a timer can hold. */
const MAX_SECONDS = 2_000_000
const UNIT_SECONDS: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 }
const SWITCH = new Map([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
])
const LOOPBACK = ['127.0.0.0/8', '::1/128']
const NAMED_RANGES = new Map([
  ['loopback', LOOPBACK],
  ['private', [...LOOPBACK, '10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7']],
])
/** Under one of these, a stripped path could not be told from one that kept its prefix. */
const OWN_ROUTES = /^\/(relay|healthz|readyz|metrics|assets)(\/|$)/

function within(value: number, min: number, max = Number.MAX_SAFE_INTEGER): number | undefined {
  return value >= min && value <= max ? value : undefined
}

function whole(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : NaN
}

function webAddress(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined
  const plain = url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname
  return plain ? url : undefined
}

export const toggle: Kind<boolean> = {
  placeholder: '',
  expected: 'true or false',
  parse: (text) => SWITCH.get(text.toLowerCase()),
}

export const path: Kind<string> = {
  placeholder: '<path>',
  expected: 'a path',
  parse: (text) => text || undefined,
}

export const secret: Kind<string> = {
  placeholder: '<token>',
  expected: 'at most 256 printable ASCII characters, with no spaces',
  parse: (text) => (/^[!-~]{1,256}$/.test(text) ? text : undefined),
}

export const host: Kind<string> = {
  placeholder: '<host>',
  expected: 'an IP address or a host name',
  parse: (text) => (ipaddr.IPv6.isValid(text) || /^[\w.-]+$/.test(text) ? text : undefined),
}

export const port: Kind<number> = {
  placeholder: '<port>',
  expected: 'a port number from 0 to 65535',
  parse: (text) => within(whole(text), 0, 65_535),
}

export const node: Kind<string> = {
  placeholder: '<host:port>',
  expected: 'a host and a port, such as 192.0.2.1:49737',
  parse: (text) =>
    within(Number(/^[\w.-]+:(\d+)$/.exec(text)?.[1]), 1, 65_535) ? text : undefined,
}

export const count: Kind<number> = {
  placeholder: '<count>',
  expected: 'a whole number above 0',
  parse: (text) => within(whole(text), 1),
}

/** Given in seconds, held in milliseconds. */
export const duration: Kind<number> = {
  placeholder: '<seconds>',
  expected: 'a number of seconds above 0',
  parse: (text) => within(Math.round(Number(text) * 1000), 1, MAX_SECONDS * 1000),
}

/** Given with a unit, or else in seconds, and held in milliseconds. */
export const span: Kind<number> = {
  placeholder: '<time>',
  expected: 'a time from 1s to 365d, such as 10m, 2h or 7d',
  parse: (text) => within(Math.round(secondsIn(text) * 1000), 1000, 365 * UNIT_SECONDS.d! * 1000),
}

/** NaN unless the text is a number, with or without s, m, h or d after it. */
export function secondsIn(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([smhd]?)$/.exec(text.trim().toLowerCase()) ?? []
  return Number(amount) * UNIT_SECONDS[unit]!
}

export const shelf: Kind<string> = {
  ...path,
  placeholder: '<shelf>',
  expected: 'a folder, or s3://BUCKET/PREFIX',
}

export const key: Kind<string> = {
  placeholder: '<key>',
  expected: 'the 64 hex digits that a keeper prints',
  parse: (text) => /^[\da-f]{64}$/.exec(text.trim().toLowerCase())?.[0],
}

export function size(min = 0): Kind<number> {
  return {
    placeholder: '<size>',
    expected: `a size such as 65536, 512KiB or 2GiB${min ? `, and at least ${sizeText(min)}` : ''}`,
    parse(text) {
      const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?|b)?$/i.exec(text) ?? []
      const scale = BYTE_UNITS[unit.toLowerCase() as keyof typeof BYTE_UNITS]
      return within(Math.round(Number(number) * scale), min)
    },
  }
}

/** The shortest exact text that `size` reads back. */
export function sizeText(bytes: number): string {
  const [unit, scale] = Object.entries(BYTE_UNITS).findLast(([, n]) => bytes % n === 0) ?? ['', 1]
  return unit && bytes ? `${bytes / scale}${unit.toUpperCase()}iB` : String(bytes)
}

export function oneOf<const T extends string>(placeholder: string, words: T[]): Kind<T> {
  return {
    placeholder,
    expected: `one of ${words.join(', ')}`,
    parse: (text) => words.find((word) => word === text),
  }
}

/** With no slash at its end, so the root is the empty string. */
export const prefix: Kind<string> = {
  placeholder: '<path>',
  expected: 'a path such as /ferry, and not one of the gateway’s own routes',
  parse(text) {
    const trimmed = `/${text}`.replace(/^\/+/, '/').replace(/\/$/, '')
    return /^(\/[\w~-][\w.~-]*)*$/.test(trimmed) && !OWN_ROUTES.test(trimmed) ? trimmed : undefined
  },
}

/** With a slash at its end, so that relative addresses resolve beneath it. */
export const pageUrl: Kind<string> = {
  placeholder: '<url>',
  expected: 'an address such as https://files.example.org/ or https://example.org/ferry/',
  parse(text) {
    const url = webAddress(text)
    const under = url && prefix.parse(url.pathname)
    return url && under !== undefined ? `${url.origin}${under}/` : undefined
  },
}

export const origin: Kind<string> = {
  placeholder: '<origin>',
  expected: 'an origin such as https://example.org, with no path, or *',
  parse(text) {
    if (text === '*') return text
    const url = webAddress(text)
    return url?.pathname === '/' ? url.origin : undefined
  },
}

export const ranges: Kind<AddressRange[]> = {
  placeholder: '<range>',
  expected: 'an IP address, a range such as 10.0.0.0/8, loopback or private',
  parse(text) {
    const single = `${text}/${text.includes(':') ? 128 : 32}`
    const all = NAMED_RANGES.get(text) ?? [text.includes('/') ? text : single]
    // ipaddr.js would also take "10/8" and "2", and read them as nobody intends.
    const valid = all.every((one) => /:|^(\d+\.){3}\d+\//.test(one) && ipaddr.isValidCIDR(one))
    return valid ? all.map((one) => ipaddr.parseCIDR(one)) : undefined
  },
}

/** The bare flag, like `true`, means loopback. */
export const proxies: Kind<AddressRange[]> = {
  ...ranges,
  placeholder: '[range]',
  parse(text) {
    const on = toggle.parse(text)
    return on === false ? [] : ranges.parse(on ? 'loopback' : text)
  },
}
