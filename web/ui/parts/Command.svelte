<script lang="ts">
  import { cpCommand } from '../../../shared/open/format.ts'
  import { connection } from '../state/connection.svelte.ts'
  import { t } from '../text/language.ts'
  import CopyButton from './CopyButton.svelte'

  /** `end` is the terminal's part in an open share. */
  const { end, topic }: { end: 'send' | 'recv'; topic: string } = $props()

  // A terminal joins the public network by itself, and needs a gateway for any other.
  const gateway = $derived(
    connection.status.kind === 'public' ? undefined : connection.addresses.gateway,
  )
  const command = $derived(cpCommand(end, topic, { gateway }))
</script>

<div class="stack tight">
  <p class="label">{end === 'send' ? t.sendCommand : t.receiveCommand}</p>
  <div class="row well">
    <code class="grow" data-testid="command" translate="no">{command}</code>
    <CopyButton text={command} label={t.copyCommand} />
  </div>
</div>

<style>
  .well {
    padding-block: var(--space-2);
    padding-inline-end: var(--space-1);
  }
</style>
