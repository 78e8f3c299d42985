import { tick } from 'svelte'

/** For a part that is going, and has the focus: the keyboard's place would fall out of the page. */
export async function keepFocus(): Promise<void> {
  await tick()
  if (document.activeElement !== document.body) return
  document.querySelector<HTMLElement>('main :is(h2[tabindex], input)')?.focus()
}
