/** For the few behaviours that no feature test can show. Chrome on iOS is Safari, and says `CriOS`. */
export function isChromium(): boolean {
  return navigator.userAgent.includes('Chrome/')
}
