/** The keeper's side of one connection, from its greeting until it knows a reader, or an owner is done. */
import { toHex } from '../../shared/bytes.ts'
import { FerryError } from '../../shared/errors.ts'
import type { KeyPair } from '../../shared/network.ts'
import { inTime } from '../../shared/parcel/keeper-line.ts'
import { PARCEL_VERSION } from '../../shared/parcel/messages.ts'
import { parcelIdOf } from '../../shared/parcel/proofs.ts'
import { isProof, prove } from '../../shared/private/signatures.ts'
import type { Channel } from '../../shared/private/channel.ts'
import type { Body, Message, MessageType } from '../../shared/private/messages.ts'
import type { Allowance } from './allowance.ts'
import { Collection } from './collection.ts'
import type { Parcels } from './parcels.ts'
import { MAX_PLACES, withTally } from './places.ts'
import { ended, isOver, type ParcelRecord, viewOf } from './record.ts'
import { ownedBy, Upload } from './upload.ts'

export interface Totals {
  receivedBytes: number
  sentBytes: number
  collected: number
}

/** The keeper, as one of its connections sees it. */
export interface Host {
  parcels: Parcels
  allowance: Allowance
  keys: KeyPair
  totals: Totals
  onActive: () => void
  isBusy: () => boolean
  /** Runs an upload once the shelf has been counted, and any earlier one of this parcel has stopped. */
  inTurn<T>(id: string, upload: () => Promise<T>): Promise<T>
  onBegun(id: string): void
}

/** Ends only with an error, which the other side is to be told. */
export async function converse(channel: Channel, host: Host): Promise<never> {
  const { parcels, allowance, keys, totals } = host
  const { handshakeHash } = channel.connection
  const next = <T extends MessageType>(...types: T[]): Promise<Message<T>> =>
    inTime(channel.expect(...types))
  const proof = prove('keeper', keys, handshakeHash)
  await channel.send({
    type: 'keeper',
    version: PARCEL_VERSION,
    proof,
    terms: await allowance.terms(),
  })

  for (let open = await next('open'); ;) {
    const { reader, owner } = open
    const proven =
      isProof('parcelReader', reader, handshakeHash) &&
      (!owner || isProof('parcelOwner', owner, handshakeHash))
    if (!proven) throw new FerryError('bad-peer', 'a proof')
    const id = toHex(parcelIdOf(reader.key))
    let record = await parcels.read(id)
    if (!owner) {
      await channel.send(viewOf(record, false))
      const claim = await next('claim')
      if (record?.state !== 'kept') throw new FerryError('connection-lost')
      return new Collection(
        {
          ...{ parcels, id, channel, onActive: host.onActive, isBusy: host.isBusy },
          onBytes: (count) => void (totals.sentBytes += count),
          onDone: () => void totals.collected++,
        },
        record,
      ).run(claim)
    }
    const ownerKey = new Uint8Array(owner.key)
    for (;;) {
      await inTime(channel.send(viewOf(ownedBy(record, ownerKey), true)))
      const request = await next('open', 'put', 'tally', 'drop')
      host.onActive()
      if (request.type === 'open') {
        open = request
        break
      }
      record = await (request.type === 'put'
        ? upload(channel, host, id, ownerKey, request)
        : parcels.update(id, (found) => amend(ownedBy(found, ownerKey), request)))
    }
  }
}

function upload(
  channel: Channel,
  host: Host,
  id: string,
  ownerKey: Uint8Array,
  put: Body<'put'>,
): Promise<ParcelRecord | null> {
  const { parcels, allowance, keys, totals } = host
  // Before this upload can take another's turn.
  allowance.checkToken(put.token)
  return host.inTurn(id, async () => {
    const unwatch = parcels.watch(id, (record) => {
      if (begun && record && isOver(record)) void channel.abort(new FerryError('connection-lost'))
    })
    let begun = false
    const parts = {
      ...{ parcels, allowance, keeperKey: keys.publicKey, id, ownerKey, channel },
      onBegun: () => ((begun = true), host.onBegun(id)),
      onBytes: (count: number) => ((totals.receivedBytes += count), host.onActive()),
    }
    return new Upload(parts).run(put).finally(unwatch)
  })
}

function amend(
  record: ParcelRecord | null,
  request: Message<'tally' | 'drop'>,
): ParcelRecord | null {
  if (!record) return record
  if (request.type === 'tally') {
    if (request.tally.holders.length > MAX_PLACES) throw new FerryError('bad-peer', 'a tally')
    return record.state === 'kept' ? withTally(record, request.tally) : record
  }
  // Only a revocation ends a parcel that is whole, since the owner may not know that it is.
  const open = request.as === 'share-revoked' ? ['arriving', 'abandoned', 'kept'] : ['arriving']
  return open.includes(record.state) ? ended(record, request.as) : record
}
