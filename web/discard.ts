let nowhere: MessagePort | undefined

/**
 * Frees a chunk that a response's stream has been read past. Chromium would let hundreds wait for its
 * collector, and `ArrayBuffer.transfer` only hides them from it. It does let go of a buffer that is
 * posted away. Other browsers are left alone: no standard promises that they have copied the chunk.
 */
export function discard({ buffer }: Uint8Array): void {
  if (!navigator.userAgent.includes('Chrome/')) return
  if (!nowhere) {
    const { port1, port2 } = new MessageChannel()
    port2.close()
    nowhere = port1
  }
  nowhere.postMessage(null, [buffer])
}
