import { subprotocols } from '../../../shared/relay/codes.ts'
import type { FromWorker } from '../../worker/messages.ts'
import { lendSocket } from './lend-socket.ts'
import type { HeadStartMessage } from './messages.ts'

export function runInWorker(): void {
  self.onmessage = ({ data }: MessageEvent<HeadStartMessage>) => {
    if (data.type === 'engine') return void becomeEngine(data.url)
    const socket = new WebSocket(data.url, subprotocols(data.token, data.topic))
    lendSocket(socket, subprotocols(data.token))
  }
}

async function becomeEngine(url: string): Promise<void> {
  const missed: MessageEvent<unknown>[] = []
  self.onmessage = (event) => missed.push(event)
  try {
    await import(/* @vite-ignore */ url)
  } catch {
    const status = { state: 'offline', error: { code: 'gateway-unreachable' } } as const
    return self.postMessage({ type: 'network', status } satisfies FromWorker)
  }
  for (const { data } of missed.splice(0)) self.dispatchEvent(new MessageEvent('message', { data }))
}
