import { expect } from '@playwright/test'
import { parseInvite } from '../../../../shared/invite/invite.ts'
import { topicOf } from '../../../../shared/private/derive.ts'
import { noiseFile } from '../../../support/files.ts'
import { hex } from '../../../support/relay.ts'
import { accept, expectSame, share, test } from '../../../support/tabs.ts'

test('a link’s one socket is opened ahead of the engine, and names the topic @slow', async ({
  tab,
  link,
}) => {
  const tap = await link(undefined, { record: true })
  const file = noiseFile(1000)
  const { hash } = await share(await tab(), file)
  await expectSame(await accept(await tab(tap.url + hash)), file)
  const heard = Buffer.concat(tap.recording.flat()).toString('latin1')
  const offers = [...heard.matchAll(/^sec-websocket-protocol: (.*)/gim)].map(([, offer]) => offer)
  expect(offers).toEqual([`hyperferry, topic.${hex(topicOf(parseInvite(hash) as any))}`])
})
