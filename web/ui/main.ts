import { mount } from 'svelte'
import App from './App.svelte'
import { desk } from './state/desk.svelte.ts'
import './styles/base.css'
import { formatSize } from './text/format.ts'
import { chooseLanguage, locale } from './text/language.ts'

desk.start()
void chooseLanguage(navigator.languages).then(() => {
  document.documentElement.lang = locale
  mount(App, { target: document.body })
  // The first use of `Intl` loads its data, which should not add to the task that draws an offer.
  setTimeout(() => formatSize(0))
})
