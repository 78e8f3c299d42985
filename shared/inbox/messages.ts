/** What is said to and by an inbox. docs/inbox-protocol.md gives the meaning. */
import c from 'compact-encoding'
import { SENDER_BYTES } from '../invite/invite.ts'
import { signed } from '../private/signatures.ts'
import { struct } from '../struct.ts'

export const INBOX_VERSION = 1

/** A message's number is `FIRST_INBOX_NUMBER` plus its place here. Append only. */
export const INBOX_BODIES = {
  call: struct({ version: c.uint, caller: signed }),
  answer: struct({ busy: c.bool }),
  deliver: struct({ secret: c.fixed16, sender: c.fixed(SENDER_BYTES) }),
  ask: struct({}),
  note: struct({ text: c.string }),
  remember: struct({ key: c.fixed32, name: c.string, marks: c.array(c.fixed16) }),
  watch: struct({}),
  forget: struct({}),
}

export const FIRST_INBOX_NUMBER = 96
