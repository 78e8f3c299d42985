/**
 * Small pictures of an offer's photos and videos. The receiver asks for a few at a time while it looks
 * at the offer, so that an answer to the offer never waits behind more than one batch.
 */
import c from 'compact-encoding'
import { abortable, Bell, ignore, withTimeout } from '../async.ts'
import { EMPTY } from '../bytes.ts'
import { MAX_THUMBNAIL_BYTES, MAX_THUMBNAILS, pictured, THUMBNAIL_PIXELS } from '../media.ts'
import type { Entry } from '../transfer/source.ts'
import type { Channel } from './channel.ts'
import { pictures as picturesCodec } from './messages.ts'

const BATCH = 8
/** How long a parcel waits for one more thumbnail. A hidden tab may make none. */
const NEXT_MS = 10_000
const BASELINE_FRAME = 0xc0
/** The segments that an encoder writes before the frame: tables, APP0 to APP15, and comments. */
const BEFORE_FRAME = /^(c4|db|dd|e.|fe)$/

export interface Picture {
  index: number
  bytes: Uint8Array
}

/** Reads what `ThumbnailSupply.encoded` gives. */
export function decodePictures(bytes: Uint8Array): Picture[] {
  return bytes.length === 0 ? [] : c.decode(picturesCodec, bytes)
}

/** The sender's side: the thumbnails of one offer, in the order that they were made. */
export class ThumbnailSupply {
  readonly #made = new Map<number, Uint8Array>()
  readonly #added = new Bell()
  #complete = false

  add(index: number, bytes: Uint8Array): void {
    if (this.#made.size >= MAX_THUMBNAILS || !isThumbnail(bytes)) return
    this.#made.set(index, bytes)
    this.#added.ring()
  }

  /** No more will be added. */
  complete(): void {
    this.#complete = true
    this.#added.ring()
  }

  /** All of them, once there are no more to come. */
  async encoded(): Promise<Uint8Array> {
    while (!this.#complete) {
      await withTimeout(this.#added.wait(), NEXT_MS, () => new Error()).catch(() => this.complete())
    }
    const all = [...this.#made].map(([index, bytes]) => ({ index, bytes }))
    return all.length === 0 ? EMPTY : c.encode(picturesCodec, all)
  }

  /** Answers each `look` until the returned function is called. Each picture is sent once. */
  serve(channel: Channel): () => void {
    let sent = 0
    let answering = false
    const answer = async (): Promise<void> => {
      answering = true
      while (this.#made.size === sent) await abortable(this.#added.wait(), channel.signal)
      if (!channel.onAside) return
      const batch = [...this.#made].slice(sent, sent + BATCH)
      sent += batch.length
      answering = false
      const pictures = batch.map(([index, bytes]) => ({ index, bytes }))
      await channel.send({ type: 'thumbnails', pictures })
    }
    channel.onAside = ({ type }) => {
      if (type === 'look' && !answering) answer().catch(ignore)
    }
    return () => (channel.onAside = undefined)
  }
}

/** The receiver's side. Whatever is not a thumbnail of one of the offer's photos or videos is dropped. */
export class ThumbnailFetcher {
  readonly #missing: Set<number>
  readonly #onThumbnail: (index: number, bytes: Uint8Array) => void

  constructor(entries: readonly Entry[], onThumbnail: (index: number, bytes: Uint8Array) => void) {
    this.#missing = new Set(pictured(entries))
    this.#onThumbnail = onThumbnail
  }

  get isComplete(): boolean {
    return this.#missing.size === 0
  }

  take(pictures: Picture[]): void {
    for (const { index, bytes } of pictures) {
      if (this.#missing.delete(index) && isThumbnail(bytes)) {
        this.#onThumbnail(index, new Uint8Array(bytes))
      }
    }
  }

  /** Asks until it has them all, or the returned function is called. */
  fetch(channel: Channel): () => void {
    // A connection brings each picture once, so a sender who goes on for longer is not answered.
    let asksLeft = MAX_THUMBNAILS
    const ask = (): void => {
      if (this.#missing.size > 0 && asksLeft-- > 0) channel.send({ type: 'look' }).catch(ignore)
    }
    channel.onAside = (message) => {
      if (message.type !== 'thumbnails') return
      this.take(message.pictures)
      ask()
    }
    ask()
    return () => (channel.onAside = undefined)
  }
}

/**
 * Whether the bytes begin as a small baseline JPEG (ITU-T T.81, B.2). A few bytes of any other image
 * can take a browser gigabytes, or minutes, to decode.
 */
export function isThumbnail(bytes: Uint8Array): boolean {
  const wordAt = (at: number): number => 256 * bytes[at]! + bytes[at + 1]!
  const fits = (pixels: number): boolean => pixels >= 1 && pixels <= THUMBNAIL_PIXELS
  if (bytes.length > MAX_THUMBNAIL_BYTES || wordAt(0) !== 0xffd8) return false
  for (let at = 2; bytes[at] === 0xff && wordAt(at + 2) >= 2; at += 2 + wordAt(at + 2)) {
    if (bytes[at + 1] === BASELINE_FRAME) return fits(wordAt(at + 5)) && fits(wordAt(at + 7))
    if (!BEFORE_FRAME.test(bytes[at + 1]!.toString(16))) return false
  }
  return false
}
