import { equal, randomBytes } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { CODE_WORDS, SECRET_BYTES } from '../invite/invite.ts'
import { wordsFrom } from '../invite/words.ts'
import { EXPIRY_GRACE_MS } from '../limits.ts'
import { DEFAULT_POLICY, type Policy, type ShareStatus } from '../transfer/status.ts'
import { offerIdOf, type PreparedOffer } from './offer.ts'
import { shareFormat, type ShareRecord } from './records.ts'

/** A span that is asked for twice reaches a share a little sooner or later each time. */
const LIFETIME_SLACK = { ms: 2000, share: 0.1 }

/**
 * The saved share, if it is for these very files and still good, else a new one. What is `asked` for
 * prevails, but an invite never comes back under looser rules than it was handed out with. `keeper`
 * is the one that it is to leave a copy with.
 */
export function restoreShare(
  offer: PreparedOffer,
  saved: Uint8Array | undefined,
  asked: Partial<Policy> = {},
  keeper?: Uint8Array,
): { record: ShareRecord; earlier?: ShareStatus['earlier'] } {
  const once = isStream(offer) && !keeper
  const changes = Object.entries<unknown>(asked).filter(([, value]) => value !== undefined)
  const askedOver = (policy: Policy): Policy =>
    checkPolicy({ ...policy, ...Object.fromEntries(changes) }, once)
  const fresh = (approve = false): ShareRecord =>
    withPolicy(newShare(offer), askedOver({ ...DEFAULT_POLICY, approve }))

  const old = shareFormat.decode(saved)
  const good =
    old !== null &&
    equal(old.offerId, offerIdOf(old.secret, offer.digest)) &&
    !isStream(offer) &&
    !hasExpired(old.policy, old.holders.length > 0 ? EXPIRY_GRACE_MS : 0)
  if (!good) return { record: fresh() }

  const policy = askedOver(old.policy)
  // A keeper cannot be given new rules, and asks nobody for approval.
  const moved = keeper !== undefined && old.copy !== null && !equal(keeper, old.copy.keeper)
  const bound = old.copy?.stage === 'handed' && (moved || policy.downloads !== old.policy.downloads)
  const copied = old.copy !== null && policy.approve && !old.policy.approve
  if (bound || copied || isLooser(policy, old) || old.served >= (policy.downloads ?? Infinity)) {
    return { record: fresh(old.policy.approve), earlier: 'replaced' }
  }
  // The same span, asked for again, does not move the end.
  if (old.policy.expiresAt !== null) {
    policy.expiresAt = Math.min(policy.expiresAt!, old.policy.expiresAt)
  }
  const askAgain = policy.approve && !old.policy.approve
  const holders = old.holders.map((it) => ({ ...it, admitted: it.admitted && !askAgain }))
  return { record: withPolicy({ ...old, holders }, policy), earlier: 'revived' }
}

export function withPolicy(record: ShareRecord, policy: Policy): ShareRecord {
  const { expiresAt } = policy
  if (expiresAt === record.policy.expiresAt) return { ...record, policy }
  const lifetime = expiresAt === null ? null : Math.max(0, expiresAt - Date.now())
  return { ...record, policy, lifetime }
}

function isLooser(asked: Policy, { policy, lifetime }: ShareRecord): boolean {
  if (policy.approve && !asked.approve) return true
  if ((asked.downloads ?? Infinity) > (policy.downloads ?? Infinity)) return true
  if (policy.expiresAt === null) return false
  if (asked.expiresAt === null) return true
  if (lifetime === null) return false
  const slack = Math.max(LIFETIME_SLACK.ms, LIFETIME_SLACK.share * lifetime)
  return asked.expiresAt - Date.now() > lifetime + slack
}

/** `once`: the source can be read only once. */
export function checkPolicy({ downloads, approve, expiresAt }: Policy, once: boolean): Policy {
  if (downloads !== null && !(Number.isSafeInteger(downloads + 1) && downloads >= 1)) {
    throw new FerryError('usage', 'the download count must be a whole number, at least 1')
  }
  if (expiresAt !== null && !(expiresAt >= 0 && Number.isSafeInteger(Math.ceil(expiresAt) + 1))) {
    throw new FerryError('usage', 'the expiry is not a time')
  }
  if (downloads !== 1 && once) throw new FerryError('usage', 'a stream can be sent only once')
  return { downloads, approve, expiresAt: expiresAt === null ? null : Math.ceil(expiresAt) }
}

export function refuseApproval({ approve }: Policy): void {
  if (approve)
    throw new FerryError('usage', 'a keeper cannot ask for approval, so no copy can be left')
}

export function hasExpired({ expiresAt }: Policy, forMs = 0): boolean {
  return expiresAt !== null && Date.now() >= expiresAt + forMs
}

export function isStream({ entries }: PreparedOffer): boolean {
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
    named: true,
    lifetime: null,
    copy: null,
  }
}
