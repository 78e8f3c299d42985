import type { Downloader } from '../saving/way.ts'
import type { FromWorker } from './messages.ts'

export function post(message: FromWorker, ...transfer: Transferable[]): void {
  self.postMessage(message, { transfer })
}

/** Has the main thread start downloads. */
export const downloads: Omit<Downloader, 'tab' | 'signal'> = {
  download: (name, blob) => post({ type: 'download-blob', name, blob }),
  startStream: (download) => post({ type: 'download-stream', download }, download.port),
  keepAwake: () => post({ type: 'keep-awake' }),
}

let holders = 0

/** Has the page stay awake, and warn before it is closed, until `task` has settled. */
export async function whileBusy<T>(task: Promise<T>): Promise<T> {
  if (holders++ === 0) post({ type: 'busy', busy: true })
  try {
    return await task
  } finally {
    if (--holders === 0) post({ type: 'busy', busy: false })
  }
}
