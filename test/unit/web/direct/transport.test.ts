// The worker's side alone. Nothing here opens a socket.
import { expect, onTestFinished, test, vi } from 'vitest'
import { deferred, ignore } from '../../../../shared/async.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { WebRtcTransport } from '../../../../web/direct/transport.ts'

test('a page makes 16 trials a minute, however many receivers ask', async () => {
  vi.useFakeTimers({ toFake: ['performance'] })
  onTestFinished(() => void vi.useRealTimers())
  const request = vi.fn()
  const transport = new WebRtcTransport(request, {})
  transport.configure(true, undefined)
  const keys = keyPair()
  async function attempt() {
    const control = new AbortController()
    const opening = transport.open({
      ...{ side: 'sender', keys, secret: new Uint8Array(32), origin: undefined },
      ...{ peer: deferred<never>().promise, signal: control.signal, onConnection: ignore },
    })
    control.abort()
    await opening.catch(ignore)
  }
  for (let n = 0; n < 40; n++) await attempt()
  expect(request).toHaveBeenCalledTimes(16)
  vi.advanceTimersByTime(60_000)
  await attempt()
  expect(request).toHaveBeenCalledTimes(17)
})
