/** An error's message, with the next step that a terminal has. */
import { type ErrorCode, type ErrorInfo, FerryError } from '../../../shared/errors.ts'

/** Next steps that only a terminal has. */
const HINTS: Partial<Record<ErrorCode, string>> = {
  'token-required': 'Pass --token, or set HYPERFERRY_TOKEN and pass --gateway.',
  'dht-unreachable': 'Where UDP is blocked, pass --gateway.',
}

export function explain(info: ErrorInfo): string {
  if (info.code === 'usage' && info.detail) return info.detail
  return [toError(info).message, HINTS[info.code]].filter(Boolean).join(' ')
}

export function toError({ code, detail, suggestion }: ErrorInfo): FerryError {
  return new FerryError(code, detail, { suggestion })
}
