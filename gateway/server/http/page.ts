import { lookup } from 'mrmime'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import type { IncomingHttpHeaders } from 'node:http'
import { join, sep } from 'node:path'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { text, type Reply } from './reply.ts'

/** The build's compressed copies, best first. */
const ENCODINGS = [
  { name: 'br', suffix: '.br', compress: brotliCompressSync },
  { name: 'gzip', suffix: '.gz', compress: gzipSync },
]
const DOCUMENT = '/index.html'
const HEAD_START = /^\/assets\/head-start-[\w-]+\.js$/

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
      this.#hold(encodeURI(`/${name.replaceAll(sep, '/')}`), readFileSync(join(folder, name)))
    }
    this.#addHeadStart()
  }

  reply(route: string, request: IncomingHttpHeaders): Reply {
    if (this.#files.size === 0) return text(503, 'The page is not built. Run: npm run build')
    const path = route === '/' ? DOCUMENT : route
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

  #hold(path: string, bytes: Buffer): void {
    const tag = `"${createHash('sha256').update(bytes).digest('base64url').slice(0, 22)}"`
    this.#files.set(path, { bytes, tag })
  }

  /**
   * This script opens a socket to the page's own host, so only a gateway's page has it. It comes before
   * all else that is fetched, and so gets the connection that brought the document.
   */
  #addHeadStart(): void {
    const script = [...this.#files.keys()].find((path) => HEAD_START.test(path))
    const built = this.#files.get(DOCUMENT)?.bytes.toString()
    if (!script || !built) return
    const html = Buffer.from(built.replace('<link ', `<script src=".${script}"></script>\n    $&`))
    this.#hold(DOCUMENT, html)
    for (const { suffix, compress } of ENCODINGS) this.#hold(DOCUMENT + suffix, compress(html))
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
