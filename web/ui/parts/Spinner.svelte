<script lang="ts"></script>

<span class="spinner" data-testid="spinner"></span>

<style>
  /* Few steps, so that it costs a transfer few frames. */
  .spinner {
    animation: turn 1s steps(8) infinite;
    border: 2px solid var(--water-deep);
    border-radius: 50%;
    border-top-color: var(--sea);
    flex: none;
    height: 1rem;
    width: 1rem;
  }

  @keyframes turn {
    to {
      rotate: 1turn;
    }
  }
</style>
