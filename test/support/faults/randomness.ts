import { createHash } from 'node:crypto'
import type { Dice } from './story.ts'

const HANDSHAKE_HASH_BYTES = 64

/**
 * Makes back-offs follow the seed. Keys and scalars differ within a run, and repeat in each run's
 * first connection, its second, and so on. Returns a way to put everything back.
 */
export function fixRandomness(dice: Dice): () => void {
  const { random } = Math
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
  return () => {
    Math.random = random
    delete crypto.getRandomValues
  }
}
