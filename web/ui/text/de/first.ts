import type { First } from '../en/first.ts'
import { counter } from '../plural.ts'

const count = counter('de')

export const first: First = {
  headline: 'Gib eine Datei weiter.',
  tagline: 'Per Link oder mit vier Wörtern. Beliebig groß und Ende-zu-Ende-verschlüsselt.',
  footer: 'Kein Konto, kein Upload. Dateien setzen über, solange beide Seiten offen sind.',
  forScripts: 'Für Skripte und Terminals',

  send: 'Senden',
  sendMore: 'Etwas senden',
  chooseFiles: 'Dateien wählen',
  chooseFolder: 'Ordner',
  writeText: 'Text',
  textToSend: 'Text zum Senden',
  shareText: 'Text teilen',
  dropHint: 'oder irgendwo ablegen oder einfügen',
  dropNow: 'Zum Teilen ablegen',
  reselect: 'Um unter demselben Link weiterzuteilen, wähle dies erneut:',

  options: 'Optionen',

  openMode: 'Offen senden, für alle lesbar',
  openReceive: 'Offen Gesendetes empfangen',
  openOfferWarning: 'Wer das Thema sieht, kann diese Datei lesen oder sie gesendet haben.',
  openOneFile: 'Ein offenes Thema trägt nur eine Datei. Wähle eine einzelne oder teile privat.',
  topicHint: 'Text oder 64 Hexziffern',

  footerWithCopies:
    'Kein Konto. Dateien setzen über, solange beide Seiten offen sind, oder du hinterlegst eine verschlüsselte Kopie.',

  receive: 'Empfangen',
  receiveLabel: 'Code oder Link bekommen?',
  receiveHint: 'Code oder Link',
  completions: 'Passende Wörter',
  scan: 'QR-Code scannen',
  didYouMean: (typed, word) => `„${typed}“ steht nicht in der Wortliste. Meintest du „${word}“?`,
  useWord: (word) => `„${word}“ verwenden`,

  files: (n) => count(n, 'Datei', 'Dateien'),
  photos: (n) => count(n, 'Foto', 'Fotos'),
  videos: (n) => count(n, 'Video', 'Videos'),
  andMore: (name, n) => `${name} und ${n} weitere`,
  text: 'Text',
  unknownSize: 'Größe unbekannt',

  gateway: 'Gateway',

  connection: 'Verbindung',
  connecting: 'Verbindet…',
  offline: 'Offline',
  networks: { local: 'Lokales Netz', private: 'Privates Netz', public: 'Öffentliches Netz' },
  networkReach: {
    local: 'Freigaben erreichen nur, wer dieses Gateway nutzt.',
    private: 'Freigaben erreichen die Gateways und Terminals eines privaten Netzes.',
    public: 'Freigaben erreichen jedes Gateway und Terminal in der öffentlichen HyperDHT.',
  },
  checks: { gateway: 'Gateway', socket: 'WebSocket', dht: 'Peer-Netz (DHT)' },
  verdicts: { passed: 'Funktioniert', failed: 'Gestört', unknown: 'Noch unbekannt' },
  checkAgain: 'Erneut prüfen',
  token: 'Zugangstoken',
  tokenGoesTo: 'Das Token wird gesendet an',
  unlock: 'Entsperren',
  tokenRefused: 'Das Gateway hat dieses Zugangstoken abgelehnt. Frag beim Betreiber nach.',
  updateReady: 'Eine neue Version ist bereit.',
  update: 'Jetzt aktualisieren',
  updateWaits:
    'Das Update wartet, bis in allen Tabs alle Freigaben und Übertragungen beendet sind.',
  pageIncomplete: 'Ein Teil der Seite wurde nicht geladen. Prüfe deine Verbindung und lade neu.',
  badConfig:
    'Die Datei config.json dieser Website ist nicht lesbar, deshalb verbindet sich die Seite vielleicht nicht. Wer die Website betreibt, muss sie korrigieren.',

  askForFiles: 'Dateien anfordern',
  unsent: 'Das wurde nicht gesendet, bevor die Seite zuging. Wähle es noch einmal:',

  lookup: 'Suche',

  errors: {
    'bad-invite': 'Das ist weder ein Link noch ein Code aus vier Wörtern. Frag beim Absender nach.',
    'unknown-word': 'Eines der Wörter steht nicht in der Wortliste. Prüfe die Schreibweise.',
    'nothing-to-send': 'Es gibt nichts zu senden. Wähle mindestens eine Datei.',
    'source-unreadable':
      'Eine Datei war nicht lesbar. Prüfe, ob es sie gibt und du sie lesen darfst.',
    'no-storage':
      'Dieser Browser lässt die Seite nichts speichern. Erlaube Websitedaten oder nimm einen anderen Browser.',
    'connection-lost': 'Die Verbindung ist abgerissen. Prüfe dein Netz.',
    'gateway-unreachable':
      'Das Gateway, der Server hinter dieser Seite, ist nicht erreichbar. Prüfe deine Verbindung.',
    'websocket-blocked':
      'Das Gateway antwortet, aber sein WebSocket ist blockiert. Wechsle das Netz oder bitte den Betreiber, den Upgrade-Header durch den Proxy zu lassen.',
    'dht-unreachable':
      'Das Gateway antwortet, erreicht aber das Peer-Netz (DHT) nicht. Warte kurz oder sag dem Betreiber Bescheid.',
    'token-required': 'Dieses Gateway verlangt ein Zugangstoken. Du bekommst es vom Betreiber.',
    'origin-refused':
      'Dieses Gateway bedient keine Seiten von dieser Adresse. Nutze seine eigene Seite.',
    'custodial-refused':
      'Das Gateway hat die Verbindungsart dieser Seite abgelehnt. Lade die Seite neu.',
    'bad-frame': 'Das Gateway hat diese Seite nicht verstanden. Lade die Seite neu.',
    'gateway-draining': 'Das Gateway startet neu. Die Verbindung kommt von selbst zurück.',
    'limit-sockets': 'Das Gateway ist ausgelastet. Versuche es in einer Minute erneut.',
    'limit-address': 'Dein Netz hat zu viele Verbindungen zum Gateway. Schließe einige Tabs.',
    'limit-handshake':
      'Das Gateway hat zu lange auf diese Verbindung gewartet. Versuche es erneut.',
  },
  steps: {
    answer:
      'Die Gegenseite ist nicht erreichbar. Ihre Freigabe ist gelistet, antwortet aber nicht. Vielleicht schläft das Gerät oder ist offline. Frag dort nach.',
    path: 'Die Gegenseite antwortet, aber die beiden Netze lassen keine Verbindung durch, und kein Relay konnte sie übernehmen. Versucht es auf einer Seite mit einem anderen Netz.',
  },
}
