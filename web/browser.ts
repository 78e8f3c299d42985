/** For the few behaviours that no feature test can show. Chrome on iOS is Safari, and says `CriOS`. */
export function isChromium(): boolean {
  return typeof navigator === 'object' && navigator.userAgent.includes('Chrome/')
}

export function isAndroidChromium(): boolean {
  return isChromium() && navigator.userAgent.includes('Android')
}
