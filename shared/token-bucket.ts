/** An allowance that refills at a steady rate, up to `size`. */
export class Bucket {
  readonly #size: number
  readonly #perMs: number
  #level: number
  #at = performance.now()

  constructor(size: number, refillMs: number) {
    this.#size = this.#level = size
    this.#perMs = size / refillMs
  }

  /** Spends one, if there is one. */
  take(): boolean {
    if (this.#refill() < 1) return false
    this.#level--
    return true
  }

  /** Spends `amount` in any case, and returns the milliseconds until the debt is paid. */
  borrow(amount: number): number {
    this.#level = this.#refill() - amount
    return Math.max(0, -this.#level / this.#perMs)
  }

  isFull(): boolean {
    return this.#refill() === this.#size
  }

  #refill(): number {
    const now = performance.now()
    this.#level = Math.min(this.#size, this.#level + (now - this.#at) * this.#perMs)
    this.#at = now
    return this.#level
  }
}
