/** The user name and password in an address such as `https://user:pass@host/`. */
import { unescape } from 'node:querystring'

/** Up to the last `@` of the word, since a mistyped password may hold any character. */
const LOGIN = /(:\/\/|(?<=^|[\s'"=]))[^\s'"=/]*:(?!\/\/)\S*@|(:\/\/)[^\s/?#]*@/g

/** The value of an `Authorization` header, if the address has a login. */
export function basicAuthorization(address: string): string | undefined {
  if (!URL.canParse(address)) return undefined
  const { username, password } = new URL(address)
  if (!username && !password) return undefined
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`
}

/** The gateway's address, with the login that the typed link has for that same place, if any. */
export function withLoginOf(typed: string, gateway: string): string {
  const [written = ''] = /https?:\/\/[^\s/?#]*@[^\s/?#]*/i.exec(typed) ?? []
  const url = new URL(gateway)
  if (!URL.canParse(written) || new URL(written).origin !== url.origin) return gateway
  const { username, password } = new URL(written)
  return Object.assign(url, { username, password }).href
}

/** The address as it may be shown, or put in a link. */
export function withoutLogin(address: string): string {
  return Object.assign(new URL(address), { username: '', password: '' }).href
}

/** Any text, such as a message that quotes an argument, with stars for each login in it. */
export function maskLogins(text: string): string {
  return text.replace(LOGIN, '$1$2***@')
}
