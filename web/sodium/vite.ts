const { pathname } = new URL('index.ts', import.meta.url)

/** For Vite's `resolve.alias`: every copy of `sodium-universal` in the tree becomes the adapter. */
export const sodiumAlias = {
  // On Windows a file URL has a slash before the drive.
  'sodium-universal': decodeURIComponent(pathname).replace(/^\/(?=\w:)/, ''),
}
