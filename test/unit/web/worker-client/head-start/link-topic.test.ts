import fc from 'fast-check'
import { expect, test } from 'vitest'
import { encodeLink, SECRET_BYTES } from '../../../../../shared/invite/invite.ts'
import { topicOf } from '../../../../../shared/private/derive.ts'
import { linkTopic } from '../../../../../web/worker-client/head-start/link-topic.ts'

test('the head start finds the same topic as the engine', () => {
  const secrets = fc.uint8Array({ minLength: SECRET_BYTES, maxLength: SECRET_BYTES })
  const same = (secret: Uint8Array) => {
    expect(linkTopic(encodeLink(secret))).toEqual(topicOf({ kind: 'link', secret }))
  }
  fc.assert(fc.property(secrets, same), { seed: 1 })
})
