/**
 * Randomness for one run. Keys and scalars differ within a run and repeat from run to run, so the
 * products of CPace's points, which would take most of the time, are each computed once.
 */
import { ristretto255 } from '@noble/curves/ed25519.js'
import { createHash } from 'node:crypto'
import type { Dice } from './story.ts'

const HANDSHAKE_HASH_BYTES = 64
const MAX_PRODUCTS = 20_000
const group = Object.getPrototypeOf(ristretto255.Point.prototype)
const products = new Map()

/** Returns a way to put everything back. */
export function fixRandomness(dice: Dice): () => void {
  const [{ random }, { multiply }] = [Math, group]
  let connections = 0
  let draws = {}
  Math.random = dice.fraction
  crypto.getRandomValues = (into: any) => {
    const { length } = into
    if (length === HANDSHAKE_HASH_BYTES) [connections, draws] = [connections + 1, {}]
    draws[length] = (draws[length] ?? 0) + 1
    const hash = createHash('shake256', { outputLength: length })
    into.set(hash.update(`${connections} ${length} ${draws[length]}`).digest())
    return into
  }
  group.multiply = function (scalar: bigint) {
    const { X, Y, Z } = this.ep
    const key = [X, Y, Z, scalar].map((number) => number.toString(16)).join()
    if (products.size >= MAX_PRODUCTS) products.clear()
    if (!products.has(key)) products.set(key, multiply.call(this, scalar))
    return products.get(key)
  }
  return () => {
    Math.random = random
    group.multiply = multiply
    delete crypto.getRandomValues
  }
}
