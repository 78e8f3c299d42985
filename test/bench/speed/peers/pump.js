/** The two ends of a baseline on a SecretStream. The receiver asks, and times the answer. */

const MESSAGE = 64 * 1024

/** `room` may resolve late, to hold the sender back where the stream itself does not. */
export function sendOnRequest(stream, bytes, room) {
  const block = new Uint8Array(MESSAGE).map(() => Math.random() * 256)
  stream.once('data', async () => {
    for (let left = bytes; left > 0; left -= MESSAGE) {
      const more = stream.write(block.subarray(0, Math.min(left, MESSAGE)))
      if (!more) await new Promise((resolve) => stream.once('drain', resolve))
      await room?.()
    }
  })
}

/** Resolves with the seconds from the request to the last byte. */
export function request(stream, bytes) {
  return new Promise((resolve, reject) => {
    const start = performance.now()
    stream.on('error', reject)
    stream.on('data', (data) => {
      if ((bytes -= data.length) === 0) resolve((performance.now() - start) / 1000)
    })
    stream.write(Uint8Array.of(1))
  })
}
