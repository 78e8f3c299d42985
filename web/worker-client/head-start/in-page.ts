import { base32nopad } from '@scure/base'
import { topicOf } from '../../../shared/private/derive.ts'
import { relayUrl } from '../../../shared/relay/address.ts'
import { gatewayToken } from '../gateway-token.ts'
import type { HeadStartMessage } from './messages.ts'

/** A link as it was made, whose last letter has no stray bits. One that was changed on its way is left to the engine. */
const SECRET = /^#([a-z2-7]{25}[aeimquy4])(?:-|$)/

/** Starts `script` as a worker, if the page was opened by a link. */
export function runInPage(script: string): void {
  const secret = SECRET.exec(location.hash)?.[1]
  if (!secret) return
  const gateway = new URL('.', location.href)
  const worker = new Worker(script, { type: 'module' })
  worker.postMessage({
    type: 'socket',
    url: relayUrl(gateway),
    token: gatewayToken(gateway.href).read(),
    topic: topicOf({ kind: 'link', secret: base32nopad.decode(secret.toUpperCase()) }),
  } satisfies HeadStartMessage)
  worker.onerror = () => delete window.headStart
  window.headStart = worker
}
