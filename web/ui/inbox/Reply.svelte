<!-- Under a finished transfer: send the other side more, or agree to remember it. -->
<script lang="ts">
  import type { Party } from '../../worker/inbox/messages.ts'
  import FileButton from '../parts/FileButton.svelte'
  import Icon from '../parts/Icon.svelte'
  import TextForm from '../send/TextForm.svelte'
  import { inboxes } from '../state/inboxes.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
  import Remember from './Remember.svelte'

  const { party }: { party: Party } = $props()

  let writing = $state(false)
  let text = $state('')

  $effect(() => {
    for (const job of jobs.all.filter((it) => it.party?.id !== party.id)) {
      for (const { id, contact } of job.transfers) {
        if (contact === party.id) inboxes.meet(contact, `${job.id}/${id}`)
      }
    }
  })

  /** `hyperferry pair` takes no files. */
  const onlyPairs = $derived(
    jobs.all.some(
      (job) => job.side === 'receiving' && job.isPairing && job.status.contact === party.id,
    ),
  )
</script>

{#if !inboxes.isShutOut(party)}
  <div class="stack" data-testid="reply">
    {#if !onlyPairs}
      <div class="row wrap">
        <FileButton testid="send-back" look="grow" onchosen={(items) => jobs.share(items, party)}>
          <Icon name="plus" />{t.sendBack}
        </FileButton>
        <button
          type="button"
          class="button"
          aria-expanded={writing}
          data-testid="reply-open"
          onclick={() => (writing = !writing)}
        >
          <Icon name="text" />{t.writeText}
        </button>
      </div>
    {/if}
    {#if writing}
      <TextForm
        action={t.send}
        testid="reply"
        bind:text
        onwritten={(items) => ((writing = false), jobs.share(items, party))}
      />
    {/if}
    {#if party.kind === 'contact'}<Remember {party} urged={onlyPairs} />{/if}
  </div>
{:else}
  <p class="small">{t.conversationOver}</p>
{/if}

<style>
  .row > :global(.grow) {
    flex-basis: auto;
  }
</style>
