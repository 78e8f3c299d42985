/** What passes between the page and its worker about inboxes. `id` names the tab's one `inboxes` job. */
import type { ErrorInfo } from '../../../shared/errors.ts'
import type { Pairing } from '../../../shared/inbox/contacts.ts'

/** The other side of a transfer that needs no invite from a person. */
export interface Party {
  /** `request` is whoever sends to one of this browser's requests, and `link` the asker behind a link. */
  kind: 'device' | 'contact' | 'request' | 'link'
  /** A record's id, a contact's key, or a request link. */
  id: string
}

export type InboxCommand = { id: number } & (
  | { type: 'inboxes' }
  | { type: 'visible'; visible: boolean }
  | { type: 'open-request' }
  | { type: 'set-note'; request: string; note: string }
  | { type: 'close-request'; request: string }
  /** `name` is what this device calls itself. */
  | { type: 'remember'; contact: string; name: string }
  | { type: 'drop-contact' | 'readmit-contact'; contact: string }
  | { type: 'rename'; device: string; name: string }
  | { type: 'set-unasked'; device: string; unasked: boolean }
  | { type: 'forget'; device: string }
)

export interface DeviceView {
  id: string
  name: string
  unasked: boolean
  present?: boolean
  problem?: ErrorInfo
}

export interface RequestView {
  id: string
  fragment: string
  note: string
  problem?: ErrorInfo
}

export type InboxReport = { id: number } & (
  | { type: 'inboxes'; devices: DeviceView[]; requests: RequestView[] }
  | { type: 'pairing'; contact: string; pairing: Pairing }
  /** The page answers with a `receive` command that has the same `input` and `from`. */
  | { type: 'delivery'; input: string; from: Party }
  /** A device has said that it has forgotten this one. */
  | { type: 'forgotten'; name: string }
)
