/** One HTTP request and its whole answer. `fetch` would take twice the memory for many small ones. */
import http from 'node:http'
import https from 'node:https'

const SILENCE_MS = 30_000

export interface Answer {
  status: number
  etag: string
  body: Uint8Array
}

/** No redirect is followed. It settles only once nothing reads `sent` any more. */
export function exchange(
  url: URL,
  method: string,
  headers: Record<string, string>,
  sent: Uint8Array | undefined,
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const client = url.protocol === 'https:' ? https : http
    const request = client.request(url, { method, headers, timeout: SILENCE_MS }, (response) => {
      const chunks: Buffer[] = []
      response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject)
      response.on('end', () => {
        // A refusal can come before the body has gone.
        if (!request.writableFinished) request.destroy()
        const { statusCode: status = 0, headers } = response
        resolve({ status, etag: headers.etag ?? '', body: Buffer.concat(chunks) })
      })
    })
    request.on('timeout', () => request.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })))
    request.on('error', reject).end(sent)
  })
}
