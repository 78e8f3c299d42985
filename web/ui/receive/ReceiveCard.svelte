<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import { isHexTopic } from '../../../shared/open/format.ts'
  import Card from '../parts/Card.svelte'
  import Command from '../parts/Command.svelte'
  import CopyButton from '../parts/CopyButton.svelte'
  import Icon from '../parts/Icon.svelte'
  import Name from '../parts/Name.svelte'
  import Transfer from '../parts/Transfer.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { isRetryable } from '../state/problems.ts'
  import type { Receive } from '../state/receive.svelte.ts'
  import { t } from '../text/language.ts'
  import Offer from './Offer.svelte'
  import Preview from './Preview.svelte'
  import TextPreview from './TextPreview.svelte'

  const { receive }: { receive: Receive } = $props()

  const { status, selection, saved, text, over, request } = $derived(receive)
  const asking = $derived(selection !== undefined && !receive.answered && !over)
  const stranded = $derived(receive.stranded && connection.status.state !== 'online')
  const seeking = $derived(!selection && (!over || status.error?.code === 'no-sender'))
  const topic = $derived(request.open ? request.input : request.input.trim())
</script>

<Card job={receive}>
  <div class="part">
    <Transfer {status} side="receiving" caption={stranded ? t.awaitingConnection : undefined}>
      {#if asking && selection}
        <Offer {receive} {selection} />
      {:else if seeking && (request.open || isHexTopic(topic))}
        <Command end="send" {topic} />
      {:else if status.state === 'done'}
        {#if text !== undefined}
          <TextPreview {text} />
        {:else if saved}
          {#if saved.blob}<Preview name={saved.name} blob={saved.blob} />{/if}
          <div class="small" data-testid="outcome">
            <p>{t.savedTo[saved.place]} <Name text={inert(saved.name)} /></p>
            {#if saved.place === 'downloads'}
              {#if receive.hasCopy}
                <p>{t.checkDownloads}</p>
              {:else if !saved.spare}
                <p>{t.noCopy}</p>
              {/if}
            {/if}
          </div>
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
        {:else if over && !stranded && status.error && isRetryable(status.error.code)}
          <button type="button" class="button primary" onclick={() => jobs.retry(receive)}>
            {t.retry}
          </button>
        {:else if text !== undefined}
          <CopyButton {text} label={t.copyText} look="primary" />
        {:else if status.state === 'done' && receive.hasCopy}
          <button type="button" class="button" onclick={() => receive.saveAgain()}>
            <Icon name="save" />{t.saveAgain}
          </button>
        {:else if asking && !selection?.offer.open}
          <p class="row small"><Icon name="lock" />{t.encrypted}</p>
        {/if}
      {/snippet}
    </Transfer>
  </div>
</Card>
