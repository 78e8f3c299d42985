import { expect, test } from 'vitest'
import { reachOf, resolveAddresses } from '../../../../../web/ui/state/address.ts'

const PAGE = 'https://a.example/ferry/'
const OTHER = 'https://b.example/'
const NAMING_OTHER = `${PAGE}?gateway=https%3A%2F%2Fb.example%2F`

test.each([
  [`${PAGE}?save=memory#secret`, {}, PAGE, PAGE],
  [`${PAGE}index.html`, {}, PAGE, `${PAGE}index.html`],
  [PAGE, { gateway: 'https://b.example' }, OTHER, NAMING_OTHER],
  [`${PAGE}?gateway=wss://b.example`, { gateway: 'https://c.example' }, OTHER, NAMING_OTHER],
  [NAMING_OTHER, { servedByGateway: true }, PAGE, PAGE],
  [`${PAGE}?gateway=javascript:alert(1)`, { gateway: 7 as any }, PAGE, PAGE],
  ['http://10.0.0.2/', { publicUrl: PAGE }, 'http://10.0.0.2/', PAGE],
])('%s with %j', (href, config, gateway, linkBase) => {
  expect(resolveAddresses(href, config)).toEqual({ gateway, linkBase })
})

test.each(
  Object.entries({
    device: [
      'localhost',
      'app.localhost.',
      '127.8.0.1',
      '[::1]',
      'a.example/?gateway=http://[::1]',
    ],
    network: [
      '10.1.2.3',
      '172.31.0.1',
      '192.168.1.9',
      '100.64.0.1',
      '[fd12::1]',
      'nas',
      'pi.local',
    ],
    anywhere: ['a.example', '172.32.0.1', '100.128.0.1', '[2001:db8::1]', '10.0.0.1.example'],
  }),
)('links that work only as far as: %s', (reach, hosts) => {
  for (const host of hosts) expect(reachOf(`http://${host}`), host).toBe(reach)
})
