<!-- Asks for leave to notify, for as long as the browser has had no answer. -->
<script lang="ts" module>
  import { notifyPermission } from '../../worker-client/notify.ts'

  let permission = $state(notifyPermission())
</script>

<script lang="ts">
  import { t } from '../text/language.ts'

  async function ask(): Promise<void> {
    permission = await Notification.requestPermission()
  }
</script>

{#if permission === 'default'}
  <button type="button" class="button" data-testid="notify" onclick={ask}>{t.notifyMe}</button>
{/if}
