import { expect, test } from 'vitest'
import { splitArguments } from '../../../../../gateway/terminal/commands/receive.ts'

test.for<[string[], string | undefined, string | undefined, string]>([
  [['a', 'b', 'c', 'd', 'out'], undefined, 'a b c d', 'out'],
  [['a-b-c-d'], undefined, 'a-b-c-d', '.'],
  [['-'], undefined, undefined, '-'],
  [['out'], 'env', 'env', 'out'],
  [['zoo-zoo-zoo-zoo'], 'env', 'zoo-zoo-zoo-zoo', '.'],
])('receive reads %j with %s in the environment', ([args, environment, typed, destination]) => {
  expect(splitArguments(args, environment)).toEqual({ typed, destination })
})
