import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import http from 'node:http'
import https from 'node:https'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { tempFolder } from './process.ts'

/** One request, sent as given: unlike `fetch`, it tidies no path and decodes no body. */
export async function request(url: string, options: https.RequestOptions = {}) {
  const client = url.startsWith('https:') ? https : http
  const response = await new Promise<http.IncomingMessage>((resolve, reject) =>
    client
      .request(url, { agent: false, ...options }, resolve)
      .on('error', reject)
      .end(),
  )
  const bytes = await buffer(response)
  return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() }
}

/** A self-signed certificate for this machine, in files. Needs `openssl`. */
export function makeCertificate(folder = tempFolder()) {
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')]
  const fixed = `req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256
    -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1`
  execFileSync('openssl', [...fixed.split(/\s+/), '-out', cert, '-keyout', key], { stdio: 'pipe' })
  return { folder, cert, key, ca: readFileSync(cert) }
}
