<script lang="ts">
  import type { Item } from '../../sending/item.ts'
  import { t } from '../text/language.ts'

  interface Props {
    /** On the button. */
    action: string
    /** Of the field and the button, before `-input` and `-submit`. */
    testid: string
    text: string
    onwritten: (items: Item[]) => void
  }

  let { action, testid, text = $bindable(), onwritten }: Props = $props()

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault()
    const items: Item[] = [{ kind: 'text', text }]
    text = ''
    onwritten(items)
  }
</script>

<form class="stack" {onsubmit}>
  <textarea
    class="field"
    rows="4"
    required
    aria-label={t.textToSend}
    placeholder={t.textToSend}
    data-testid="{testid}-input"
    bind:value={text}
    {@attach (area) => area.focus()}></textarea>
  <button class="button primary" data-testid="{testid}-submit">{action}</button>
</form>
