import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Duty } from '../../../../../web/worker/inbox/duty.ts'

/** The tabs' channels. One that is frozen neither hears nor speaks. */
let channels: any[]

beforeEach(() => {
  vi.useFakeTimers()
  channels = []
  vi.stubGlobal(
    'BroadcastChannel',
    class {
      frozen = false
      constructor() {
        channels.push(this)
      }
      postMessage(data) {
        const others = channels.filter((it) => it !== this && !it.frozen && !this.frozen)
        setTimeout(() => others.forEach((it) => it.onmessage({ data })), 1)
      }
      close() {
        this.frozen = true
      }
    },
  )
})
afterEach(() => void vi.useRealTimers().unstubAllGlobals())

function tab(name: string, visible: boolean) {
  const heard: string[] = []
  const events = { onTurn() {}, onChanged() {}, news: () => name, onNews: (it) => heard.push(it) }
  const duty = new Duty<string>('duty', events, new AbortController().signal)
  duty.setVisible(visible)
  duty.setAble(true)
  return Object.assign(duty, { heard, channel: channels.at(-1) })
}

function settled(...tabs: Duty<string>[]) {
  vi.advanceTimersByTime(10_000)
  return tabs.map(({ isOn }) => isOn)
}

test('the tab that came into view last has the duty, and the others its news', () => {
  const first = tab('first', true)
  expect(settled(first)).toEqual([true])
  const [second, hidden] = [tab('second', true), tab('hidden', false)]
  expect(settled(first, second, hidden)).toEqual([false, true, false])
  expect(hidden.heard.at(-1)).toBe('second')
  first.setVisible(true)
  expect(settled(first, second, hidden)).toEqual([true, false, false])
})

test('of tabs that claim at one moment, one remains', () => {
  const tabs = [true, true, false, false].map((visible) => tab('', visible))
  expect(settled(...tabs).filter(Boolean)).toHaveLength(1)
})

test.each(['frozen', 'offline'])('a hidden tab takes over from one that is %s', (how) => {
  const [first, hidden] = [tab('first', true), tab('hidden', false)]
  if (how === 'frozen') first.channel.frozen = true
  else first.setAble(false)
  expect(settled(hidden)).toEqual([true])
  first.channel.frozen = false
  expect(settled(first, hidden)).toEqual([false, true])
})
