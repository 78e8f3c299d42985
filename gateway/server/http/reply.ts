/** An answer to a request, before it meets a socket. */
export interface Reply {
  status: number
  headers: Record<string, string>
  body: string | Buffer
}

export function text(status: number, line: string, headers = {}): Reply {
  return uncached(status, 'text/plain; charset=utf-8', `${line}\n`, headers)
}

export function json(status: number, value: object, headers = {}): Reply {
  return uncached(status, 'application/json', `${JSON.stringify(value)}\n`, headers)
}

export function uncached(status: number, type: string, body: string, headers = {}): Reply {
  return {
    status,
    body,
    headers: { 'Content-Type': type, 'Cache-Control': 'no-store', ...headers },
  }
}
