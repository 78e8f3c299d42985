/** The worker is called the engine here, to tell it from the service worker. */
import engineUrl from '../worker/main.ts?worker&url'
import type { Command, FromWorker, OfferView, Report, ToWorker } from '../worker/messages.ts'
import { tabIdentity } from '../records/tab-identity.ts'
import { setBusy } from './busy.ts'
import { downloadBlob, downloadStream, keepAwake } from './downloads.ts'
import type { HeadStartMessage } from './head-start/messages.ts'
import { inPages } from './short-tasks.ts'
import { register, registration } from './service-worker.ts'

export interface Engine {
  send(command: Command): void
}

/** The values of `?save=`, which forces a way of saving. */
const FORCIBLE = ['opfs', 'alongside', 'stream', 'memory'] as const

function openWorker(): Worker {
  const url = new URL(engineUrl, location.href).href
  window.headStart?.postMessage({ type: 'engine', url } satisfies HeadStartMessage)
  return window.headStart ?? new Worker(url, { type: 'module' })
}

/** Starts the worker, and does for it what only a page can. Commands may be sent at once. */
export function startEngine(onReport: (report: Report) => void): Engine {
  const worker = openWorker()
  const post = (message: ToWorker): void => worker.postMessage(message)
  const pages = new Map<number, Pick<OfferView, 'entries' | 'names'>>()

  worker.onmessage = ({ data: message }: MessageEvent<FromWorker>) => {
    switch (message.type) {
      case 'busy':
        return setBusy(message.busy)
      case 'peer':
        return void import('../direct/peer.ts')
          .then(({ runPeer }) => runPeer(message.request))
          .catch(() => message.request.port.postMessage('lost'))
      case 'download-blob':
        return downloadBlob(message.name, message.blob)
      case 'download-stream':
        return void downloadStream(message.download)
      case 'keep-awake':
        return void keepAwake()
      case 'entries': {
        const earlier = pages.get(message.id) ?? { entries: [], names: [] }
        earlier.entries.push(...message.entries)
        earlier.names.push(...message.names)
        return void pages.set(message.id, earlier)
      }
      case 'offer': {
        const offer = { ...message.offer, ...pages.get(message.id) }
        pages.delete(message.id)
        return onReport({ ...message, offer })
      }
      default:
        onReport(message)
    }
  }
  // A worker that could not be fetched gives a bare event, and one that threw an `ErrorEvent`.
  worker.onerror = (event: Event) => {
    if (event instanceof ErrorEvent) return
    const error = { code: 'gateway-unreachable' } as const
    onReport({ type: 'network', status: { state: 'offline', error } })
  }

  const forced = FORCIBLE.find((way) => way === new URLSearchParams(location.search).get('save'))
  const identity = tabIdentity()
  const describeTab = (streams: boolean): void =>
    post({ type: 'tab', tab: { identity, streams, forced } })
  describeTab('serviceWorker' in navigator)
  void registration.then((found) => describeTab(found !== null))
  // Only once the worker runs, so that filling the offline cache does not slow its loading.
  worker.addEventListener('message', register, { once: true })

  const nudge = (): void => post({ type: 'nudge' })
  addEventListener('online', nudge)
  document.addEventListener('resume', nudge)
  document.addEventListener('visibilitychange', () => document.hidden || nudge())

  async function deliver(command: Command): Promise<void> {
    if (!('items' in command)) return post(command)
    for await (const items of inPages(command.items)) post({ type: 'items', id: command.id, items })
    post({ ...command, items: [] })
  }

  let queue = Promise.resolve()
  return {
    send(command) {
      queue = queue.then(() => deliver(command)).catch(reportError)
    },
  }
}
