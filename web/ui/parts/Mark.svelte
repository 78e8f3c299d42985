<script lang="ts"></script>

<!-- The mark: a ferry that carries a page. Its parent sets the width. -->
<svg viewBox="2 2 29 24" aria-hidden="true">
  <path class="page" d="M11.5 3H18l5 5v8.5H10v-12A1.5 1.5 0 0 1 11.5 3z" />
  <path class="fold" d="M18 3l5 5h-4a1 1 0 0 1-1-1z" />
  <path class="hull" d="M3 18h27l-4.1 5.8a3 3 0 0 1-2.4 1.2H7.6a3 3 0 0 1-2.8-1.9z" />
</svg>

<style>
  svg {
    display: block;
    width: 100%;
  }

  .page {
    fill: var(--cargo);
  }

  .fold {
    fill: var(--cargo-fold);
  }

  .hull {
    fill: var(--sea);
  }
</style>
