import { FerryError } from '../../../shared/errors.ts'

const TRUST_IT = 'if you trust it, set NODE_EXTRA_CA_CERTS to a PEM file of'
const UNKNOWN_ISSUER = `is from an unknown authority; ${TRUST_IT} that authority’s certificate`

/** By the code that Node gives: what is wrong with the certificate, and what to do. */
const FAULTS: Record<string, string> = {
  DEPTH_ZERO_SELF_SIGNED_CERT: `is self-signed; ${TRUST_IT} that certificate`,
  SELF_SIGNED_CERT_IN_CHAIN: UNKNOWN_ISSUER,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNKNOWN_ISSUER,
  UNABLE_TO_GET_ISSUER_CERT: UNKNOWN_ISSUER,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNKNOWN_ISSUER,
  CERT_HAS_EXPIRED: 'has expired; check this machine’s clock, or ask the operator to renew it',
  CERT_NOT_YET_VALID: 'is not valid yet; check this machine’s clock',
  ERR_TLS_CERT_ALTNAME_INVALID: 'is for another name; use the address that it was made for',
}

/** What is wrong, as the end of a sentence about a certificate. Undefined for another kind of error. */
export function certificateFault({
  code = '',
  message,
}: NodeJS.ErrnoException): string | undefined {
  return FAULTS[code] ?? (/CERT|_CA$/.test(code) ? `is refused: ${message}` : undefined)
}

/** For an error in the TLS handshake with `target`. Undefined for another kind. */
export function tlsFailure(error: NodeJS.ErrnoException, target: URL): FerryError | undefined {
  const fault = certificateFault(error)
  if (fault) return new FerryError('bad-certificate', `the certificate of ${target.host} ${fault}`)
  if (!/wrong version number/.test(error.message)) return undefined
  return new FerryError('gateway-unreachable', `${target.host} does not speak HTTPS`)
}
