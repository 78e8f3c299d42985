<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import { isHexTopic } from '../../../shared/open/format.ts'
  import Card from '../parts/Card.svelte'
  import Command from '../parts/Command.svelte'
  import Transfer from '../parts/Transfer.svelte'
  import { desk } from '../state/desk.svelte.ts'
  import { isRetryable } from '../state/problems.ts'
  import type { Receive } from '../state/receive.svelte.ts'
  import { t } from '../text/language.ts'
  import Offer from './Offer.svelte'
  import Preview from './Preview.svelte'
  import TextPreview from './TextPreview.svelte'

  const { receive }: { receive: Receive } = $props()

  const { status, selection, saved, text, over, request } = $derived(receive)
  const asking = $derived(selection !== undefined && !receive.answered && !over)
  const topic = $derived(request.open ? request.input : request.input.trim())
</script>

<Card job={receive}>
  <div class="part">
    <Transfer {status} side="receiving">
      {#if asking && selection}
        <Offer {receive} {selection} />
      {:else if !selection && !over && (request.open || isHexTopic(topic))}
        <Command end="send" {topic} />
      {:else if status.state === 'done'}
        {#if text !== undefined}
          <TextPreview {text} />
        {:else if saved?.blob}
          <Preview name={saved.name} blob={saved.blob} />
        {/if}
      {/if}

      {#snippet actions()}
        {#if !over && !asking}
          <button
            type="button"
            class="button"
            data-testid="cancel"
            onclick={() => receive.cancel()}
          >
            {t.cancel}
          </button>
        {:else if status.state === 'failed' && status.error && isRetryable(status.error.code)}
          <button type="button" class="button primary" onclick={() => desk.retry(receive)}>
            {t.retry}
          </button>
        {:else if status.state === 'done' && saved}
          <p class="small">{t.savedAs} <bdi>{inert(saved.name)}</bdi></p>
        {/if}
      {/snippet}
    </Transfer>
  </div>
</Card>
