import { equal, randomBytes } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { CODE_WORDS, SECRET_BYTES } from '../invite/invite.ts'
import { wordsFrom } from '../invite/words.ts'
import { EXPIRY_GRACE_MS } from '../limits.ts'
import { DEFAULT_POLICY, type Policy } from '../transfer/status.ts'
import { offerIdOf, type PreparedOffer } from './offer.ts'
import { shareFormat, type ShareRecord } from './records.ts'

/** The saved share, if it is for these very files and still good, else a new one. `asked` prevails. */
export function restoreShare(
  offer: PreparedOffer,
  saved: Uint8Array | undefined,
  asked: Partial<Policy> = {},
): ShareRecord {
  const old = shareFormat.decode(saved)
  const good =
    old !== null &&
    equal(old.offerId, offerIdOf(old.secret, offer.digest)) &&
    !isStream(offer) &&
    !hasExpired(old.policy, old.holders.length > 0 ? EXPIRY_GRACE_MS : 0)
  const record = good ? old : newShare(offer)
  const changes = Object.entries<unknown>(asked).filter(([, value]) => value !== undefined)
  return {
    ...record,
    policy: checkPolicy({ ...record.policy, ...Object.fromEntries(changes) }, offer),
  }
}

export function checkPolicy(
  { downloads, approve, expiresAt }: Policy,
  offer: PreparedOffer,
): Policy {
  if (downloads !== null && !(Number.isSafeInteger(downloads + 1) && downloads >= 1)) {
    throw new FerryError('usage', 'the download count must be a whole number, at least 1')
  }
  if (expiresAt !== null && !(expiresAt >= 0 && Number.isSafeInteger(Math.ceil(expiresAt) + 1))) {
    throw new FerryError('usage', 'the expiry is not a time')
  }
  if (downloads !== 1 && isStream(offer))
    throw new FerryError('usage', 'a stream can be sent only once')
  return { downloads, approve, expiresAt: expiresAt === null ? null : Math.ceil(expiresAt) }
}

export function hasExpired({ expiresAt }: Policy, forMs = 0): boolean {
  return expiresAt !== null && Date.now() >= expiresAt + forMs
}

function isStream({ entries }: PreparedOffer): boolean {
  return entries[0]?.size === null
}

function newShare(offer: PreparedOffer): ShareRecord {
  const secret = randomBytes(SECRET_BYTES)
  return {
    offerId: offerIdOf(secret, offer.digest),
    seed: randomBytes(32),
    secret,
    words: wordsFrom(randomBytes(2 * CODE_WORDS)),
    failedAttempts: 0,
    policy: DEFAULT_POLICY,
    served: 0,
    holders: [],
  }
}
