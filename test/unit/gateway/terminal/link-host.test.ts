import { expect, test } from 'vitest'
import { linkGateway } from '../../../../gateway/terminal/link-host.ts'
import { parseInvite } from '../../../../shared/invite/invite.ts'

test.for<[string, boolean]>([
  ['https://good.example/', true],
  ['Here it is. (HTTPS://Good.example:443/ferry/', true],
  ['http://[::1]:8080/', true],
  ['https://bücher.example/', true],
  ['https://good.example/?gateway=wss://good.example/relay', true],
  ['https://good.example/?gateway=https://other.example/', false],
  ['https://good.example/?g%61teway=https%3A%2F%2Fother.example', false],
  ['https://good.example/?gateway=http:good.example', false],
  ['https://good.example@other.example/', false],
  ['https://good.example%2eother.example/', false],
  ['https://good.example\u2044x.other.example/', false],
  ['https://good.example/ https://other.example/', false],
  ['https://good.example/(https://other.example/', false],
  ['good.example/?x=https://other.example/', false],
])('the gateway of %s is evident: %s', ([start, evident]) => {
  const typed = `${start}#${'a'.repeat(26)}`
  expect(linkGateway(typed, (parseInvite(typed) as any).gateway).evident).toBe(evident)
})
