import type { FromWorker } from './messages.ts'

export function post(message: FromWorker, ...transfer: Transferable[]): void {
  self.postMessage(message, { transfer })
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
