import { expect, it } from 'vitest'
import { encodeLink, parseInvite } from '../../../../shared/invite/invite.ts'
import { unwrapLink } from '../../../../shared/invite/unwrap.ts'

const [secret, sender] = [new Uint8Array(16).fill(7), new Uint8Array(15).fill(9)]
const page = 'https://files.example/ferry/'
const fragment = encodeLink(secret, sender)
const link = `${page}#${fragment}`
const filtered = (address: string) =>
  `https://eur01.filter.example/?url=${encodeURIComponent(address)}&data=05%7C02&reserved=0`

it.each([
  [link, false],
  [`${page}?utm_source=https://chat.example/#${fragment}`, false],
  [`https://filter.example/?url=${link}`, false],
  [`https://filter.example/?url=${encodeURIComponent(page)}#${fragment}`, false],
  [`${page}%23${fragment}`, true],
  [`${page}%2523${fragment}`, true],
  [`${page}%2523${fragment.replace('-', '%252D')}`, true],
  [filtered(link).replace(/-(?=[a-z2-7]{24})/, '\n-'), true],
  [filtered(link), true],
  [`See <${filtered(link)}>.`, true],
  [filtered(filtered(link)), true],
  [filtered(`https://static.example/?gateway=${encodeURIComponent(page)}#${fragment}`), true],
  [`https://static.example/?gateway=${encodeURIComponent(page)}%23${fragment}`, true],
  [`https://search.example/url?sa=D&q=${page}%23${fragment}&ust=1`, true],
  [
    `https://filter.example/v2/url?u=https-3A__files.example_ferry_-23${fragment.replace('-', '-2D')}&d=Dw`,
    true,
  ],
  [`https://filter.example/v3/__${page}*${fragment}__;Iw!!abc$`, true],
])('%s leads to the share, through its own gateway', (input, exposed) => {
  expect(parseInvite(input)).toEqual({ kind: 'link', secret, sender, gateway: page })
  expect(unwrapLink(input).exposed).toBe(exposed)
})

it('opens an open share’s link inside a filter’s', () => {
  const invite = parseInvite(filtered(`${page}#open=${'ab'.repeat(32)}`))
  expect(invite).toMatchObject({ kind: 'open', gateway: page })
})

it.each(['apple-boat-cat-dog', filtered(page), '%E0%A4%23'])('leaves %s alone', (input) => {
  expect(unwrapLink(input)).toEqual({ text: input, exposed: false })
})
