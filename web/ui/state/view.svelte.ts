/** Which view is showing. Lookup has an entry in the history, so that Back leads to the first screen. */
const LOOKUP = 'lookup'

class View {
  isLookup = $state(history.state === LOOKUP)
  /** The address on leaving the first screen, and now. Going back must not bring back a link that is over. */
  #returnsTo = location.href
  #address = location.href

  constructor() {
    addEventListener('popstate', () => {
      const left = this.isLookup && history.state !== LOOKUP && this.#returnsTo === location.href
      if (left) history.replaceState(null, '', this.#address)
      this.isLookup = history.state === LOOKUP
    })
  }

  openLookup(): void {
    if (this.isLookup) return
    this.#returnsTo = this.#address = location.href
    history.pushState(LOOKUP, '')
    this.isLookup = true
  }

  goHome(): void {
    if (history.state === LOOKUP) history.replaceState(null, '')
    this.isLookup = false
  }

  setAddress(address: string): void {
    history.replaceState(history.state, '', address)
    this.#address = location.href
  }
}

export const view = new View()
