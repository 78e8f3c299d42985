/**
 * What `sodium-universal` is in the page: the part of `sodium-native`'s interface that the relay
 * client reaches, and no more.
 *
 * libsodium's own WebAssembly build is not used. It is 172 KB gzipped, half of the page's whole
 * allowance, and all of it would have to arrive and start before the first handshake. It also starts
 * asynchronously, while SecretStream and HyperDHT hash their namespaces as they are imported. The
 * handshake comes from the noble libraries, which the worker has anyway for CPace, and only the
 * stream cipher, through which every byte passes, is WebAssembly.
 */
import { chooseCipher } from './cipher.ts'

export * from './handshake.ts'
export * from './secretstream.ts'

/** Resolves once the fastest cipher that this engine can run is in use. All works before then too. */
export const sodiumReady: Promise<void> = chooseCipher()
