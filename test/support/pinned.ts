/** The packages whose private members, or whose layout of state, the source depends on. */
export const PINNED = [
  '@hyperswarm/dht-relay',
  '@hyperswarm/secret-stream',
  'blind-relay',
  'dht-rpc',
  'hyperdht',
  'protomux',
  'sodium-secretstream',
  'streamx',
  'udx-native',
]
