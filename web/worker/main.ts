import { ignore } from '../../shared/async.ts'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import { keyPair } from '../../shared/keys.ts'
import { relayNetwork } from '../../shared/relay/network.ts'
import { WebRtcTransport } from '../direct/transport.ts'
import { freeBuffer } from '../free-buffer.ts'
import { subtleOffload } from '../sodium/subtle.ts'
import { liveRows } from '../records/invites.ts'
import { discardLeftover } from '../saving/stage/leftovers.ts'
import { noteSaved } from '../saving/stage/spares.ts'
import { forgetParcel } from '../records/parcels.ts'
import { subtle } from './aead.ts'
import { runInboxes } from './inbox/inboxes.ts'
import { runReadNote } from './inbox/note.ts'
import { refreshLeft, reportLeft, revokeLeft } from './parcels.ts'
import type { CommandOf, Job } from './job.ts'
import { reportLeftovers, saveLeftover } from './leftovers.ts'
import type { Item } from '../sending/item.ts'
import type { Tab, ToWorker } from './messages.ts'
import { post, whileBusy } from './post.ts'
import { runReceive } from './receive.ts'
import { runShare } from './share.ts'
import { runAnnounce, runLookup } from './topics.ts'

const jobs = new Map<number, { job: Job; control: AbortController }>()
const items = new Map<number, Item[]>()
const tuning = { free: freeBuffer, offload: subtle && subtleOffload(subtle, freeBuffer) }
const direct = new WebRtcTransport(
  (request) => post({ type: 'peer', request }, request.port),
  tuning,
)
let network: ReturnType<typeof relayNetwork> | undefined
let gateway: string
let unwatch = ignore
let tab: Tab
let keeperToken: string | undefined

self.onmessage = ({ data }: MessageEvent<ToWorker>) => handle(data)
void reportLeftovers()
void reportLeft()
void liveRows()

function handle(message: ToWorker): void {
  switch (message.type) {
    case 'tab':
      tab = message.tab
      return
    case 'connect':
      return connect(message)
    case 'nudge':
      return network?.nudge()
    case 'direct':
      return direct.configure(message.on, message.stun)
    case 'items': {
      const earlier = items.get(message.id) ?? []
      earlier.push(...message.items)
      return void items.set(message.id, earlier)
    }
    case 'share':
      return start(message.id, (job) => runShare(job, withItems(message)))
    case 'change':
      return jobs.get(message.id)?.job.onCommand?.(withItems(message))
    case 'receive':
      return start(message.id, (job) => runReceive(job, message))
    case 'inboxes':
      return start(message.id, runInboxes)
    case 'read-note':
      return start(message.id, (job) => runReadNote(job, message))
    case 'lookup':
      return start(message.id, (job) => runLookup(job, message))
    case 'announce':
      return start(message.id, (job) => whileBusy(runAnnounce(job, message)))
    case 'cancel':
      return jobs.get(message.id)?.control.abort()
    case 'keeper-token':
      return void (keeperToken = message.token)
    case 'refresh-left':
      return network && refreshLeft(network)
    case 'revoke-left':
      return void (network && revokeLeft(network, message.parcel))
    case 'forget-left':
      return void forgetParcel(message.parcel).then(reportLeft)
    case 'save-leftover':
      return void saveLeftover(message.key, () => tab)
    case 'saved-leftover':
      return void noteSaved(message.key).then(() => reportLeftovers(), ignore)
    case 'discard-leftover':
      return void discardLeftover(message.key).then(() => reportLeftovers())
    default:
      return jobs.get(message.id)?.job.onCommand?.(message)
  }
}

function withItems<T extends { id: number; items: Item[] }>(command: T): T {
  const sent = items.get(command.id) ?? []
  items.delete(command.id)
  return { ...command, items: sent }
}

function connect(command: CommandOf<'connect'>): void {
  const { token } = command
  for (const id of jobs.keys()) drop(id)
  gateway = command.gateway
  keeperToken = token
  unwatch()
  void network?.close()
  network = relayNetwork({
    gateway,
    token,
    openSocket: (url, protocols) => new WebSocket(url, protocols),
    ...tuning,
  })
  Object.assign(network, { direct })
  unwatch = network.watch((status) => post({ type: 'network', status }))
  post({ type: 'network', status: network.status })
  // The first key pair builds the curve's tables, which can happen while the socket connects.
  setTimeout(() => keyPair())
}

/** Ends a job without a word to the page, and leaves a partial transfer where it is. */
function drop(id: number): void {
  const running = jobs.get(id)
  jobs.delete(id)
  running?.control.abort(new FerryError('interrupted'))
}

function start(id: number, run: (job: Job) => Promise<void>): void {
  drop(id)
  if (!network) return post({ type: 'failed', id, error: { code: 'gateway-unreachable' } })
  const control = new AbortController()
  const current = (): boolean => jobs.get(id)?.job === job
  const job: Job = {
    id,
    network,
    gateway,
    signal: control.signal,
    tab: () => tab,
    keeperToken: () => keeperToken,
    report: (report) => void (current() && post(report)),
  }
  jobs.set(id, { job, control })
  void run(job)
    .catch((error: unknown) => job.report({ type: 'failed', id, error: toFerryError(error).info }))
    .finally(() => current() && jobs.delete(id))
}
