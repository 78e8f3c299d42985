<script lang="ts">
  import type { ComponentProps } from 'svelte'
  import CopyButton from '../parts/CopyButton.svelte'
  import Facts from '../parts/Facts.svelte'
  import { t } from '../text/language.ts'

  const { publicKey, facts }: { publicKey: string } & ComponentProps<typeof Facts> = $props()
</script>

<div class="peer">
  <div class="row key">
    <code class="grow"><span class="unseen">{t.publicKey} </span>{publicKey}</code>
    <CopyButton text={publicKey} label={t.copyKey} />
  </div>
  <Facts {facts} />
</div>

<style>
  .peer {
    border: 1px solid var(--line);
    border-radius: var(--round-s);
    overflow: hidden;
  }

  .key {
    padding: var(--space-1);
    padding-inline-start: var(--space-3);
  }

  code {
    font-size: 0.8125rem;
    font-weight: 600;
    padding-block: var(--space-1);
  }

  .peer > :global(dl) {
    border-radius: 0;
  }
</style>
