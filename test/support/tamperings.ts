/** What a keeper that has turned bad can do. Apart from the code that does it, which loads much. */
export const TAMPERINGS = [
  'chunk-flipped',
  'chunks-swapped',
  'chunk-replayed',
  'content-cut',
  'part-missing',
  'chunk-forged',
  'list-forged',
] as const
