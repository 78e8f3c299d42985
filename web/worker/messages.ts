/** All that passes between the page and its worker. */
import type { ErrorInfo } from '../../shared/errors.ts'
import type { NetworkStatus } from '../../shared/network.ts'
import type { LookupPeer } from '../../shared/open/peer.ts'
import type { LeftParcel } from '../../shared/parcel/left.ts'
import type { Terms } from '../../shared/parcel/messages.ts'
import type { Memo } from '../../shared/transfer/handles.ts'
import type { Entry } from '../../shared/transfer/source.ts'
import type { Policy, ShareStatus, TransferStatus } from '../../shared/transfer/status.ts'
import type { PeerRequest } from '../direct/messages.ts'
import type { Leftover } from '../saving/stage/leftovers.ts'
import type { Picked, Saved, SaveOptions } from '../saving/way.ts'
import type { Item } from '../sending/item.ts'
import type { StreamedDownload } from '../service-worker/messages.ts'
import type { InboxCommand, InboxReport, Party } from './inbox/messages.ts'

/** From the page. The page makes up `id`, which names one share, receive, lookup or announcement. */
export type Command =
  /** Comes first. A later one replaces the network, and silently ends all that ran on the last. */
  | { type: 'connect'; gateway: string; token?: string }
  /** The tab woke or the network came back: check the socket now. */
  | { type: 'nudge' }
  /** Whether transfers may look for a direct path, and by which STUN server one across the internet. */
  | { type: 'direct'; on: boolean; stun?: string }
  /** `topic` makes it an open share; empty text picks a random topic. With `to`, it needs no invite. */
  | { type: 'share'; id: number; items: Item[]; policy: Policy; topic?: string; to?: Party }
  /** Puts other items in the place of a private share's. It is answered with `changed`. */
  | { type: 'change'; id: number; items: Item[] }
  /** For the item at `index` of the last list that was sent. */
  | { type: 'thumbnail'; id: number; index: number; jpeg: Blob }
  /** The last list that was sent will get no more thumbnails. */
  | { type: 'thumbnails-done'; id: number }
  /** Leaves a copy with the gateway's keeper, for so many milliseconds. */
  | { type: 'leave'; id: number; lifetime: number }
  | { type: 'stop-leaving'; id: number }
  | { type: 'policy'; id: number; policy: Policy }
  | { type: 'approve'; id: number; transfer: number; phrase: string; approved: boolean }
  | { type: 'stop'; id: number; transfer: number }
  /** `input` is as typed: a link, a code or a hex topic, or with `open` any topic. A delivery has `from`. */
  | { type: 'receive'; id: number; input: string; open?: boolean; memo?: Memo; from?: Party }
  /** An answer names its offer, since the sender may have changed that meanwhile. */
  | ({ type: 'accept'; id: number; offer: string } & Choice)
  | { type: 'decline'; id: number; offer: string }
  | InboxCommand
  | { type: 'read-note'; id: number; link: string }
  | { type: 'lookup'; id: number; topic: string; withData: boolean }
  | { type: 'announce'; id: number; topic: string; data?: string; seed?: string }
  /** Ends whatever `id` names, and frees what it holds. */
  | { type: 'cancel'; id: number }
  /** For the gateway's keeper. Without one, that is shown the gateway's own token. */
  | { type: 'keeper-token'; token: string }
  /** Asks the keepers what has become of the parcels that this browser has left. */
  | { type: 'refresh-left' }
  | { type: 'revoke-left'; parcel: string }
  | { type: 'forget-left'; parcel: string }
  | { type: 'save-leftover'; key: string }
  /** Its files have gone to the gallery. */
  | { type: 'saved-leftover'; key: string }
  | { type: 'discard-leftover'; key: string }

/** What a person takes of an offer, and how it is to be saved. */
export interface Choice {
  chosen: number[]
  picked?: Picked
  /** Names a ZIP of files that are in no one folder. */
  title?: string
  /** The person will save the files with a tap, in place of a download. */
  onTap?: boolean
}

export interface OfferView {
  id: string
  /** The sender makes thumbnails. */
  thumbnails: boolean
  open: boolean
  /** It is the text by which `hyperferry pair` meets the other side. */
  pairing?: boolean
  entries: Entry[]
  /** The path that each entry will be saved under, and whether that differs from the offered one. */
  names: { path: string[]; renamed: boolean }[]
  held?: { chosen: number[]; bytes: number }
  /** The most that can be saved if no place is picked. */
  maxBytes: number | null
}

/** A parcel that was left, without its keys. It is not `current` while its keeper does not answer. */
export interface LeftView extends Omit<
  LeftParcel,
  'version' | 'secret' | 'seed' | 'keeper' | 'leftAt'
> {
  current: boolean
}

/** To the page. */
export type Report =
  | { type: 'network'; status: NetworkStatus }
  | { type: 'share'; id: number; status: ShareStatus }
  /** The gateway has a keeper, which this share can leave a copy with. */
  | { type: 'terms'; id: number; terms: Terms }
  | { type: 'left'; parcels: LeftView[] }
  | { type: 'changed'; id: number; changed: boolean; error?: ErrorInfo }
  /** The file that the system will not let the share read, or null once it does again. */
  | { type: 'refused'; id: number; name: string | null }
  | { type: 'transfer'; id: number; status: TransferStatus }
  /** To be given back if this receive is started again by anything but a person. */
  | { type: 'memo'; id: number; memo: Memo }
  | { type: 'offer'; id: number; offer: OfferView }
  | { type: 'thumbnail'; id: number; index: number; jpeg: Blob }
  /** Sent before `done`, or before a failure that has left some files whole. */
  | ({ type: 'saved'; id: number } & Saved)
  | { type: 'text'; id: number; text: string }
  | InboxReport
  /** A request's note, or why that has yet to come. */
  | { type: 'note'; id: number; note?: string; awaiting?: ErrorInfo }
  | { type: 'lookup'; id: number; topic: string; peers: LookupPeer[]; done: boolean }
  | { type: 'announced'; id: number; topic: string; publicKey: string; seq?: number }
  /** With `error`, one of them could not be saved again. */
  | { type: 'leftovers'; leftovers: Leftover[]; error?: ErrorInfo }
  /** What `id` names could not start, or a lookup or an announcement failed. */
  | { type: 'failed'; id: number; error: ErrorInfo }

/** What only the main thread can find out. */
export interface Tab extends SaveOptions {
  /** Random, and the same after a reload, so that a sender knows its receiver again. */
  identity: Uint8Array
}

/** All that the worker is sent. Long lists cross in pages, so that no task on the page is long. */
export type ToWorker =
  | Command
  | { type: 'tab'; tab: Tab }
  /** The first items of the `share` or `change` command with this id. */
  | { type: 'items'; id: number; items: Item[] }

/** All that the worker sends. */
export type FromWorker =
  | Report
  /** The first entries of the `offer` report with this id. */
  | { type: 'entries'; id: number; entries: Entry[]; names: OfferView['names'] }
  | { type: 'busy'; busy: boolean }
  | { type: 'peer'; request: PeerRequest }
  | { type: 'download-blob'; name: string; blob: Blob }
  | { type: 'download-stream'; download: StreamedDownload }
  /** Comes from the worker, whose timers a hidden tab does not slow. */
  | { type: 'keep-awake' }
