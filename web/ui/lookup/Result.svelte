<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import { toNdjson } from '../../../shared/open/format.ts'
  import type { PeerData } from '../../../shared/open/peer.ts'
  import { downloadBlob } from '../../worker-client/downloads.ts'
  import Facts from '../parts/Facts.svelte'
  import Icon from '../parts/Icon.svelte'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import Spinner from '../parts/Spinner.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { t } from '../text/language.ts'
  import Key from './Key.svelte'
  import type { Lookup } from './tasks.svelte.ts'

  const { lookup }: { lookup: Lookup } = $props()

  const { result, error } = $derived(lookup)
  const peers = $derived(result?.peers ?? [])

  function describe(data: PeerData | undefined): string | undefined {
    if (data?.status === 'ok') return data.encoding === 'hex' ? `0x${data.data}` : inert(data.data)
    if (data?.status === 'error') return `${t.dataError} ${inert(data.error)}`
    return data && t.notStored
  }

  function save(topic: string): void {
    const lines = toNdjson(topic, peers, lookup.withData)
    downloadBlob(`lookup-${topic.slice(0, 8)}.ndjson`, new Blob([lines]))
  }
</script>

{#if result}<Facts facts={[[t.resolvedTopic, result.topic]]} />{/if}

{#if error && connection.explains(error)}
  <Notice tone="warn" testid="lookup-status">{t.errors['lookup-failed']}</Notice>
{:else if error}
  <Problem {error} />
{:else}
  <div class="row wrap">
    {#if !result?.done}<Spinner />{/if}
    <p class="grow count" role="status" data-testid="lookup-status">
      {!result?.done ? t.searching : peers.length > 0 ? t.peersFound(peers.length) : t.noPeers}
    </p>
    {#if result?.done}
      <button
        type="button"
        class="button"
        data-testid="lookup-save"
        onclick={() => save(result.topic)}
      >
        <Icon name="save" />{t.saveNdjson}
      </button>
    {/if}
  </div>
{/if}

{#if peers.length > 0}
  <ul class="stack">
    {#each peers as { publicKey, relayAddresses, data } (publicKey)}
      {@const stored = data?.status === 'ok' ? data : undefined}
      <li data-testid="lookup-peer">
        <Key
          {publicKey}
          facts={[
            [t.relays, relayAddresses.map(inert).join(', ') || t.directOnly],
            [stored?.encoding === 'hex' ? t.dataHex : t.data, describe(data)],
            ['seq', stored?.seq.toString()],
          ]}
        />
      </li>
    {/each}
  </ul>
{/if}

<style>
  .count {
    flex-basis: 8rem;
    font-weight: 600;
  }
</style>
