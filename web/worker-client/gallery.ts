/** A phone's gallery can be reached only through its share sheet, on a fresh tap. */
import { MIB } from '../../shared/limits.ts'
import { isPhotoOrVideo, mediaType } from '../../shared/media.ts'
import { isChromium } from '../browser.ts'

/** Chromium refuses more at once, and these types, though `canShare` says yes. */
const CHROMIUM = { files: 10, bytes: 50 * MIB, refused: /\.(heic|heif|mov|3gp)$/i }

interface Sized {
  name: string
  size: number | null
}

/** Whether this is a phone or a tablet whose share sheet takes the file. */
export function galleryTakes({ name, size }: Sized): boolean {
  if (!isPhotoOrVideo(name) || size === null || !matchMedia('(pointer: coarse)').matches)
    return false
  if (isChromium() && (size > CHROMIUM.bytes || CHROMIUM.refused.test(name))) return false
  const files = [new File([' '], name, { type: mediaType(name) })]
  return navigator.canShare?.({ files }) === true
}

/** The first of `files` that one share sheet can take. */
export function nextBatch<T extends Sized>(files: T[]): T[] {
  if (!isChromium()) return files
  let bytes = 0
  return files.slice(0, CHROMIUM.files).filter(({ size }) => (bytes += size!) <= CHROMIUM.bytes)
}

/** False if the person closed the sheet. */
export async function shareToGallery(files: File[]): Promise<boolean> {
  try {
    await navigator.share({ files })
    return true
  } catch (error) {
    if (error instanceof DOMException && error.name === 'AbortError') return false
    throw error
  }
}
