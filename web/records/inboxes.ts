/** The devices that this browser remembers and the requests that it has open, each with its key. */
import { type Device, isDevice } from '../../shared/inbox/device.ts'
import { type FileRequest, isFileRequest } from '../../shared/inbox/request.ts'
import { Table } from './database.ts'

/** A link can name any gateway to a static page, and that one must not get to see these keys. */
type Row<T> = T & { gateway: string }

export const deviceTable = new Table<Row<Device>>('hyperferry-devices', 'devices', 1)
export const requestTable = new Table<Row<FileRequest>>('hyperferry-requests', 'requests', 1)

export interface InboxRecords {
  /** Oldest first. */
  devices: Device[]
  /** Newest first. */
  requests: FileRequest[]
}

/** Those that were made through this gateway. Rejects if storage does not answer. */
export async function inboxRecords(gateway: string): Promise<InboxRecords> {
  const [devices, requests] = await Promise.all([deviceTable.read(), requestTable.read()])
  return {
    devices: devices
      .filter((row) => row.gateway === gateway && isDevice(row))
      .sort((a, b) => a.pairedAt - b.pairedAt),
    requests: requests
      .filter((row) => row.gateway === gateway && isFileRequest(row))
      .sort((a, b) => b.openedAt - a.openedAt),
  }
}
