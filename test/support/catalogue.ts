import { type Catalogue, joined, LANGUAGES } from '../../web/ui/text/language.ts'

/** Every string of the page in one language. */
export async function catalogueOf(language: string): Promise<Catalogue> {
  const { first, rest } = LANGUAGES.get(language)!
  return joined((await first()).first, (await rest()).rest)
}
