import { withTimeout } from '../async.ts'
import { toHex } from '../bytes.ts'
import { type DirectShare, offerDirect } from '../direct/sender.ts'
import { FerryError, toFerryError } from '../errors.ts'
import type { KeyPair } from '../network.ts'
import type { Source } from '../transfer/source.ts'
import { admit, type CodeGuard, type Credentials } from './auth.ts'
import type { Channel } from './channel.ts'
import { checkClaim, type Claimant } from './claim.ts'
import { pageOf, type PreparedOffer } from './offer.ts'
import { type DrawLimit, drawPhrase } from './phrase.ts'
import { nameReplyKey, readReplyKey } from './reply-key.ts'
import type { Guest } from './roster.ts'
import { Selection } from './selection.ts'
import type { ThumbnailSupply } from './thumbnails.ts'
import { Upload } from './upload.ts'

/** How long a stranger has for each of its proof, its claim and its part of a phrase. */
const STEP_MS = 20_000

/** The share, as one of its connections sees it. It decides; this file only speaks the protocol. */
export interface ServedShare {
  source: Source
  offer: PreparedOffer
  credentials: Credentials
  guard: CodeGuard
  draws: DrawLimit
  thumbnails: ThumbnailSupply | undefined
  replyKeys: KeyPair | undefined
  direct: DirectShare | undefined
  /** Whether anyone who holds an invite may see the offer now. */
  isOpenToAll(): boolean
  /** Each of these two throws if the receiver is to be turned away. */
  arrive(claimant: Claimant, channel: Channel): Guest
  accepted(guest: Guest): Promise<void>
  /** Its receipt has come. */
  served(guest: Guest): void
  /** It says that it has it all, and that its receipt may have been lost. */
  finished(claimant: Claimant): void
  failed(guest: Guest, error: FerryError): void
}

/** The sender's side of one connection, from its first byte to its last. Never rejects. */
export async function serveConnection(channel: Channel, share: ServedShare): Promise<void> {
  let guest: Guest | undefined
  try {
    const { key, hasOffer } = await promptly(admit(channel, share.credentials, share.guard))
    // Sending the offer behind the welcome saves a round trip where the claim cannot change the answer.
    const early = share.isOpenToAll()
    await (early ? sendOffer(channel, share, hasOffer) : channel.send())

    const claim = await promptly(channel.expect('claim'))
    const claimant = checkClaim(channel, claim)
    if (claim.finished) {
      void channel.close()
      share.finished(claimant)
    } else {
      guest = share.arrive(claimant, channel)
      const peer = toHex(channel.connection.remotePublicKey)
      // Approval was turned on since the offer went out. The receiver comes again, and is asked about.
      if (early && !guest.admitted) throw new FerryError('connection-lost')
      if (!guest.admitted) {
        const approved = guest.approval.promise
        // The phrase of an earlier connection must not stay up.
        guest.tracker.enter('connecting', { peer })
        await channel.during(share.draws.turn(channel.signal))
        const phrase = await promptly(drawPhrase(channel, key))
        channel.signal.throwIfAborted()
        guest.tracker.enter('connecting', {
          peer,
          ...phrase,
          ...(guest.replacing && { replacing: true }),
        })
        await channel.during(approved)
      }
      guest.admitted = true
      const allowDirect = share.direct && offerDirect(share.direct, channel, guest)
      const stopThumbnails = share.thumbnails?.serve(channel)
      if (!early) await sendOffer(channel, share, hasOffer)
      if (guest.holder && !guest.replacing) guest.tracker.interrupt({ peer })
      else {
        guest.tracker.stored(0, Selection.all(share.offer.entries).total)
        guest.tracker.enter('offered', { peer })
      }

      const accept = await channel.expect('accept')
      stopThumbnails?.()
      // The offer may have changed, which ends every connection that had the old one.
      channel.signal.throwIfAborted()
      const upload = new Upload(channel, share.source, share.offer.entries, accept, guest)
      await channel.during(share.accepted(guest))
      guest.tracker.via(channel.isDirect)
      await allowDirect?.()
      const { connection } = channel
      guest.contact = share.replyKeys && readReplyKey('receiverReply', accept.reply, connection)
      await upload.run(nameReplyKey('senderReply', accept.reply && share.replyKeys, connection))
      void channel.close()
      if (guest.channel === channel) share.served(guest)
    }
    await channel.close()
  } catch (thrown) {
    const error = toFerryError(thrown)
    const told = channel.abort(error)
    if (guest?.channel === channel) share.failed(guest, error)
    await told
  }
}

function promptly<T>(step: Promise<T>): Promise<T> {
  return withTimeout(step, STEP_MS, () => new FerryError('connection-lost'))
}

async function sendOffer(channel: Channel, share: ServedShare, known: boolean): Promise<void> {
  const { offer, thumbnails } = share
  await channel.queue({
    type: 'offer',
    count: offer.entries.length,
    thumbnails: thumbnails && true,
  })
  if (!known)
    for (const page of offer.pages) await channel.queue({ type: 'entries', ...pageOf(page) })
  await channel.send()
}
