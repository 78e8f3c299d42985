import { first as english, type First } from './en/first.ts'
import type { Rest } from './en/rest.ts'

export type Catalogue = First & Rest

interface Language {
  first(): Promise<{ first: First }>
  rest(): Promise<{ rest: Rest }>
}

/** By the primary subtag of a language tag. All but the English first screen loads on demand. */
export const LANGUAGES = new Map<string, Language>([
  ['en', { first: () => Promise.resolve({ first: english }), rest: () => import('./en/rest.ts') }],
  ['es', { first: () => import('./es/first.ts'), rest: () => import('./es/rest.ts') }],
  ['de', { first: () => import('./de/first.ts'), rest: () => import('./de/rest.ts') }],
  ['zh', { first: () => import('./zh/first.ts'), rest: () => import('./zh/rest.ts') }],
])

/** The page's strings: the first screen's before anything is drawn, and the others after `loadRest`. */
export let t = english as Catalogue
/** The full tag, such as `de-CH`, that numbers and times follow. */
export let locale = 'en'
let chosen = LANGUAGES.get('en')!

/** Takes the first of `tags` that has a catalogue, and stays with English if that cannot load. */
export async function chooseLanguage(tags: readonly string[]): Promise<void> {
  for (const tag of tags) {
    const language = LANGUAGES.get(tag.toLowerCase().split('-')[0] ?? '')
    if (!language) continue
    try {
      // Some systems report tags that `Intl` rejects, such as `en-US@posix`.
      const { baseName } = new Intl.Locale(tag.replace(/@.*/, ''))
      t = (await language.first()).first as Catalogue
      locale = baseName
      chosen = language
      return
    } catch {
      continue
    }
  }
}

export async function loadRest(): Promise<void> {
  t = joined(t, (await chosen.rest()).rest)
}

export function joined(first: First, rest: Rest): Catalogue {
  return { ...first, ...rest, errors: { ...first.errors, ...rest.errors } }
}
