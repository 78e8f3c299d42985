/** Each failure has a stable code, and a message that gives the cause and the next step. */
export const MESSAGES = {
  // Invites
  'bad-invite': 'That is not a link or a four-word code. Check it with the sender.',
  'unknown-word': 'One of the words is not in the word list. Check its spelling.',
  'wrong-code': 'The code is wrong. Check the last two words with the sender.',
  'code-closed': 'The code was closed after three wrong tries. Use the link instead.',
  'code-spent':
    'The code was tried three times with no answer, so it is not tried again by itself. Enter it again, or use the link.',
  'other-sender':
    'Part of this share came earlier from another sender than the one who answers now. Use the link, or discard that part first.',
  'no-sender':
    'Nobody is sharing under this link or code. Check it, and ask the sender to keep their share open.',

  // The other side
  'sender-left': 'The sender has gone away. The transfer can go on if they open the share again.',
  'receiver-left': 'The receiver has gone away. The transfer goes on if they come back.',
  declined: 'The offer was declined. Nothing was sent.',
  cancelled: 'The transfer was cancelled.',
  interrupted: 'The transfer was interrupted. Start it again to go on from where it stopped.',
  'peer-cancelled': 'The other side cancelled the transfer. Ask them to start it again.',
  'not-approved': 'The sender did not approve this transfer. Ask them why.',
  'share-taken': 'This share has already gone to someone else. Ask the sender for a new one.',
  'share-expired': 'This share has expired. The sender needs to make a new one.',
  'share-ended': 'The sender has stopped sharing this. Ask them for a new link.',
  'share-revoked':
    'The sender has revoked this link, and its copy is deleted. Ask them for a new one.',
  'share-removed': 'The operator of the server has removed the copy behind this link.',
  'place-given': 'This receiver left, and another was let in to take their place.',
  'peer-storage':
    'The receiver could not save the data. Their screen says why, and they can resume.',
  'peer-failed': 'The other side ran into an error. Ask them what they see.',
  'bad-peer': 'The other side broke the protocol, so nothing was kept. Ask them to try again.',
  incompatible: 'The other side speaks a version that this one does not. Update both.',
  corrupt: 'The data did not match what was offered, so it was not kept. Try again.',
  'cut-short': 'The transfer ended before the whole file had arrived. Ask for it to be sent again.',
  stalled: 'The other side stopped responding. Ask them to try again.',

  // Sources and sinks
  'nothing-to-send': 'There is nothing to send. Choose at least one file.',
  'over-limit':
    'The share is past a limit on entries, depth, name or text length. Send an archive.',
  'source-changed': 'A file was changed or removed while it was being sent. Share it again.',
  'source-unreadable': 'A file could not be read. Check that it exists and may be read.',
  'cannot-resume': 'This transfer cannot go on from where it stopped. Start it again.',
  'storage-full': 'There is no room left to save. Free some space, then resume.',
  'storage-failed': 'The data could not be saved. Check the destination, then resume.',
  'too-large': 'This is too large for this browser to save. Use HTTPS or another browser.',
  exists: 'The destination already exists. Choose another one, or allow overwriting.',
  busy: 'This transfer is already running in another tab or process. Go on there.',

  // Parcels
  'no-keeper': 'There is no keeper here to leave a copy with. Use a gateway that has one.',
  'keeper-unreachable': 'The keeper that holds the copy cannot be reached. Try again later.',
  'keeper-full': 'The keeper has no room for this copy. Try again later, or send less.',
  'keeper-token': 'This keeper needs a token to leave a copy. Get it from whoever runs the keeper.',
  'keeper-limit': 'Your network has left too many copies lately. Try again in a while.',
  'parcel-too-large': 'This is more than the keeper takes in one copy. Send less.',
  'parcel-foreign': 'Someone else has left something under this link. Share again, for a new link.',
  'parcel-lost': 'The keeper no longer has the copy. Leave it again.',
  'bad-parcel':
    'The stored copy is damaged or was tampered with, so it was not used. Ask the sender to share it again.',

  // Inboxes
  'inbox-away': 'The other side is not there right now. This goes on by itself when it is back.',
  'inbox-busy': 'The other side has other offers to answer first. This goes on by itself.',
  'inbox-full': 'This is more than the other side has room for. Send less, or ask them.',
  'inbox-closed': 'This request has been closed. Ask for a new link.',
  'no-answer': 'The other side did not come in time. Ask them to open their page or run listen.',
  'no-storage':
    'This browser lets the page store nothing. Allow site data, or use another browser.',
  'device-limit': 'No more devices can be remembered. Forget one first.',

  // The network
  'connection-lost': 'The connection was lost. Check your network.',
  'peer-unreachable': 'The other side could not be reached. Try again, or use another network.',
  'gateway-unreachable': 'The gateway cannot be reached. Check your connection and its address.',
  'websocket-blocked':
    'The gateway answers, but its WebSocket is blocked. A proxy or firewall must pass the Upgrade header.',
  'bad-certificate': 'The gateway’s certificate is not trusted, so nothing was sent to it.',
  'bad-redirect':
    'The gateway’s address redirects in a way that is not followed. Check the address.',
  'login-required': 'The gateway’s address asks for a user name and password.',
  'proxy-failed': 'The proxy did not connect to the gateway. Check the proxy settings.',
  'dht-unreachable': 'The DHT cannot be reached. Check the bootstrap address and that UDP is open.',
  'lookup-failed': 'The lookup failed, so it says nothing about who is there. Try again.',
  'bad-record': 'The record’s signature is wrong, so its data cannot be trusted.',
  'record-outdated': 'The DHT holds a newer record under this key, and refused this one.',

  // A gateway's refusals
  'token-required': 'This gateway needs an access token. Get it from whoever runs the gateway.',
  'origin-refused': 'This gateway does not serve pages from this address. Use its own page.',
  'custodial-refused': 'This gateway takes no secret keys. Connect with custodial set to false.',
  'bad-frame': 'The gateway could not understand this client. Reload or update it.',
  'gateway-draining': 'The gateway is restarting. The connection comes back by itself.',
  'limit-sockets': 'The gateway is full. Try again in a minute.',
  'limit-address': 'Your network has too many connections to the gateway. Close some tabs.',
  'limit-frame': 'A message was too large for the gateway. Ask its operator to raise the limit.',
  'limit-handshake': 'The gateway gave up waiting for this connection to start. Try again.',
  'limit-streams': 'The gateway allows no more transfers at once. Let some finish first.',
  'limit-listeners': 'The gateway allows no more shares at once. Close one first.',
  'limit-announcements': 'The gateway allows no more announcements at once. Close a share first.',
  'limit-queries': 'The gateway was asked for too many lookups. Wait a moment.',
  'limit-bandwidth': 'The gateway’s bandwidth allowance was exceeded. Wait a moment.',
  'limit-buffer': 'Too much data was waiting at the gateway. Try again on a faster connection.',
  'limit-spool':
    'The gateway has no room to hold this file. Accept sooner, or use a private share.',

  // The caller
  usage: 'The request is not valid.',
  internal: 'Something went wrong inside Hyperferry. Try again, and report it if it recurs.',
} as const

