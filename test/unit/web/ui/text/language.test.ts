import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { MESSAGES } from '../../../../../shared/errors.ts'
import { first } from '../../../../../web/ui/text/en/first.ts'
import { chooseLanguage, LANGUAGES, locale, t } from '../../../../../web/ui/text/language.ts'
import { catalogueOf } from '../../../../support/catalogue.ts'
import { ROOT } from '../../../../support/process.ts'

/** Each string by its path, with functions called on numbers that can be found again. */
function flatten(group: object, prefix = ''): [string, string][] {
  return Object.entries(group).flatMap(([key, value]) =>
    typeof value === 'object'
      ? flatten(value, `${prefix}${key}.`)
      : [[prefix + key, typeof value === 'function' ? value(701, 702) : value]],
  )
}

const english = new Map(flatten(await catalogueOf('en')))

describe.each([...LANGUAGES.keys()])('the %s catalogue', (language) => {
  const load = () => catalogueOf(language)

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

test('what loads with the first screen uses only the first screen’s strings', () => {
  const files = new Set([join(ROOT, 'web/ui/main.ts')])
  const used = new Set<string>()
  for (const file of files) {
    const source = readFileSync(file, 'utf8')
    for (const [, path] of source.matchAll(/^\s*import (?!type )[^'()]*'(\.[^'?]+)'/gm)) {
      files.add(join(dirname(file), path))
    }
    for (const [, key] of source.matchAll(/\bt\.(\w+)/g)) used.add(key)
  }
  expect(used).toContain('headline')
  expect([...used].filter((key) => !(key in first))).toEqual([])
})
