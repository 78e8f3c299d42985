const LINK_SHAPE =
  /^https?:\S+#([a-z2-7]{26}(-[a-z2-7]{24})?|to=[a-z2-7]{26}-[a-z2-7]{52}|open=[\da-f]{64})\.?$/
const SECRET = /#([a-z2-7]{26})(?![a-z0-9])/i

/** Whether a pasted text is a link and nothing else, with or without the part that names its sender. */
export function isLink(text: string): boolean {
  return LINK_SHAPE.test(text)
}

/** Whether it is meant as a link that asks for files, whole or not. */
export function isRequestLink(text: string): boolean {
  return /(^|#)to=/i.test(text)
}

/** A link's fragment, which is the same whichever page the link leads to. Other input as it is. */
export function inviteOf(input: string): string {
  return input.slice(input.indexOf('#') + 1)
}

/** Two links lead to one share if they have its secret, though only one may name its sender. */
export function isSameShare(a: string, b: string): boolean {
  const shareOf = (input: string): string =>
    SECRET.exec(input)?.[1]?.toLowerCase() ?? inviteOf(input)
  return shareOf(a) === shareOf(b)
}
