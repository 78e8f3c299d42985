import { describe, expect, test } from 'vitest'
import { MESSAGES } from '../../../../../shared/errors.ts'
import { en } from '../../../../../web/ui/text/en.ts'
import { chooseLanguage, LANGUAGES, locale, t } from '../../../../../web/ui/text/language.ts'

/** Each string by its path, with functions called on numbers that can be found again. */
function flatten(group: object, prefix = ''): [string, string][] {
  return Object.entries(group).flatMap(([key, value]) =>
    typeof value === 'object'
      ? flatten(value, `${prefix}${key}.`)
      : [[prefix + key, typeof value === 'function' ? value(701, 702) : value]],
  )
}

const english = new Map(flatten(en))

describe.each([...LANGUAGES])('the %s catalogue', (language, load) => {
  test('has every string and every error, and uses every argument', async () => {
    const catalogue = await load()
    const strings = flatten(catalogue)
    expect(strings.map(([key]) => key).sort()).toEqual([...english.keys()].sort())
    expect(Object.keys(catalogue.errors).sort()).toEqual(Object.keys(MESSAGES).sort())
    for (const [key, text] of strings) {
      expect(text.trim(), key).not.toBe('')
      expect(text.match(/70[12]/g)?.sort(), key).toEqual(
        english
          .get(key)!
          .match(/70[12]/g)
          ?.sort(),
      )
    }
  })

  if (language !== 'en') {
    test('leaves no sentence in English', async () => {
      const same = flatten(await load()).filter(([key, text]) => text === english.get(key))
      expect(same.filter(([, text]) => text.includes(' '))).toEqual([])
    })
  }
})

test.each([
  [['fr', 'de-CH', 'en'], 'de-CH', 'Senden'],
  [['zh-Hans-CN'], 'zh-Hans-CN', '发送'],
  [['es-!', 'en-US@posix'], 'en-US', 'Send'],
])('%j chooses %s', async (tags, chosen, send) => {
  await chooseLanguage(tags)
  expect([locale, t.send]).toEqual([chosen, send])
})
