/** The stream's cipher. Neither function branches on a secret or uses one as an address. */
import { chacha20 } from './chacha20.wat.ts'
import { poly1305 } from './poly1305.wat.ts'

/** 17 pages hold a message of 1 MiB, the longest that either protocol reads, and what surrounds it. */
export const cipher = `(module (memory (export "memory") 17 17) ${chacha20} ${poly1305})`
