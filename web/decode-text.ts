/** The text of a file in UTF-8 or UTF-16. Null for any other, whose encoding could only be guessed. */
export function decodeText(bytes: Uint8Array): string | null {
  const [first, second] = bytes
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0)
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0)
  const encoding = little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8'
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
    // ISO-2022-JP passes for UTF-8, and shows itself by this escape.
    return text.includes('\0') || text.includes('\x1b$B') ? null : text
  } catch {
    return null
  }
}
