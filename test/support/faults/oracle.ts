/** What the fault soak holds to be true, from the drawn bytes alone. */
import { createBLAKE3 } from 'hash-wasm'
import type { Saved } from './stores.ts'
import type { Story } from './story.ts'

const blake3 = await createBLAKE3()

/** The one version of the source whose chosen entries are exactly what was saved, if there is one. */
export function versionSaved(saved: Saved[], versions: Story['files'][], chosen: number[]) {
  const [only, ...more] = saved
  if (only?.size !== chosen.length || more.length > 0) return undefined
  return versions.find((files) =>
    chosen.every((index) => {
      const { path, bytes } = files[index]
      const found = only.get(path.join('/'))
      return bytes ? found?.equals(bytes) : found === null
    }),
  )
}

export function hashOf(bytes: Uint8Array): string {
  return blake3.init().update(bytes).digest('hex')
}
