import { expect, test } from 'vitest'
import { stateOf } from '../../../../../web/ui/state/narration.ts'
import { blankTransfer } from '../../../../../web/ui/state/transfer.ts'
import { loadRest } from '../../../../../web/ui/text/language.ts'

test('a state is named for what is known', async () => {
  await loadRest()
  const checking = { ...blankTransfer('transferring'), checking: true }
  expect(stateOf(checking, 'receiving')).toMatch(/^Checking/)
  expect(stateOf(blankTransfer('done'), 'sending')).toBe('Delivered')
  expect(stateOf(blankTransfer('done'), 'sendingOpenly')).toBe('Sent')
})
