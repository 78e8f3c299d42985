/** Sorts errors by what a person can do about them. */
import type { ErrorCode } from '../../../shared/errors.ts'

const NETWORK: ErrorCode[] = [
  'connection-lost',
  'gateway-unreachable',
  'websocket-blocked',
  'dht-unreachable',
  'token-required',
  'origin-refused',
  'gateway-draining',
  'limit-sockets',
  'limit-address',
  'limit-handshake',
]

const TYPOS: ErrorCode[] = ['bad-invite', 'unknown-word']

const FINAL: ErrorCode[] = [
  ...TYPOS,
  'wrong-code',
  'code-closed',
  'code-spent',
  'declined',
  'cancelled',
  'peer-cancelled',
  'not-approved',
  'share-taken',
  'share-expired',
  'share-ended',
  'share-revoked',
  'share-removed',
  'source-changed',
  'over-limit',
  'incompatible',
  'inbox-closed',
]

/** The connection as a whole is at fault, not one transfer. */
export const isNetworkProblem = (code: ErrorCode): boolean => NETWORK.includes(code)

/** The input never reached the network. */
export const isTypo = (code: ErrorCode): boolean => TYPOS.includes(code)

/** Trying the same invite again might succeed, and costs no attempt. */
export const isRetryable = (code: ErrorCode): boolean => !FINAL.includes(code)

/** The share may well be there still: the person slipped, or another holds its place for now. */
export const isReopenable = (code: ErrorCode): boolean =>
  ['declined', 'cancelled', 'share-taken'].includes(code)
