import { hyperferry, type RunOptions, type Running } from './process.ts'

export interface TestGateway extends Running {
  /** The page's address, with a slash at its end. */
  url: string
  port: number
  /** The `host:port` of the gateway's own DHT, if it was given no other to join. */
  bootstrap: string | undefined
}

/** The built `hyperferry serve`, on a free port unless `args` names one, and on its DHT. */
export function startGateway(args: string[] = [], options?: RunOptions): Promise<TestGateway> {
  return whenServing(hyperferry(['serve', '--port', '0', ...args], options))
}

/** Waits for the start-up message of a gateway, however it was started. */
export async function whenServing(running: Running): Promise<TestGateway> {
  const [, url] = await running.waitFor(/(https?:\/\/\S+)\nNetwork: /)
  const bootstrap = /--bootstrap (\S+:\d+)/.exec(running.stdout())?.[1]
  return { ...running, url, port: Number(new URL(url).port), bootstrap }
}

/** One series, such as `clients`, of a gateway that was started with `--metrics-port 0`. */
export async function metric(gateway: Running, name: string): Promise<number> {
  const [, url] = await gateway.waitFor(/Metrics: (\S+)/)
  const series = `hyperferry_${name} `
  const lines = (await (await fetch(url)).text()).split('\n')
  return Number(lines.find((line) => line.startsWith(series))?.slice(series.length))
}
