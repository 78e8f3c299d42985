import { mount } from 'svelte'
import App from './App.svelte'
import { desk } from './state/desk.svelte.ts'
import './styles/base.css'
import { chooseLanguage, locale } from './text/language.ts'

desk.start()
void chooseLanguage(navigator.languages).then(() => {
  document.documentElement.lang = locale
  mount(App, { target: document.body })
})
