/** Moves the focus, and with it the view, unless the person is in the middle of typing. */
export function drawFocus(element: HTMLElement | undefined): void {
  const active = document.activeElement
  const field = active instanceof HTMLInputElement || active instanceof HTMLTextAreaElement
  if (field && active.matches('.field') && active.value !== '') return
  element?.focus()
}
