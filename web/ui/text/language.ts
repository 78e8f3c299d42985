import { en, type Catalogue } from './en.ts'

/** By the primary subtag of a language tag. All but English load on demand. */
export const LANGUAGES = new Map<string, () => Promise<Catalogue>>([
  ['en', () => Promise.resolve(en)],
  ['es', async () => (await import('./es.ts')).es],
  ['de', async () => (await import('./de.ts')).de],
  ['zh', async () => (await import('./zh.ts')).zh],
])

/** The page's strings. Settled before anything is drawn. */
export let t: Catalogue = en
/** The full tag, such as `de-CH`, that numbers and times follow. */
export let locale = 'en'

/** Takes the first of `tags` that has a catalogue, and stays with English if that cannot load. */
export async function chooseLanguage(tags: readonly string[]): Promise<void> {
  for (const tag of tags) {
    const load = LANGUAGES.get(tag.toLowerCase().split('-')[0] ?? '')
    if (!load) continue
    try {
      // Some systems report tags that `Intl` rejects, such as `en-US@posix`.
      const { baseName } = new Intl.Locale(tag.replace(/@.*/, ''))
      t = await load()
      locale = baseName
      return
    } catch {
      continue
    }
  }
}
