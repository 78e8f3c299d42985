/** A gateway drops a socket that says nothing for long, so an older one is not worth having. */
const FRESH_MS = 5000

/**
 * Has the next `new WebSocket` give `socket`, with the events that it has had so far, if that asks for
 * the same address with these `protocols`. Otherwise `socket` is closed.
 */
export function lendSocket(socket: WebSocket, protocols: string[]): void {
  const Native = WebSocket
  const openedAt = performance.now()
  const missed: Event[] = []
  const lent = new AbortController()
  const { signal } = lent
  socket.binaryType = 'arraybuffer'
  socket.addEventListener('open', () => missed.push(new Event('open')), { signal })
  socket.addEventListener(
    'message',
    ({ data }: MessageEvent<unknown>) => missed.push(new MessageEvent('message', { data })),
    { signal },
  )

  globalThis.WebSocket = new Proxy(Native, {
    construct(_, [url, wanted]: [string, string[]]) {
      globalThis.WebSocket = Native
      lent.abort()
      const usable = socket.readyState <= Native.OPEN && performance.now() - openedAt < FRESH_MS
      if (usable && url === socket.url && String(wanted) === String(protocols)) {
        queueMicrotask(() => missed.splice(0).forEach((event) => socket.dispatchEvent(event)))
        return socket
      }
      socket.close()
      return new Native(url, wanted)
    },
  })
}
