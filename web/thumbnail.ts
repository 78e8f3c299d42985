/** Draws a small JPEG of a photo or a video. It runs on the main thread, where alone a video can load. */
import { withTimeout } from '../shared/async.ts'
import { MIB } from '../shared/limits.ts'
import { MAX_THUMBNAIL_BYTES, mediaKind, mediaType, THUMBNAIL_PIXELS } from '../shared/media.ts'

const MAX_PHOTO_BYTES = 64 * MIB
const VIDEO_MS = 5000
const FRAME_MS = 300
/** The first frame is often black. */
const VIDEO_SECONDS = 0.5
const QUALITIES = [0.7, 0.4, 0.1]

let turn: Promise<unknown> = Promise.resolve()

/** Null if the browser cannot read it. Calls take turns, since a decoded photo is large. */
export function makeThumbnail(file: Blob, name: string): Promise<Blob | null> {
  const typed = file.slice(0, file.size, mediaType(name))
  const draw = mediaKind(name) === 'video' ? drawVideo : drawPhoto
  return (turn = turn
    .then(() => draw(typed))
    .then(toJpeg)
    .catch(() => null))
}

async function drawPhoto(file: Blob): Promise<HTMLCanvasElement> {
  if (file.size > MAX_PHOTO_BYTES) throw new Error('The photo is too large.')
  // This decodes off the main thread, and turns the picture as its EXIF data says.
  const bitmap = await createImageBitmap(file)
  try {
    return shrunk(bitmap, bitmap.width, bitmap.height)
  } finally {
    bitmap.close()
  }
}

async function drawVideo(file: Blob): Promise<HTMLCanvasElement> {
  const video = Object.assign(document.createElement('video'), { muted: true, playsInline: true })
  const address = URL.createObjectURL(file)
  const ready = new Promise((resolve, reject) => {
    video.onloadedmetadata = () => (video.currentTime = Math.min(VIDEO_SECONDS, video.duration / 2))
    // The frame can be drawn a moment after the seek. Not every browser says when, for a hidden video.
    video.onseeked = () => {
      video.requestVideoFrameCallback?.(resolve)
      setTimeout(resolve, FRAME_MS)
    }
    video.onerror = reject
  })
  try {
    video.src = address
    await withTimeout(ready, VIDEO_MS, () => new Error('The video did not load.'))
    return shrunk(video, video.videoWidth, video.videoHeight)
  } finally {
    video.removeAttribute('src')
    video.load()
    URL.revokeObjectURL(address)
  }
}

function shrunk(picture: CanvasImageSource, width: number, height: number): HTMLCanvasElement {
  if (width * height === 0) throw new Error('There is no picture.')
  const scale = Math.min(1, THUMBNAIL_PIXELS / Math.max(width, height))
  const canvas = document.createElement('canvas')
  canvas.width = Math.max(1, Math.round(width * scale))
  canvas.height = Math.max(1, Math.round(height * scale))
  const context = canvas.getContext('2d')!
  // A JPEG has no transparency, and would show it as black.
  context.fillStyle = 'white'
  context.fillRect(0, 0, canvas.width, canvas.height)
  context.imageSmoothingQuality = 'medium'
  context.drawImage(picture, 0, 0, canvas.width, canvas.height)
  return canvas
}

async function toJpeg(canvas: HTMLCanvasElement): Promise<Blob | null> {
  for (const quality of QUALITIES) {
    const jpeg = await new Promise<Blob | null>((to) => canvas.toBlob(to, 'image/jpeg', quality))
    if (jpeg && jpeg.size <= MAX_THUMBNAIL_BYTES) return jpeg
  }
  return null
}
