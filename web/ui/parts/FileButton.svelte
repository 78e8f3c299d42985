<!-- A button that opens the system's file chooser. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { Item } from '../../sending/item.ts'
  import { itemsFromFiles } from '../../worker-client/collect-items.ts'

  interface Props {
    testid: string
    /** Classes, beside `button`. */
    look?: string
    folder?: boolean
    /** In place of the words on the button, for a screen reader. */
    label?: string
    onchosen: (items: Promise<Item[]>) => Promise<void>
    children: Snippet
  }

  const { testid, look = '', folder = false, label, onchosen, children }: Props = $props()

  async function onchange(event: { currentTarget: HTMLInputElement }): Promise<void> {
    const input = event.currentTarget
    // A dismissed dialog is no error, but a folder in which the browser shows no file is.
    if (!input.files || (input.files.length === 0 && !folder)) return
    await onchosen(itemsFromFiles(input.files))
    input.value = ''
  }
</script>

<label class="button {look}">
  {@render children()}
  <input
    class="unseen"
    type="file"
    multiple={!folder}
    webkitdirectory={folder}
    aria-label={label}
    data-testid={testid}
    {onchange}
  />
</label>
