/** What one run of the fault soak is made of. All of it follows from the seed. */
import { createCipheriv } from 'node:crypto'
import { KIB } from '../../../shared/limits.ts'
import { TAMPERINGS } from '../tamperings.ts'

export const DAMAGES = ['bit-flip', 'zeroed', 'truncated', 'missing', 'power-cut']
export const JOURNAL_DAMAGES = ['journal-flip', 'journal-torn', 'journal-cut', 'journal-missing']
export const WRITE_FAULTS = ['disk-full', 'io-error', 'short-write']
export const KILLS = ['kill-receiver', 'kill-in-write', 'kill-in-naming']
export const CUTS = ['cut', 'cut-silent', 'cut-one-side']
export const POSERS = ['poser-own-file', 'poser-same-offer']
export const PATH_FAULTS = ['direct-dies', 'direct-dies-one-side', 'direct-stalls']
export const PARCEL_FAULTS = [
  ...['kill-keeper', 'kill-keeper', 'cut-keeper', 'shelf-error', 'shelf-full'],
  ...['kill-leaver', 'change-leaver', 'kill-collector', 'kill-collector'],
]
export const KINDS = [
  ...CUTS,
  'reorder',
  'kill-sender',
  ...KILLS,
  ...DAMAGES,
  ...JOURNAL_DAMAGES,
  ...WRITE_FAULTS,
  'change-noticed',
  'change-unnoticed',
  ...POSERS,
  'thief',
  ...['direct-move', 'direct-blocked', ...PATH_FAULTS],
  ...new Set(PARCEL_FAULTS),
  ...TAMPERINGS,
]

export type Dice = ReturnType<typeof diceOf>
export type Story = ReturnType<typeof drawStory>

export function diceOf(seed: number) {
  const key = Buffer.alloc(16)
  key.writeDoubleLE(seed)
  const cipher = createCipheriv('aes-128-ctr', key, Buffer.alloc(16))
  const bytes = (length: number) => cipher.update(Buffer.alloc(length))
  const fraction = () => bytes(4).readUInt32LE() / 2 ** 32
  const below = (limit: number) => Math.floor(fraction() * limit)
  return {
    bytes,
    fraction,
    below,
    chance: (odds: number) => fraction() < odds,
    pick: <T>(choices: T[]) => choices[below(choices.length)],
  }
}

export function drawStory(dice: Dice) {
  const stream = dice.chance(0.1)
  const files = stream
    ? [{ path: ['stream'], bytes: dice.bytes(drawSize(dice)) }]
    : Array.from({ length: dice.pick([1, 1, 2, 3, 5]) }, (_, index) => ({
        path: [...dice.pick([[], ['a'], ['a', 'b']]), `entry-${index}`],
        bytes: index > 0 && dice.chance(0.15) ? null : dice.bytes(drawSize(dice)),
      }))
  const some = dice.chance(0.25) ? [...files.keys()].filter(() => dice.chance(0.6)) : []
  const chosen = some.length > 0 ? some : [...files.keys()]
  const total = chosen.reduce((sum, index) => sum + (files[index].bytes?.length ?? 0), 0)
  const approve = dice.chance(0.35)
  const marks = Array.from({ length: 1 + dice.below(3) }, () => dice.below(total))
  return {
    files,
    stream,
    chosen,
    approve,
    direct: undefined as { blocked: boolean; eager: boolean } | undefined,
    invite: dice.pick(['link', 'old-link', 'code']),
    sink: dice.pick(['terminal', 'page']),
    latencyMs: dice.pick([1, 10, 60]),
    /** The whole takes a second or more, so that the journal is saved several times on the way. */
    bytesPerMs: Math.max(20, total / (800 + dice.below(2000))),
    faults: marks
      .sort((a, b) => a - b)
      .map((bytes) => ({
        ...drawFault(dice, stream),
        when: dice.pick<any>([
          ...Array(5).fill({ bytes }),
          { messages: 1 + dice.below(8) },
          { messages: 1 + dice.below(8) },
          { end: true },
        ]),
      })),
  }
}

/** The story with a direct path, which some of its faults then befall, or none. */
export function withDirectPath(story: Story, dice: Dice) {
  const blocked = dice.chance(0.1)
  const own = dice.chance(0.5) ? 1 : 0.3
  const faults = story.faults.map((fault) =>
    !blocked && dice.chance(own)
      ? { kind: dice.pick(PATH_FAULTS), when: dice.pick([fault.when, { messages: 0 }]) }
      : fault,
  )
  return { ...story, faults, direct: { blocked, eager: dice.chance(0.7) } }
}

function drawSize(dice: Dice): number {
  if (dice.chance(0.03)) return dice.below(5000 * KIB)
  const edge = dice.pick([1, 16, 256, 512, 1024]) * KIB + dice.below(3) - 1
  const large = 256 * KIB + dice.below(900 * KIB)
  return dice.pick([0, 1 + dice.below(2000), dice.below(200 * KIB), edge, large, large])
}

/** `damage` is done to what is stored, once the receiver is dead. */
function drawFault(dice: Dice, stream: boolean): { kind: string; damage?: string[] } {
  const damaging = () => ({
    kind: dice.pick(['kill-receiver', ...KILLS]),
    damage: Array.from({ length: 1 + dice.below(2) }, () =>
      dice.pick([...DAMAGES, ...DAMAGES, ...JOURNAL_DAMAGES]),
    ),
  })
  const oneOf = (kinds: string[]) => () => ({ kind: dice.pick(kinds) })
  return dice.pick([
    damaging,
    damaging,
    damaging,
    oneOf(CUTS),
    oneOf(['reorder']),
    oneOf(['kill-sender']),
    oneOf(KILLS),
    oneOf(WRITE_FAULTS),
    oneOf(POSERS),
    oneOf(stream ? CUTS : ['change-noticed', 'change-unnoticed', 'change-unnoticed']),
  ])()
}
