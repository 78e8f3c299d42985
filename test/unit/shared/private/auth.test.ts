import { describe, expect, it } from 'vitest'
import { ignore } from '../../../../shared/async.ts'
import { toHex } from '../../../../shared/bytes.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { MAX_STRANGERS } from '../../../../shared/limits.ts'
import { admit, prove } from '../../../../shared/private/auth.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { topicOf } from '../../../../shared/private/derive.ts'
import { decodeMessages } from '../../../../shared/private/messages.ts'
import { MemoryDht } from '../../../support/memory.ts'
import { dial, mistyped, noise, startReceive, startShare, withPassword } from './fixtures.ts'

const files = { 'secret-name.txt': noise(10) }
const greeting = { version: 1, capabilities: 0 }

/** Announces on the invite's topic, and hands each connection to `play`. */
async function squat(dht, invite, play) {
  const [network, keys] = [dht.join(), keyPair()]
  await network.announce(topicOf(invite), keys)
  if (play) await network.listen(keys, (connection) => play(new Channel(connection)).catch(ignore))
}

function impostor(onGuess) {
  return async (channel) => {
    const credentials = { secret: noise(16), words: ['a', 'b', 'c', 'd'], offerId: noise(16) }
    await admit(channel, credentials, { isClosed: () => false, fail: onGuess }).catch((error) =>
      channel.abort(error),
    )
  }
}

describe('a code', () => {
  it('keeps its password out of its topic', () => {
    const code = { kind: 'code', words: ['apple', 'boat', 'cat', 'dog'] }
    expect(topicOf(withPassword(code, 'zoo', 'zoo'))).toEqual(topicOf(code))
    expect(topicOf({ ...code, words: ['apple', 'zoo', 'cat', 'dog'] })).not.toEqual(topicOf(code))
  })

  it('costs one attempt when mistyped, and reveals nothing of the offer', async () => {
    const { dht, code, share } = await startShare(files)
    const heard = []
    dht.tapFor = () => (frame, fromReceiver) => {
      if (!fromReceiver) heard.push(...[...decodeMessages(frame)].map(({ type }) => type))
      return frame
    }
    expect((await startReceive(dht, mistyped(code)).result).error.code).toBe('wrong-code')
    expect(heard).toEqual(['hello', 'abort'])
    expect(share.status).toMatchObject({ failedAttempts: 1, transfers: [] })
    expect((await startReceive(dht, code).result).state).toBe('done')
  })

  it('closes after three wrong attempts, even side by side and left unfinished; the link stays good', async () => {
    let saved
    const { dht, code, link, share } = await startShare(files, {
      onSave: (record) => (saved = record),
    })
    const channels = await Promise.all(Array.from({ length: 10 }, () => dial(dht, code)))
    const hellos = await Promise.all(channels.map((channel) => channel.expect('hello')))
    const answers = await Promise.all(
      channels.map((channel, i) =>
        prove(channel, hellos[i], i === 9 ? code : mistyped(code), false).catch(
          (error) => error.code,
        ),
      ),
    )
    expect(answers).toEqual([...Array(3).fill('wrong-code'), ...Array(7).fill('code-closed')])
    expect(share.status.failedAttempts).toBe(3)
    expect((await startReceive(dht, code).result).error.code).toBe('code-closed')
    expect((await startShare(files, { saved })).share.status.failedAttempts).toBe(3)
    expect((await startReceive(dht, link).result).state).toBe('done')
  })

  it('counts a guess whose maker hangs up before the answer, and one with an invalid point', async () => {
    const { dht, code, share } = await startShare(files)
    for (const point of [new Uint8Array(32), new Uint8Array(32).fill(255)]) {
      const channel = await dial(dht, code)
      await channel.expect('hello')
      await channel.send({
        type: 'proof',
        greeting,
        invite: 'code',
        share: point,
        tag: noise(64),
        hasOffer: false,
      })
      await channel.close()
    }
    expect(share.status.failedAttempts).toBe(2)
  })

  it('is shown to three impostors at most, once each', async () => {
    const dht = new MemoryDht()
    const code = { kind: 'code', words: ['apple', 'boat', 'cat', 'dog'] }
    const guesses = Array(8).fill(0)
    for (const i of guesses.keys())
      await squat(
        dht,
        code,
        impostor(() => guesses[i]++),
      )
    expect((await startReceive(dht, code).result).error.code).toBe('wrong-code')
    expect(guesses.filter(Boolean)).toEqual([1, 1, 1])
  })
})

describe('a sender', () => {
  it.each(['link', 'code'])(
    'is found by %s behind dead, mute and false announcements',
    async (by) => {
      const sender = await startShare(files)
      const { dht } = sender
      const topic = toHex(topicOf(sender[by]))
      const real = [...dht.topics.get(topic)]
      dht.topics.get(topic).clear()
      await squat(dht, sender[by])
      await squat(dht, sender[by], async () => {})
      await squat(dht, sender[by], impostor(ignore))
      dht.topics.get(topic).add(...real)
      expect((await startReceive(dht, sender[by]).result).state).toBe('done')
    },
  )

  it('is not believed without its own key confirmation', async () => {
    const { dht, code } = await startShare(files)
    dht.tapFor = () => (frame) => {
      for (const message of decodeMessages(frame))
        if (message.type === 'welcome') message.tag[0] ^= 1
      return frame
    }
    const receiver = startReceive(dht, code)
    expect((await receiver.result).error.code).toBe('wrong-code')
    expect(receiver.offer).toBeNull()
  })

  it('cannot be crowded out by strangers who never claim a place', async () => {
    const { dht, link } = await startShare(files)
    const idle = [await dial(dht, link)]
    await prove(idle[0], await idle[0].expect('hello'), link, false)
    for (let i = 0; i < MAX_STRANGERS; i++) idle.push(await dial(dht, link))
    await idle[0].connection.closed
    expect((await startReceive(dht, link).result).state).toBe('done')
  })

  it('names another version as such, and spends no attempt on it', async () => {
    const { dht, code, share } = await startShare(files)
    const channel = await dial(dht, code)
    const { codeShare } = await channel.expect('hello')
    const future = { version: 2, capabilities: 0 }
    await channel.send({
      type: 'proof',
      greeting: future,
      invite: 'code',
      share: codeShare,
      tag: noise(64),
      hasOffer: false,
    })
    await expect(channel.expect('welcome')).rejects.toMatchObject({ code: 'incompatible' })
    expect(share.status.failedAttempts).toBe(0)
  })
})
