/**
 * Curve arithmetic would take most of a run's time. It is pure, and its inputs repeat from run to
 * run, so each result is computed once. Call before anything else imports the library.
 */
const MAX_RESULTS = 20_000
const ids = new WeakMap<object, number>()
let nextId = 0

export async function rememberCurveResults() {
  // The library freezes what it exports.
  const { freeze } = Object
  Object.freeze = (value) => value
  const { ed25519, ristretto255, ristretto255_hasher } = await import('@noble/curves/ed25519.js')
  Object.freeze = freeze
  remember(ed25519, 'getPublicKey', 'sign', 'verify')
  remember(ristretto255_hasher, 'deriveToCurve')
  remember(ristretto255.Point, 'fromBytes')
  remember(ristretto255.Point.prototype, 'multiply', 'toBytes')
}

function remember(owner, ...names: string[]) {
  for (const name of names) {
    const compute = owner[name]
    const results = new Map()
    owner[name] = function (...args) {
      const key = [this, ...args].map(keyOf).join()
      if (results.size >= MAX_RESULTS) results.clear()
      if (!results.has(key)) results.set(key, compute.apply(this, args))
      const result = results.get(key)
      return result instanceof Uint8Array ? result.slice() : result
    }
  }
}

/** Points are immutable, so one is known by its identity. */
function keyOf(value, index: number): string {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex')
  if (typeof value !== 'object') return String(value)
  if (index > 0) return JSON.stringify(value)
  if (!ids.has(value)) ids.set(value, nextId++)
  return String(ids.get(value))
}
