/** A WebSocket to a gateway from Node: through a proxy, past redirects, and with a cause if it fails. */
import http from 'node:http'
import https from 'node:https'
import { checkServerIdentity } from 'node:tls'
import { WebSocket } from 'ws'
import { ignore } from '../../../shared/async.ts'
import { FerryError, toFerryError } from '../../../shared/errors.ts'
import { diagnose } from '../../../shared/relay/address.ts'
import { CLOSE_CODES, SUBPROTOCOL } from '../../../shared/relay/codes.ts'
import type { WebSocketLike } from '../../../shared/relay/socket.ts'
import { certificateFault, tlsFailure } from './certificates.ts'
import { agentFor, isLoopback, type Proxy, proxyFailure, proxyFor } from './proxy.ts'
import { follow, sharesCredentials } from './redirects.ts'

/** What is meant only for the address that was named. The token is among the `protocols`. */
interface Credentials {
  protocols: string[]
  authorization: string | undefined
}

interface Listeners {
  open: () => void
  error: () => void
  message: (event: { data: unknown }) => void
  close: (event: { code: number }) => void
}

const REDIRECTS = [301, 302, 303, 307, 308]

export class DialledSocket implements WebSocketLike {
  binaryType = 'arraybuffer'
  readonly #named: URL
  readonly #credentials: Credentials
  readonly #on: Listeners = { open: ignore, error: ignore, message: ignore, close: ignore }
  /** The relay's address as the redirects so far have it, under http or https. */
  #target: URL
  #redirects = 0
  #options: https.RequestOptions = {}
  #socket: WebSocket | undefined
  /** The proxy, until it has made the tunnel. */
  #awaited: Proxy | undefined
  /** The proxy would not lead to a gateway on this machine, so that is reached without it. */
  #bypass = false
  #cause: FerryError | undefined
  #ended = false

  constructor(address: string, credentials: Credentials) {
    this.#named = this.#target = new URL(address.replace(/^ws/, 'http'))
    this.#credentials = credentials
    this.#dial().catch((error: unknown) => this.#fail(toFerryError(error, 'gateway-unreachable')))
  }

  /** Keeps one listener for each type. */
  addEventListener<T extends keyof Listeners>(type: T, listener: Listeners[T]): void {
    this.#on[type] = listener
  }

  send(data: Uint8Array): void {
    this.#socket?.send(data)
  }

  close(): void {
    this.#ended = true
    this.#socket?.close()
  }

  terminate(): void {
    this.#ended = true
    this.#socket?.terminate()
  }

  async whyNot(stop: AbortController): Promise<FerryError> {
    if (this.#cause) return this.#cause
    if (this.#awaited) return proxyFailure(this.#awaited, 'did not answer')
    const statusOf = (url: URL, signal: AbortSignal): Promise<number> =>
      new Promise((resolve, reject) => {
        const client = url.protocol === 'https:' ? https : http
        client
          .get(url, { ...this.#options, signal }, (response) =>
            resolve(response.destroy().statusCode!),
          )
          .on('error', reject)
      })
    return new FerryError(await diagnose(new URL('.', this.#target), stop, statusOf))
  }

  async #dial(): Promise<void> {
    const target = this.#target
    const trusted = sharesCredentials(this.#named, target)
    const { protocols, authorization } = this.#credentials
    const proxy = (this.#awaited = this.#bypass ? undefined : proxyFor(target))
    const agent = await (proxy && agentFor(proxy))
    if (this.#ended) return
    this.#options = {
      agent,
      headers: trusted && authorization ? { authorization } : {},
      // In a tunnel, Node would check the certificate of an IP address against the proxy's name.
      checkServerIdentity: (_host, certificate) =>
        checkServerIdentity(target.hostname.replace(/^\[|\]$/g, ''), certificate),
    }
    const socket = (this.#socket = new WebSocket(target, trusted ? protocols : [SUBPROTOCOL], {
      ...(this.#options as WebSocket.ClientOptions),
      perMessageDeflate: false,
      finishRequest: (request) => {
        if (proxy) this.#watchTunnel(request, proxy)
        request.end()
      },
    }))
    socket.binaryType = 'arraybuffer'
    socket.on('open', () => this.#on.open())
    socket.on('message', (data) => this.#on.message({ data }))
    socket.on('error', (error) => this.#fail(this.#causeOf(error)))
    socket.on('close', (code) => {
      if (code === CLOSE_CODES['token-required'] && !trusted) this.#fail(this.#withheld())
      else this.#on.close({ code })
    })
    socket.on('unexpected-response', (_request, response) => {
      socket.removeAllListeners().on('error', ignore).terminate()
      const next = proxy && this.#bypass ? this.#dial() : this.#answered(response, trusted)
      next.catch((error: unknown) => this.#fail(toFerryError(error)))
    })
  }

  #watchTunnel(request: http.ClientRequest, proxy: Proxy): void {
    request.once('socket', () => (this.#awaited = undefined))
    request.once('proxyConnect', ({ statusCode }: { statusCode: number }) => {
      if (statusCode === 200) return
      this.#bypass = statusCode !== 407 && isLoopback(this.#target)
      if (this.#bypass) return
      const what =
        statusCode === 407
          ? `wants ${proxy.url.username ? 'another' : 'a'} user name and password, as in http://user:password@${proxy.url.host}`
          : `answered ${statusCode} for ${this.#target.host}; NO_PROXY lists hosts to reach without it`
      this.#cause = proxyFailure(proxy, what)
    })
  }

  /** The answer was not a WebSocket. */
  async #answered({ statusCode, headers }: http.IncomingMessage, trusted: boolean): Promise<void> {
    if (this.#cause) throw this.#cause
    if (REDIRECTS.includes(statusCode!) && headers.location) {
      this.#target = follow(this.#target, headers.location, this.#redirects++)
      return this.#dial()
    }
    if (statusCode !== 401) return this.#fail()
    if (!trusted) throw this.#withheld()
    throw new FerryError(
      'login-required',
      this.#credentials.authorization
        ? 'those given were refused'
        : `give them as in ${this.#target.protocol}//user:password@${this.#target.host}`,
    )
  }

  #withheld(): FerryError {
    return new FerryError(
      'bad-redirect',
      `it leads to ${this.#target.origin}, which wants credentials; they go only to the address that --gateway names`,
    )
  }

  #causeOf(error: NodeJS.ErrnoException): FerryError | undefined {
    if (!this.#awaited) return tlsFailure(error, this.#target)
    const fault = certificateFault(error)
    const what = fault
      ? `has a certificate that ${fault}`
      : `failed: ${error.code ?? error.message}`
    return proxyFailure(this.#awaited, what)
  }

  #fail(cause?: FerryError): void {
    if (this.#ended) return
    this.#cause ??= cause
    this.#on.error()
  }
}
