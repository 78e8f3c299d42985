declare module 'blind-relay' {
  import type SecretStream from '@hyperswarm/secret-stream'
  import type { Firewall, UdxStream } from 'hyperdht'

  export interface Session {
    on(event: 'error', listener: () => void): this
    /** `stream` takes this session's packets, and hands them to its partner's. */
    on(
      event: 'pair',
      listener: (isInitiator: boolean, token: Uint8Array, stream: UdxStream) => void,
    ): this
  }

  export class Server {
    constructor(options: { createStream: (options: { firewall: Firewall }) => UdxStream })
    readonly stats: { pairings: { active: number; matched: number } }
    accept(stream: SecretStream, options: { id: Uint8Array }): Session
  }
}
