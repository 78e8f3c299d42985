/* eslint-disable @typescript-eslint/no-require-imports */
/** The JavaScript sodium that browsers get by default, with the one function that Noise misses. */
const handshake = require('../../../../web/sodium/handshake.ts')

module.exports = {
  ...require('sodium-javascript'),
  crypto_scalarmult_ed25519_BYTES: handshake.crypto_scalarmult_ed25519_BYTES,
  crypto_scalarmult_ed25519_noclamp: handshake.crypto_scalarmult_ed25519_noclamp,
}
