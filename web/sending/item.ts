/** Something chosen to be sent. Only the `File` handle crosses the main thread, never its bytes. */
export type Item =
  | { kind: 'file'; path: string[]; file: File }
  | { kind: 'folder'; path: string[] }
  | { kind: 'text'; text: string }
