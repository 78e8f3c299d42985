/** How long a partial transfer, or a sender's invite, is kept after its last use. */
export const KEEP_MS = 7 * 24 * 3_600_000
