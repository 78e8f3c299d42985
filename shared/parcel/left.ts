/** What a sender remembers of a parcel, so that it can ask after it and revoke it later. */
import { abortable } from '../async.ts'
import { fromHex } from '../bytes.ts'
import { FerryError, toFerryError } from '../errors.ts'
import { keyPair } from '../keys.ts'
import type { Network } from '../network.ts'
import type { Entry } from '../transfer/source.ts'
import { type KeeperLine, type ParcelView, reachKeeper } from './keeper-line.ts'
import { isEnding, type ParcelEnding } from './messages.ts'

/** How long a keeper waits for the rest of an upload, and remembers why a parcel ended. */
export const ABANDONED_MS = 24 * 3_600_000
export const REMEMBERED_MS = 7 * 24 * 3_600_000

/** `revoking`: the keeper has yet to be told. `lost`: it knows nothing of a parcel that it had. */
export type LeftState = 'unfinished' | 'kept' | 'revoking' | 'lost' | ParcelEnding

/** Plain JSON, stored as it is. Keys are in hex, and times in milliseconds since 1970. */
export interface LeftParcel {
  version: 1
  id: string
  /** What follows `#` in the link. */
  fragment: string
  secret: string
  /** Of the share's key, which alone can revoke. */
  seed: string
  keeper: string
  /** The only file or folder, or else the first of several. */
  name: string
  kind: Entry['kind'] | 'several'
  files: number
  bytes: number | null
  state: LeftState
  leftAt: number
  expiresAt: number | null
  downloads: number | null
  /** Downloads that are done, from the sender and the keeper together. */
  served: number
}

export function describeEntries(
  entries: readonly Entry[],
): Pick<LeftParcel, 'name' | 'kind' | 'files'> {
  const [first] = entries as [Entry]
  const name = first.path[0]!
  const inOne = entries.every(({ path }) => path[0] === name)
  return {
    name,
    kind: !inOne ? 'several' : first.path.length > 1 ? 'folder' : first.kind,
    files: entries.filter(({ kind }) => kind !== 'folder').length,
  }
}

export function isLeftParcel(value: unknown): value is LeftParcel {
  const { version, id, secret, seed, keeper, name } = (value ?? {}) as Partial<LeftParcel>
  const isHex = (text: unknown, bytes: number): boolean =>
    typeof text === 'string' && /^[\da-f]*$/.test(text) && text.length === 2 * bytes
  const keyed = isHex(id, 16) && isHex(secret, 16) && isHex(seed, 32) && isHex(keeper, 32)
  return version === 1 && keyed && typeof name === 'string'
}

/** Nothing more can become of it. */
export function hasEnded({ state }: Pick<LeftParcel, 'state'>): boolean {
  return state === 'lost' || isEnding(state)
}

/** Whether the link with this secret must not come back, even if its keeper knows nothing of it. */
export function isWithdrawn(parcels: LeftParcel[], secret: string): boolean {
  return parcels.some(
    (it) => it.secret === secret && (it.state === 'revoking' || isEnding(it.state)),
  )
}

/** A wish to revoke must outlast any news that was on its way, and an ending any wish. */
export function mayReplace(stored: LeftParcel, next: LeftParcel): boolean {
  return hasEnded(next) || !(stored.state === 'revoking' || isEnding(stored.state))
}

/** No keeper can know of it any longer, so there is no use in listing it. */
export function isStale({ leftAt, expiresAt }: LeftParcel): boolean {
  return expiresAt === null ? false : Date.now() > Math.max(leftAt, expiresAt) + REMEMBERED_MS
}

/** The record, given what its keeper has just said. */
export function withView(left: LeftParcel, view: ParcelView): LeftParcel {
  const { state, msLeft, downloads } = view
  const served = Math.max(left.served, view.served)
  if (state === 'kept') {
    const expiresAt = left.expiresAt ?? Date.now() + msLeft
    return { ...left, state, downloads, served, expiresAt }
  }
  const expiresAt = left.expiresAt ?? Date.now()
  if (isEnding(state)) return { ...left, state, served, expiresAt }
  if (left.state === 'revoking') return { ...left, state: 'share-revoked', expiresAt }
  const mayGoOn = state === 'arriving' || Date.now() < left.leftAt + ABANDONED_MS
  return left.state === 'unfinished' && mayGoOn ? left : { ...left, state: 'lost', expiresAt }
}

/** Asks the keeper what has become of a parcel, and first revokes it if that is due. */
export async function askAfter(line: KeeperLine, left: LeftParcel): Promise<LeftParcel> {
  const view = await line.open(fromHex(left.secret), keyPair(fromHex(left.seed)))
  if (left.state !== 'revoking') return withView(left, view)
  return withView(left, await line.ask({ type: 'drop', as: 'share-revoked' }))
}

/** The same for several parcels of one keeper. One that fails does not hold up the others. */
export async function* askAfterEach<T extends LeftParcel>(
  network: Network,
  parcels: T[],
  signal?: AbortSignal,
): AsyncGenerator<{ parcel: T; error?: FerryError }, void> {
  let reaching: Promise<KeeperLine> | undefined
  let line: KeeperLine | undefined
  const hangUp = (): void => void line?.channel.abort(new FerryError('connection-lost'))
  for (const parcel of parcels) {
    try {
      line = await (reaching ??= reachKeeper(network, fromHex(parcel.keeper), signal))
      yield { parcel: { ...parcel, ...(await abortable(askAfter(line, parcel), signal)) } }
    } catch (thrown) {
      const error = toFerryError(thrown)
      // A keeper that cannot be reached is not tried again for each.
      if (line) reaching = undefined
      hangUp()
      line = undefined
      const lost = { ...parcel, state: 'lost', expiresAt: parcel.expiresAt ?? Date.now() }
      yield error.code === 'parcel-foreign' ? { parcel: lost } : { parcel, error }
    }
  }
  hangUp()
}
