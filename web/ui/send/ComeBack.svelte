<!-- Stands beside the buttons by which a sender leaves for another app. -->
<script lang="ts">
  import { notifyPermission } from '../../worker-client/notify.ts'
  import Notice from '../parts/Notice.svelte'
  import { t } from '../text/language.ts'

  const { mayLeave }: { mayLeave: boolean } = $props()

  let permission = $state(notifyPermission())

  async function ask(): Promise<void> {
    permission = await Notification.requestPermission()
  }
</script>

<Notice tone="warn" testid="come-back">
  {t.comeBack}
  {#if mayLeave}{t.orLeave}{/if}
  {#snippet action()}
    {#if permission === 'default'}
      <button type="button" class="button" data-testid="notify" onclick={ask}>{t.notifyMe}</button>
    {/if}
  {/snippet}
</Notice>
