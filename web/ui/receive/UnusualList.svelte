<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import Name from '../parts/Name.svelte'
  import Notice from '../parts/Notice.svelte'
  import type { Unusual } from '../state/unusual.ts'
  import { t } from '../text/language.ts'

  /** Rows drawn at first, and then at a time. */
  const FIRST = 5
  const PAGE = 40

  interface Props {
    found: Unusual[]
    title: (count: number) => string
    testid: string
  }

  const { found, title, testid }: Props = $props()

  let shown = $state(FIRST)
</script>

{#if found.length > 0}
  <div data-testid={testid}>
    <Notice tone="warn">
      {title(found.length)}
      {#snippet action()}
        <ul>
          {#each found.slice(0, shown) as { path, entries }, row (row)}
            <li>
              <!-- Name by name, so that a long one cannot push the others out of sight. -->
              {#each path as name, depth (depth)}{depth > 0 ? '/' : ''}<Name
                  text={inert(name)}
                />{/each}{entries > 1 ? `/ (${t.items(entries)})` : ''}
            </li>
          {/each}
        </ul>
        {#if found.length > shown}
          <button type="button" class="button" onclick={() => (shown += PAGE)}>
            {t.showMore(found.length - shown)}
          </button>
        {/if}
      {/snippet}
    </Notice>
  </div>
{/if}

<style>
  li {
    font-weight: 600;
    overflow-wrap: anywhere;
  }
</style>
