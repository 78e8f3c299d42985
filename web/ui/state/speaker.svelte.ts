/** Lines kept in the live region. Only a new one is read out. */
const KEPT = 3

let said = 0

export const speaker = new (class {
  lines = $state.raw<{ id: number; text: string }[]>([])
  #recent: { id: number; text: string }[] = []

  /** Tells a screen reader, once it has finished what it is saying. */
  say(text: string): void {
    this.lines = this.#recent = [...this.#recent, { id: ++said, text }].slice(-KEPT)
  }
})()
