/** An error's message, with the next step that a terminal has. */
import { type ErrorCode, type ErrorInfo, FerryError } from '../../../shared/errors.ts'

/** Next steps that only a terminal has. */
const HINTS: Partial<Record<ErrorCode, string>> = {
  'token-required': 'Pass --token, or set HYPERFERRY_TOKEN and pass --gateway.',
  'keeper-token': 'Pass --keeper-token, or set HYPERFERRY_KEEPER_TOKEN.',
  'no-keeper': 'Name it with --gateway, or a keeper with --keeper-key.',
  'dht-unreachable':
    'Where UDP is blocked, pass --gateway, or save one with: hyperferry config gateway URL',
}
const NO_PATH = 'Or, on either side, save a gateway to go through: hyperferry config gateway URL'

export function explain(info: ErrorInfo): string {
  if (info.code === 'usage' && info.detail) return info.detail
  if (info.code === 'inbox-full' && info.detail) return `There is no room for it: ${info.detail}.`
  const hint = info.step === 'path' ? NO_PATH : HINTS[info.code]
  return [toError(info).message, hint].filter(Boolean).join(' ')
}

/** For a transfer that is over, and does not go on if anyone comes back. */
export function explainEnd(info: ErrorInfo): string {
  return info.code === 'receiver-left' ? 'The receiver left before the end.' : explain(info)
}

export function toError({ code, detail, suggestion, step }: ErrorInfo): FerryError {
  return new FerryError(code, detail, { suggestion, step })
}
