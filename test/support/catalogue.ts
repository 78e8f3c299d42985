import { type Catalogue, LANGUAGES } from '../../web/ui/text/language.ts'

/** Every string of the page in one language. */
export async function catalogueOf(language: string): Promise<Catalogue> {
  const { first, rest } = LANGUAGES.get(language)!
  return { ...(await first()).first, ...(await rest()).rest }
}
