<script lang="ts">
  import type { Snippet } from 'svelte'
  import { t } from '../text/language.ts'
  import Icon from './Icon.svelte'
  import Name from './Name.svelte'

  interface Props {
    /** It has been through `inert`. */
    title: string
    onclose: () => void
    children: Snippet
  }

  const { title, onclose, children }: Props = $props()
  const id = $props.id()
  let dialog: HTMLDialogElement
</script>

<dialog
  class="card"
  aria-labelledby={id}
  bind:this={dialog}
  {onclose}
  {@attach (it) => it.showModal()}
>
  <div class="stack inset">
    <div class="row">
      <h2 class="grow" {id}><Name text={title} /></h2>
      <button type="button" class="button quiet square" onclick={() => dialog.close()}>
        <Icon name="cross" /><span class="unseen">{t.close}</span>
      </button>
    </div>
    {@render children()}
  </div>
</dialog>

<style>
  dialog {
    --preview-height: 65dvh;

    color: inherit;
    margin: auto;
    max-width: none;
    padding: 0;
    width: min(var(--column), 100% - var(--space-4));
  }

  dialog::backdrop {
    background: #000a;
  }

  h2 {
    overflow: hidden;
  }
</style>
