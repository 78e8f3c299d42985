/** For the few behaviours that no feature test can show. Chrome on iOS is Safari, and says `CriOS`. */
export function isChromium(): boolean {
  return typeof navigator === 'object' && navigator.userAgent.includes('Chrome/')
}

export function isAndroid(): boolean {
  return navigator.userAgent.includes('Android')
}
