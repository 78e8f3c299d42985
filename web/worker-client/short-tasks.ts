/** Files that one task on the main thread handles: each costs it a call into the browser process. */
const FILES_PER_TASK = 100

/** Yields `list` in short pages, each in a task of its own. */
export async function* inPages<T>(list: ArrayLike<T>): AsyncGenerator<T[]> {
  for (let start = 0; start < list.length; start += FILES_PER_TASK) {
    if (start > 0) await nextTask()
    yield Array.prototype.slice.call(list, start, start + FILES_PER_TASK) as T[]
  }
}

/** Unlike a timer, a message is not held back in a hidden tab. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel()
  port2.postMessage(null)
  return new Promise((resolve) => (port1.onmessage = () => resolve(port1.close())))
}
