/** What the head start's worker is told. All that follows `engine` is for the engine. */
export type HeadStartMessage =
  | { type: 'socket'; url: string; token?: string; topic: Uint8Array }
  | { type: 'engine'; url: string }

declare global {
  interface Window {
    /** The worker that the engine is to run in, if one was started ahead. */
    headStart?: Worker
  }
}
