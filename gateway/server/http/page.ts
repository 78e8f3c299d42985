import { lookup } from 'mrmime'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import type { IncomingHttpHeaders } from 'node:http'
import { join, sep } from 'node:path'
import { text, type Reply } from './reply.ts'

/** The build's compressed copies, best first. */
const ENCODINGS = [
  { name: 'br', suffix: '.br' },
  { name: 'gzip', suffix: '.gz' },
]

/**
 * The built page, held in memory. A request never reaches the disk, so no path can leave the
 * folder, and a rebuild cannot mix two versions under a running gateway.
 */
export class Page {
  readonly #files = new Map<string, { bytes: Buffer; tag: string }>()

  constructor(folder: string) {
    const names = existsSync(folder)
      ? readdirSync(folder, { recursive: true, encoding: 'utf8' })
      : []
    for (const name of names.filter((name) => statSync(join(folder, name)).isFile())) {
      const bytes = readFileSync(join(folder, name))
      const tag = `"${createHash('sha256').update(bytes).digest('base64url').slice(0, 22)}"`
      this.#files.set(encodeURI(`/${name.replaceAll(sep, '/')}`), { bytes, tag })
    }
  }

  reply(route: string, request: IncomingHttpHeaders): Reply {
    if (this.#files.size === 0) return text(503, 'The page is not built. Run: npm run build')
    const path = route === '/' ? '/index.html' : route
    const accepted = acceptedEncodings(request['accept-encoding'] ?? '')
    const encoding = ENCODINGS.find(
      ({ name, suffix }) => accepted.includes(name) && this.#files.has(path + suffix),
    )
    const file = this.#files.get(path + (encoding?.suffix ?? ''))
    if (!file) return text(404, 'There is nothing at this address.')

    const headers = {
      'Content-Type': contentType(path),
      // Names under assets/ hold a hash of the content. All else must show an update at once.
      'Cache-Control': path.startsWith('/assets/')
        ? 'public, max-age=31536000, immutable'
        : 'no-cache',
      ETag: file.tag,
      Vary: 'Accept-Encoding',
      ...(encoding && { 'Content-Encoding': encoding.name }),
    }
    return {
      status: request['if-none-match']?.includes(file.tag) ? 304 : 200,
      headers,
      body: file.bytes,
    }
  }
}

function acceptedEncodings(header: string): string[] {
  const items = header.toLowerCase().split(',')
  return items
    .filter((item) => !/;\s*q=0\.?0*\s*$/.test(item))
    .map((item) => item.replace(/;.*|\s/g, ''))
}

function contentType(path: string): string {
  const type = lookup(path) ?? 'application/octet-stream'
  return type.startsWith('text/') ? `${type}; charset=utf-8` : type
}
