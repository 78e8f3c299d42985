export const KIB = 1024
export const MIB = 1024 * KIB
export const GIB = 1024 * MIB

/** Files and folders in one offer. */
export const MAX_ENTRIES = 500_000
/** Distinct folders in one offer, those that paths only imply included. */
export const MAX_FOLDERS = 100_000
/** Names in all paths of one offer. */
export const MAX_NAMES = 8_000_000
/** Folders above an entry, plus its own name. */
export const MAX_DEPTH = 128
/** UTF-8 bytes in one name. 255 UTF-16 units, the most that common systems allow, fit. */
export const MAX_NAME_BYTES = 1024
/** All entries of an offer, encoded. */
export const MAX_OFFER_BYTES = 64 * MIB
export const MAX_TEXT_BYTES = MIB
/** Characters in a request's note, and in a device's name. */
export const MAX_NOTE = 500
export const MAX_DEVICE_NAME = 40

/** Wrong codes that close a share's code, and peers that a receiver shows one code to. */
export const MAX_CODE_ATTEMPTS = 3
/** Connections to one share that have yet to authenticate and say who they are. */
export const MAX_STRANGERS = 32
/** How long an expired share waits for a receiver who dropped out midway. */
export const EXPIRY_GRACE_MS = 10 * 60_000

/** File bytes that may be sent and not yet confirmed: at first, and at most. */
export const MIN_WINDOW = 8 * MIB
export const MAX_WINDOW = 16 * MIB
/** File bytes in one message. */
export const MAX_CHUNK = 256 * KIB
/** Bytes before the point of a resume that both sides read again and compare. */
export const TAIL_BYTES = 16 * KIB
/** The longest SecretStream message that is read from a peer, in either protocol. */
export const MAX_MESSAGE = MIB

/** A hole punch through a carrier's NAT: the wait for another one and the rest after it, and its own run. */
export const PUNCH_MS = { wait: 60_000, run: 40_000 }
