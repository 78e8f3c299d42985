/** Makes a share's thumbnails, one after another, for the sender's list and for its receivers. */
import { SvelteMap } from 'svelte/reactivity'
import { pictured } from '../../../shared/media.ts'
import type { Item } from '../../sending/item.ts'
import { makeThumbnail } from '../../thumbnail.ts'
import type { Share } from './share.svelte.ts'

/** They outlive a card, which a visit to the other view takes down. Null where none can be made. */
const made = new WeakMap<Share, SvelteMap<File, Blob | null>>()
const supplied = new WeakSet<Item[]>()

export function thumbnailsOf(share: Share): SvelteMap<File, Blob | null> {
  if (!made.has(share)) made.set(share, new SvelteMap())
  return made.get(share)!
}

/** Call whenever the list that is served is the one that is shown. It stops if that changes. */
export async function supplyThumbnails(share: Share, items: Item[]): Promise<void> {
  if (supplied.has(items)) return
  supplied.add(items)
  const thumbnails = thumbnailsOf(share)
  const isCurrent = (): boolean => !share.over && share.items === items && share.served === items
  for (const index of pictured(items)) {
    const item = items[index]!
    if (item.kind !== 'file') continue
    const { file } = item
    if (!thumbnails.has(file)) thumbnails.set(file, await makeThumbnail(file, item.path.at(-1)!))
    if (!isCurrent()) break
    const jpeg = thumbnails.get(file)
    if (jpeg) share.addThumbnail(index, jpeg)
  }
  if (isCurrent()) share.endThumbnails()
  supplied.delete(items)
}
