import { memory } from '../records/web-storage.ts'

/** Kept for each gateway, so that a link cannot lead a token to another. */
export const gatewayToken = (gateway: string): ReturnType<typeof memory<string>> =>
  memory('localStorage', `token/${gateway}`)
