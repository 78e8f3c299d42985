/** A download whose bytes the page's worker feeds to the service worker. */
export interface StreamedDownload {
  id: string
  name: string
  size: number | null
  /** Carries `Feed` from the worker, and `Demand` to it. */
  port: MessagePort
}

/** A Blob is read by the service worker itself, which spares a copy between the two. */
export type Feed = Uint8Array | Blob | 'end'

/** `more` asks for one chunk. `taken` answers `end`, once the browser has read every byte. */
export type Demand = 'more' | 'taken' | 'cancelled'

/** From a page. Each carries a port, on which the service worker answers once. */
export type Call =
  | { type: 'download'; download: StreamedDownload }
  | { type: 'keep-awake' }
  | { type: 'take-shared'; id: string }
  | { type: 'activate' }

/** What another app handed to the share target. */
export interface Shared {
  files: File[]
  text: string
}

/** Relative to the page. */
export const DOWNLOAD_PATH = 'download/'
export const SHARED_PARAMETER = 'shared'

/** A port never tells that its other end has died, so each end holds a Web Lock that does. */
export const lifeLock = (id: string, end: 'feeder' | 'server'): string =>
  `hyperferry-download-${id}-${end}`
