/** Which files are photos, videos or sounds, going by their names. No type here can hold a script. */
const TYPES = new Map(
  Object.entries({
    avif: 'image/avif',
    bmp: 'image/bmp',
    gif: 'image/gif',
    heic: 'image/heic',
    heif: 'image/heif',
    jpeg: 'image/jpeg',
    jpg: 'image/jpeg',
    png: 'image/png',
    webp: 'image/webp',
    '3gp': 'video/3gpp',
    m4v: 'video/mp4',
    mov: 'video/quicktime',
    mp4: 'video/mp4',
    ogv: 'video/ogg',
    webm: 'video/webm',
    flac: 'audio/flac',
    m4a: 'audio/mp4',
    mp3: 'audio/mpeg',
    oga: 'audio/ogg',
    ogg: 'audio/ogg',
    opus: 'audio/ogg',
    wav: 'audio/wav',
  }),
)

/** Thumbnails of one share, and the longer side and the bytes of each. */
export const MAX_THUMBNAILS = 100
export const THUMBNAIL_PIXELS = 256
export const MAX_THUMBNAIL_BYTES = 24 * 1024

export type MediaKind = 'image' | 'video' | 'audio'

export function mediaType(name: string): string | undefined {
  return TYPES.get(/\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '')
}

export function mediaKind(name: string): MediaKind | undefined {
  return mediaType(name)?.split('/')[0] as MediaKind | undefined
}

export function isPhotoOrVideo(name: string): boolean {
  const kind = mediaKind(name)
  return kind === 'image' || kind === 'video'
}

/** The indexes of the entries that may have a thumbnail: the first photos and videos. */
export function pictured(entries: readonly { kind: string; path?: string[] }[]): number[] {
  const indexes: number[] = []
  for (let index = 0; index < entries.length && indexes.length < MAX_THUMBNAILS; index++) {
    const { kind, path } = entries[index]!
    if (kind === 'file' && isPhotoOrVideo(path?.at(-1) ?? '')) indexes.push(index)
  }
  return indexes
}
