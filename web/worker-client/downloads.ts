import { DOWNLOAD_PATH, type Demand, type StreamedDownload } from '../service-worker/messages.ts'
import { activeWorker, ask } from './service-worker.ts'

/** Time enough to answer a browser that asks before it lets a download start. */
const URL_LIFE_MS = 10 * 60_000

export function downloadBlob(name: string, blob: Blob): void {
  const link = document.createElement('a')
  // Without a type that means nothing, browsers add an extension to the name, or show the content.
  link.href = URL.createObjectURL(blob.slice(0, blob.size, 'application/octet-stream'))
  link.download = name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFE_MS)
}

/** Navigates a hidden frame, since a link with `download` would bypass the service worker. */
export async function downloadStream(download: StreamedDownload): Promise<void> {
  const worker = await activeWorker()
  if (!worker) return download.port.postMessage('cancelled' satisfies Demand)
  await ask(worker, { type: 'download', download }, download.port)
  const frame = document.createElement('iframe')
  frame.hidden = true
  frame.src = DOWNLOAD_PATH + download.id
  document.body.append(frame)
}

/** Firefox stops a service worker that has had no event for 30 s, even amid a download. */
export async function keepAwake(): Promise<void> {
  const worker = await activeWorker()
  if (worker) await ask(worker, { type: 'keep-awake' })
}
