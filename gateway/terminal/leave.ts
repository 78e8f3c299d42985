/** What `send --leave` adds to `send`: a keeper and its limits, the upload's progress, and its outcome. */
import { FerryError } from '../../shared/errors.ts'
import type { Network } from '../../shared/network.ts'
import { isWithdrawn, type LeftParcel } from '../../shared/parcel/left.ts'
import type { PrivateShareOptions } from '../../shared/private/share-handle.ts'
import type { Entry } from '../../shared/transfer/source.ts'
import type { CopyStatus, ShareStatus } from '../../shared/transfer/status.ts'
import { opensslAead } from '../common/aead.ts'
import { withoutLogin } from '../common/login.ts'
import { defaultGateway } from './defaults.ts'
import { forgetParcel, readParcels, writeParcel } from './disk/state/left-parcels.ts'
import { type ChosenKeeper, findKeeper } from './find-keeper.ts'
import type { NetworkFlags } from './flags.ts'
import { explain, toError } from './screen/explain.ts'
import { progressLine } from './screen/progress.ts'
import { screen } from './screen/screen.ts'
import { counted, formatMoment, formatSize, formatSpan, totalSize } from './screen/units.ts'
import { emit } from './stdio/events.ts'

const STALL_MS = 10 * 60_000
const LABEL = '  leaving a copy '

export interface LeaveFlags extends NetworkFlags {
  /** In milliseconds. */
  leave?: number
  keeperKey?: string
  keeperToken?: string
  json?: boolean
}

export class Leaver {
  readonly options: Pick<PrivateShareOptions, 'leave' | 'copy'>
  readonly #json: boolean
  #last: CopyStatus['upload'] | undefined
  #unrecorded = false

  /** States the keeper's limits, and throws if the share is past one. */
  static async start(
    network: Network,
    entries: readonly Entry[],
    flags: LeaveFlags,
    signal: AbortSignal,
  ): Promise<Leaver> {
    const keeper = await findKeeper(network, flags.keeperKey, flags.gateway !== undefined, signal)
    const { maxBytes, maxLifetime, needsToken } = keeper.terms
    screen.say(
      `  the keeper takes up to ${formatSize(maxBytes)}, for up to ${formatSpan(maxLifetime)}`,
    )
    if (flags.leave! > maxLifetime) {
      throw new FerryError(
        'usage',
        `this keeper holds a copy for at most ${formatSpan(maxLifetime)}; give --leave no more`,
      )
    }
    const total = totalSize(entries) ?? 0
    if (total > maxBytes) throw new FerryError('parcel-too-large', `this is ${formatSize(total)}`)
    const token = needsToken ? tokenFor(keeper, flags) : undefined
    return new Leaver(keeper, token, flags)
  }

  private constructor(
    { key: keeper, namedBy }: ChosenKeeper,
    token: string | undefined,
    flags: LeaveFlags,
  ) {
    const { gateway, bootstrap, public: isPublic } = flags
    const shown = gateway ?? defaultGateway()
    const network =
      namedBy === 'gateway' ? { gateway: shown } : { gateway, bootstrap, public: isPublic }
    const stored = { page: shown ? withoutLogin(shown) : '', network }
    const onLeft = (left: LeftParcel, forget: boolean): void => {
      try {
        if (forget) forgetParcel(left)
        else writeParcel({ ...left, ...stored })
      } catch (error) {
        if (!this.#unrecorded)
          screen.say(
            `note: this copy cannot be listed or revoked later (${(error as FerryError).info.detail})`,
          )
        this.#unrecorded = true
      }
    }
    this.#json = flags.json === true
    this.options = {
      leave: { keeper, lifetime: flags.leave! },
      copy: {
        aead: opensslAead,
        token: () => token,
        onLeft,
        stallTimeoutMs: STALL_MS,
        isWithdrawn: (secret) => Promise.resolve(isWithdrawn(readParcels(), secret)),
      },
    }
  }

  /** Whether the keeper has agreed to take it, so that the link is worth passing on. */
  isUnderWay({ copy }: ShareStatus): boolean {
    return copy?.upload.state === 'transferring' || copy?.state === 'left'
  }

  /** Tells what is new, and returns the bar to show. */
  update({ upload, state }: CopyStatus): string[] {
    const before = this.#last
    this.#last = upload
    const { progress, error, checking } = upload
    const moving = state === 'leaving' && upload.state === 'transferring'
    if (moving && before?.state !== 'transferring' && progress.bytes > 0) {
      screen.say(`  resuming the copy at ${formatSize(progress.bytes)}`)
    }
    if (checking && !before?.checking) screen.say('  checking what the keeper already has...')
    if (upload.state === 'reconnecting' && error && error.code !== before?.error?.code) {
      screen.say(`  trying again: ${explain(error)}`)
    }
    if (moving && this.#json && upload !== before) {
      const { bytes, total, bytesPerSecond } = progress
      emit('leaving', { bytes, total, bytes_per_second: Math.round(bytesPerSecond) })
    }
    return moving ? [LABEL + progressLine(progress, screen.columns - LABEL.length)] : []
  }

  /** Throws unless the copy is safe, or is needless because everyone has been served. */
  conclude({ copy, error, policy }: ShareStatus): void {
    if (copy?.error) throw toError(copy.error)
    if (!error && copy!.served < (policy.downloads ?? Infinity))
      throw new FerryError('share-expired')
    if (!error) return screen.say('  everyone has received it, so no copy is kept')
    if (copy?.state !== 'left' || error.code !== 'interrupted') throw toError(error)
    const { downloads } = policy
    const { bytes } = copy.upload.progress
    if (this.#json) emit('left', { bytes, expires_at: copy.expiresAt, downloads })
    const whom = downloads === null ? 'any number of downloads' : counted(downloads, 'download')
    screen.say(
      `  left: ${formatSize(bytes)} is safe with the keeper until ${formatMoment(copy.expiresAt!)}, for ${whom}`,
      '  pass on the link: the code works only while send is running',
    )
  }
}

/** A token goes only to a keeper that someone whom the user trusts has named. */
function tokenFor({ namedBy }: ChosenKeeper, flags: LeaveFlags): string {
  const { HYPERFERRY_KEEPER_TOKEN, HYPERFERRY_TOKEN } = process.env
  const gatewayToken = namedBy === 'gateway' ? (flags.token ?? HYPERFERRY_TOKEN) : undefined
  const token = flags.keeperToken ?? (HYPERFERRY_KEEPER_TOKEN || gatewayToken)
  if (!token) throw new FerryError('keeper-token')
  if (namedBy !== 'nobody') return token
  throw new FerryError(
    'usage',
    'the token was not sent, as anyone on this network can pose as a keeper; name yours with --keeper-key or --gateway',
  )
}