export type ErrorCode = keyof typeof MESSAGES

/** For `peer-unreachable`: the step of connecting that failed, and what would help. */
export const STEP_MESSAGES = {
  answer:
    'The other side could not be reached. Its share is listed but does not answer, so its device may be asleep or offline. Ask them to check it.',
  path: 'The other side could not be reached. It answers, but the two networks let no connection through and no relay could carry it. Try another network on either side.',
} as const

export type Step = keyof typeof STEP_MESSAGES

/** An error as plain data, fit to cross from a worker to the page. */
export interface ErrorInfo {
  code: ErrorCode
  /** Specifics, such as a file name or a system error. May hold a peer's text: show it inertly. */
  detail?: string
  /** For `unknown-word`, whose `detail` is the word: the nearest word on the list. */
  suggestion?: string
  step?: Step
}

export class FerryError extends Error {
  override readonly name = 'FerryError'
  readonly code: ErrorCode
  readonly info: ErrorInfo

  constructor(
    code: ErrorCode,
    detail?: string,
    extra: { cause?: unknown; suggestion?: string; step?: Step } = {},
  ) {
    const { cause, suggestion, step } = extra
    super(
      (step ? STEP_MESSAGES[step] : MESSAGES[code]) +
        (detail === undefined ? '' : ` (${detail})`) +
        (suggestion === undefined ? '' : ` Did you mean "${suggestion}"?`),
      { cause },
    )
    this.code = code
    this.info = {
      code,
      ...(detail === undefined ? {} : { detail }),
      ...(suggestion === undefined ? {} : { suggestion }),
      ...(step === undefined ? {} : { step }),
    }
  }
}

/** Says of a failure to reach a peer how far it got. Any other error passes through. */
export function atStep(error: FerryError, step: Step): FerryError {
  if (error.code !== 'peer-unreachable') return error
  return new FerryError(error.code, undefined, { cause: error, step })
}

/** Passes a `FerryError` through, and files anything else under `fallback`. */
export function toFerryError(error: unknown, fallback: ErrorCode = 'internal'): FerryError {
  if (error instanceof FerryError) return error
  if (error instanceof Error && error.name === 'AbortError') return new FerryError('cancelled')
  return new FerryError(fallback, error instanceof Error ? error.message : String(error), {
    cause: error,
  })
}
