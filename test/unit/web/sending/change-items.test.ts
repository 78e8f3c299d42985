import { expect, it } from 'vitest'
import { withAdded, withRechosen } from '../../../../web/sending/change-items.ts'

const item = (path: string, text: string, lastModified = 1): any => ({
  kind: 'file',
  path: path.split('/'),
  file: new File([text], path, { lastModified }),
})
const texts = (items) => Promise.all(items.map(({ file }) => file.text()))

it('adds a file once, and another of the same name beside it', async () => {
  const added = [item('b', 'same'), item('b', 'newer', 2), item('a', 'first')]
  expect(await texts(withAdded([item('b', 'same')], added))).toEqual(['first', 'same', 'newer'])
})

it('never puts a file that was chosen again in the place of its twin', async () => {
  const items = [item('a/x', 'AA'), item('b/x', 'BB'), item('y', 'CC')]
  const changed = withRechosen(items, [item('x', 'bb', 2), item('y', 'cc', 2)], 'b/x')
  expect(await texts(changed)).toEqual(['AA', 'bb', 'cc'])
  expect(changed![1]).toMatchObject({ path: ['b', 'x'], mtime: 1 })
  expect(withRechosen(items, [item('x', 'aa'), item('x', 'bb')], 'b/x')).toBeNull()
})
