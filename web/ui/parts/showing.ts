import type { Attachment } from 'svelte/attachments'

/** Makes a Blob the source of an image or a player, for as long as that is on the page. */
export function showing(blob: Blob): Attachment<HTMLImageElement | HTMLMediaElement> {
  return (element) => {
    const address = (element.src = URL.createObjectURL(blob))
    return () => URL.revokeObjectURL(address)
  }
}
