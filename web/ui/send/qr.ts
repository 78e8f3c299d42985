import { encode } from 'uqr'

/** A QR code as one SVG path, in a square of `size` units that includes the quiet zone. */
export function drawQr(text: string): { size: number; path: string } {
  const { data, size } = encode(text, { border: 3 })
  const path = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')))
  return { size, path: path.join('') }
}
