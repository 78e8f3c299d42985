import { mount } from 'svelte'
import App from './App.svelte'
import { jobs } from './state/jobs.svelte.ts'
import './styles/base.css'
import { formatSize } from './text/format.ts'
import { chooseLanguage, locale } from './text/language.ts'

jobs.start()
void chooseLanguage(navigator.languages).then(() => {
  document.documentElement.lang = locale
  mount(App, { target: document.body })
  // The first use of `Intl` loads its data, which should not add to the task that draws an offer.
  setTimeout(() => formatSize(0))
})
