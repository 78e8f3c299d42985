import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import http from 'node:http'
import https from 'node:https'
import type { AddressInfo } from 'node:net'
import { createSecureContext } from 'node:tls'
import { SettingError } from '../../common/settings.ts'
import { securityHeaders } from './headers.ts'
import type { Reply } from './reply.ts'

export interface Certificate {
  cert: Buffer
  key: Buffer
}

const REQUEST_MS = 10_000
const OPTIONS = {
  headersTimeout: REQUEST_MS,
  requestTimeout: REQUEST_MS,
  connectionsCheckingInterval: 2000,
  // Longer than proxies keep an idle upstream connection, so they never reuse one that is closing.
  keepAliveTimeout: 125_000,
}
/** Drops a visitor who asks for nothing, or stops reading. A WebSocket clears this for itself. */
const SILENCE_MS = 30_000

export function createServer(certificate?: Certificate): http.Server | https.Server {
  const server = certificate
    ? https.createServer({ ...OPTIONS, ...certificate, handshakeTimeout: REQUEST_MS })
    : http.createServer(OPTIONS)
  return server.setTimeout(SILENCE_MS)
}

export function send(response: http.ServerResponse, reply: Reply, secure: boolean): void {
  const length = { 'Content-Length': Buffer.byteLength(reply.body) }
  response.writeHead(reply.status, { ...securityHeaders(secure), ...reply.headers, ...length })
  // Node leaves the body out for HEAD and for 304.
  response.end(reply.body)
}

/** Resolves with the port. `flags` names the two settings to blame if it cannot be had. */
export async function listen(
  server: http.Server,
  { host, port }: { host: string; port: number },
  flags: { host: string; port: string },
): Promise<number> {
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening')
    return (server.address() as AddressInfo).port
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'EADDRINUSE' || code === 'EACCES') {
      const problem = code === 'EACCES' ? 'needs privileges' : 'is already in use'
      throw new SettingError(`TCP port ${port} ${problem}. Choose another with ${flags.port}.`)
    }
    throw new SettingError(`${flags.host} ${host} is not an address of this machine (${code}).`)
  }
}

export function readCertificate(certFile: string, keyFile: string): Certificate {
  const certificate = { cert: readPem('--tls-cert', certFile), key: readPem('--tls-key', keyFile) }
  try {
    createSecureContext(certificate)
    return certificate
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    throw new SettingError(
      `--tls-cert and --tls-key are not a PEM certificate and its key (${code}).`,
    )
  }
}

function readPem(flag: string, file: string): Buffer {
  let problem = 'it is empty'
  try {
    const bytes = readFileSync(file)
    if (bytes.length > 0) return bytes
  } catch (error) {
    problem = String((error as NodeJS.ErrnoException).code)
  }
  throw new SettingError(`${flag} ${JSON.stringify(file)} cannot be read (${problem}).`)
}
