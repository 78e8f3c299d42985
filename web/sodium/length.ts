/** A wrong length throws, as in `sodium-native`, rather than leave an output partly written. */
export function expectLength(name: string, bytes: Uint8Array, length: number): void {
  if (bytes.length !== length) throw new RangeError(`${name} must be ${length} bytes long`)
}

/** Fills the whole of the caller's `output`. */
export function deliver(name: string, output: Uint8Array, result: Uint8Array): void {
  expectLength(name, output, result.length)
  output.set(result)
}
