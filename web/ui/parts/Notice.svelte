<script lang="ts">
  import type { Snippet } from 'svelte'
  import Icon from './Icon.svelte'

  interface Props {
    /** Only `bad` is an alert. */
    tone?: 'bad' | 'warn' | 'plain'
    testid?: string
    children: Snippet
    action?: Snippet
  }

  const { tone = 'plain', testid, children, action }: Props = $props()
  const bad = $derived(tone === 'bad')
</script>

<div class="notice well {tone}">
  <Icon name={bad ? 'alert' : 'info'} />
  <div class="stack grow">
    <p role={bad ? 'alert' : undefined} data-testid={bad ? 'error' : testid}>
      {@render children()}
    </p>
    {@render action?.()}
  </div>
</div>

<style>
  .notice {
    display: flex;
    font-size: var(--text-s);
    gap: var(--space-2);
    text-align: start;
    text-wrap: pretty;
  }

  .notice > :global(svg) {
    margin-top: 0.1em;
  }

  .notice :global(.button:not(.primary)),
  .notice :global(.field) {
    color: var(--ink);
  }

  .notice .stack > :global(.button) {
    align-self: start;
  }

  .bad {
    background: var(--bad-wash);
    color: var(--bad);
  }

  .warn {
    background: var(--warn-wash);
    color: var(--warn);
  }
</style>
