import { deferred, ignore } from '../../shared/async.ts'
import { freeBuffer } from '../free-buffer.ts'
import { lifeLock, type Demand, type Feed, type StreamedDownload } from './messages.ts'

const expected = new Map<string, StreamedDownload>()

export function expectDownload(download: StreamedDownload): void {
  expected.set(download.id, download)
}

/** Serves each download once. Anything else gets an answer that a browser neither shows nor saves. */
export function serveDownload(id: string): Response {
  const download = expected.get(id)
  if (!download) return new Response(null, { status: 204 })
  expected.delete(id)
  return new Response(body(download), {
    headers: {
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; filename*=UTF-8''${encodeName(download.name)}`,
      'Content-Security-Policy': "default-src 'none'",
      'X-Content-Type-Options': 'nosniff',
      ...(download.size === null ? {} : { 'Content-Length': String(download.size) }),
    },
  })
}

/** RFC 8187, section 3.2.1. */
function encodeName(name: string): string {
  return encodeURIComponent(name).replace(/['()*]/g, (c) => `%${c.charCodeAt(0).toString(16)}`)
}

/** Asks for a chunk only when the browser wants one, so a slow disk slows the sender. */
function body({ id, port }: StreamedDownload): ReadableStream<Uint8Array> {
  const demand = (message: Demand): void => port.postMessage(message)
  let fed = deferred<Feed>()
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined
  let spent: Uint8Array | undefined

  async function next(): Promise<Exclude<Feed, Blob>> {
    const chunk = (await reader?.read())?.value
    if (chunk) return chunk
    demand('more')
    // No standard promises it, but Chromium asks for a chunk only when it has copied the last.
    if (spent) freeBuffer(spent.buffer)
    const feed = await fed.promise
    fed = deferred()
    spent = feed instanceof Uint8Array ? feed : undefined
    if (!(feed instanceof Blob)) return feed
    reader = feed.stream().getReader()
    return next()
  }

  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        const fail = (): void => {
          controller.error(new Error('The transfer failed.'))
          reader?.cancel().catch(ignore)
        }
        port.onmessage = ({ data }: MessageEvent<Feed>) => fed.resolve(data)
        return new Promise<void>((locked) => {
          void navigator.locks.request(lifeLock(id, 'server'), () => {
            locked()
            // Granted when the feeder gives up or dies. A closed stream ignores the error.
            return navigator.locks.request(lifeLock(id, 'feeder'), fail)
          })
        })
      },
      async pull(controller) {
        const feed = await next().catch((error: unknown) => {
          demand('cancelled')
          throw error
        })
        if (feed !== 'end') return controller.enqueue(feed)
        controller.close()
        demand('taken')
      },
      cancel: () => demand('cancelled'),
    },
    { highWaterMark: 0 },
  )
}
