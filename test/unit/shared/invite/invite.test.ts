import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { FerryError } from '../../../../shared/errors.ts'
import { encodeLink, parseInvite } from '../../../../shared/invite/invite.ts'
import { completeWord, WORDS, wordsFrom } from '../../../../shared/invite/words.ts'

const secret = Uint8Array.from({ length: 16 }, (_, i) => i * 15)
const fragment = encodeLink(secret)
const page = 'https://files.example/ferry/'
const link = `${page}#${fragment}`

function failure(input) {
  try {
    return parseInvite(input)
  } catch (error) {
    return error.info
  }
}

describe('an invite is read as people type and paste it', () => {
  it.each([
    'apple-boat-cat-dog',
    'Apple Boat CAT dog',
    '  apple,  boat, cat, dog.\r\n',
    '“apple–boat—cat‑dog”',
    '\ufeffapple\u00a0boat\u200b cat\tdog',
    'ａｐｐｌｅ　boat，cat、dog。',
    'apple.boat_cat+dog',
  ])('%j', (input) => {
    expect(parseInvite(input)).toEqual({ kind: 'code', words: ['apple', 'boat', 'cat', 'dog'] })
  })

  it.each([
    link,
    `${link}.`,
    `<${link}>`,
    `(${link})!`,
    `Here you go: ${link}, enjoy`,
    `链接：${link}。`,
    `请打开${link}下载`,
    `[file](${link})`,
    `${page}#${fragment.toUpperCase()}`,
    `${page}%23${fragment}`,
    `${page}?utm_source=chat#${fragment}`,
    `https://static.example/?gateway=${encodeURIComponent(page)}#${fragment}`,
  ])('%j', (input) => {
    expect(parseInvite(input)).toEqual({ kind: 'link', secret, gateway: page })
  })

  it.each([`#${fragment}`, fragment, `javascript:x#${fragment}`])(
    '%j, with no gateway',
    (input) => {
      expect(parseInvite(input)).toEqual({ kind: 'link', secret })
    },
  )

  it('as an open topic only when it is 64 hex digits', () => {
    const topic = new Uint8Array(32).fill(0xab)
    expect(parseInvite('AB'.repeat(32))).toEqual({ kind: 'open', topic })
    expect(parseInvite(`${page}#open=${'ab'.repeat(32)}.`)).toEqual({
      kind: 'open',
      topic,
      gateway: page,
    })
    expect(failure('ab'.repeat(33))).toEqual({ code: 'bad-invite' })
  })
})

describe('a link that names its sender', () => {
  const sender = Uint8Array.from({ length: 15 }, (_, i) => 255 - i * 7)
  const named = `${page}#${encodeLink(secret, sender)}`

  it.each([
    named,
    `(${named}).`,
    `see ${named} - enjoy`,
    named.replace('#', '%23'),
    page + named.slice(page.length).toUpperCase(),
    named.replace('-', '\u2011'),
    named.replace('-', '-\r\n'),
    named.replace('-', '-\u200b'),
    ...['\n-', ' - ', '-\n> ', '--', '%2D', '-=\n'].map((dash) => named.replace('-', dash)),
  ])('is read from %j', (input) => {
    expect(parseInvite(input)).toEqual({ kind: 'link', secret, sender, gateway: page })
  })

  it.each([
    named.slice(0, -1),
    named.slice(0, -23),
    named.slice(0, -24),
    named.replace('-', '- ').slice(0, -4),
    `${named}a`,
    `${named.slice(0, -1)}0`,
  ])('is not taken for one that names nobody when it is %j', (input) =>
    expect(failure(input).code).toBe('bad-invite'),
  )
})

describe('a mistake is caught', () => {
  it.each([
    '',
    'apple boat cat',
    'apple boat cat dog egg',
    page,
    link.slice(0, -1),
    `${link}a`,
    'my topic',
  ])('in %j', (input) => expect(failure(input)).toEqual({ code: 'bad-invite' }))

  it.each([
    ['aple', 'apple'],
    ['appel', 'apple'],
    ['apples', 'apple'],
    ['elephent', 'elephant'],
    ['umbr', 'umbrella'],
    ['qqqqqqqq', undefined],
  ])('in the word %s, with the suggestion %s', (word, suggestion) => {
    expect(failure(`boat ${word} cat dog`)).toEqual({
      code: 'unknown-word',
      detail: word,
      suggestion,
    })
  })

  it('in any text, with one of two errors', () => {
    fc.assert(
      fc.property(
        fc.oneof(fc.string({ unit: 'binary' }), fc.webUrl({ withFragments: true })),
        (text) => {
          try {
            return ['code', 'link', 'open'].includes(parseInvite(text).kind)
          } catch (error) {
            return (
              error instanceof FerryError && ['bad-invite', 'unknown-word'].includes(error.code)
            )
          }
        },
      ),
      { seed: 4, numRuns: 500 },
    )
  })
})

it('reads back every secret', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 16, maxLength: 16 }), (bytes) => {
      expect(parseInvite(`${page}#${encodeLink(bytes)}.`).secret).toEqual(bytes)
    }),
    { seed: 5 },
  )
})

it('draws each of 2,048 words equally often, and completes them', () => {
  const counts = new Map()
  for (const word of wordsFrom(
    new Uint8Array(Uint16Array.from({ length: 65_536 }, (_, i) => i).buffer),
  )) {
    counts.set(word, (counts.get(word) ?? 0) + 1)
  }
  expect([WORDS.length, counts.size, ...new Set(counts.values())]).toEqual([2048, 2048, 32])
  expect(completeWord('Zo')).toEqual(['zone', 'zoo'])
})
