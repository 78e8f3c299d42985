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
  openWarning: 'Wer das Thema sieht, auch der Betreiber des Gateways, kann die Datei lesen.',
  openOfferWarning: 'Wer das Thema sieht, kann diese Datei lesen oder sie gesendet haben.',
  openOneFile: 'Ein offenes Thema trägt nur eine Datei. Wähle eine einzelne oder teile privat.',
  topic: 'Thema',
  topicHint: 'Text oder 64 Hexziffern',
  topicRandom: 'Leer lassen für ein zufälliges',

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

  steps: {
    answer:
      'Die Gegenseite ist nicht erreichbar. Ihre Freigabe ist gelistet, antwortet aber nicht. Vielleicht schläft das Gerät oder ist offline. Frag dort nach.',
    path: 'Die Gegenseite antwortet, aber die beiden Netze lassen keine Verbindung durch, und kein Relay konnte sie übernehmen. Versucht es auf einer Seite mit einem anderen Netz.',
  },

  errors: {
    'bad-invite': 'Das ist weder ein Link noch ein Code aus vier Wörtern. Frag beim Absender nach.',
    'unknown-word': 'Eines der Wörter steht nicht in der Wortliste. Prüfe die Schreibweise.',
    'wrong-code': 'Der Code ist falsch. Vergleiche die letzten beiden Wörter mit dem Absender.',
    'code-closed': 'Der Code wurde nach drei Fehlversuchen gesperrt. Nutze den Link.',
    'code-spent':
      'Der Code wurde dreimal ohne Antwort versucht und wird nicht von selbst erneut versucht. Gib ihn noch einmal ein oder nutze den Link.',
    'other-sender':
      'Ein Teil dieser Freigabe kam früher von einem anderen Absender als dem, der jetzt antwortet. Nutze den Link oder verwirf zuerst diesen Teil.',
    'no-sender':
      'Unter diesem Link oder Code teilt niemand etwas. Prüfe ihn und bitte den Absender, die Freigabe offen zu lassen.',
    'sender-left':
      'Der Absender ist weg. Bitte ihn, zu seiner Seite zurückzukehren, und lass diese offen: Es geht von selbst weiter.',
    'receiver-left': 'Der Empfänger ist weg. Es geht weiter, sobald er zurückkommt.',
    declined:
      'Der Empfänger hat abgelehnt, nichts wurde gesendet. Frag nach, bevor du es erneut versuchst.',
    cancelled: 'Die Übertragung wurde abgebrochen.',
    interrupted: 'Die Übertragung wurde unterbrochen. Starte sie erneut, um sie fortzusetzen.',
    'peer-cancelled': 'Die Gegenseite hat abgebrochen. Bitte sie, neu zu beginnen.',
    'not-approved': 'Der Absender hat diese Übertragung nicht bestätigt. Frag nach dem Grund.',
    'share-taken': 'Diese Freigabe ging schon an jemand anderen. Bitte den Absender um eine neue.',
    'share-expired': 'Diese Freigabe ist abgelaufen. Der Absender muss eine neue erstellen.',
    'share-ended': 'Der Absender teilt das nicht mehr. Bitte ihn um einen neuen Link.',
    'place-given': 'Dieser Empfänger ist gegangen, und ein anderer hat seinen Platz bekommen.',
    'peer-storage':
      'Der Empfänger konnte nicht speichern. Sein Bildschirm nennt den Grund, und er kann fortsetzen.',
    'peer-failed': 'Auf der Gegenseite trat ein Fehler auf. Frag, was dort angezeigt wird.',
    'share-revoked':
      'Der Absender hat diesen Link widerrufen, und die Kopie ist gelöscht. Bitte um einen neuen.',
    'share-removed': 'Die Betreiber des Servers haben die Kopie hinter diesem Link entfernt.',
    'no-keeper': 'Dieser Server bewahrt keine Kopien auf. Lass stattdessen diese Seite offen.',
    'keeper-unreachable':
      'Der Server mit der Kopie antwortet nicht. Lass diese Seite offen: Es geht von selbst weiter.',
    'keeper-full':
      'Der Server hat gerade keinen Platz für diese Kopie. Versuch es später oder lass diese Seite offen.',
    'keeper-token':
      'Zum Hinterlegen braucht es hier das richtige Passwort. Frag die Betreiber dieser Seite.',
    'keeper-limit':
      'Aus deinem Netzwerk wurden zuletzt zu viele Kopien hinterlegt. Versuch es später noch einmal.',
    'parcel-too-large':
      'Das ist mehr, als der Server in einer Kopie annimmt. Lass stattdessen diese Seite offen.',
    'parcel-foreign':
      'Jemand anderes hat unter diesem Link etwas hinterlegt. Teile erneut, dann gibt es einen neuen Link.',
    'parcel-lost':
      'Der Server hat die Kopie nicht mehr. Hinterlege sie erneut oder lass diese Seite offen.',
    'bad-parcel':
      'Die hinterlegte Kopie ist beschädigt oder wurde verändert und wurde deshalb nicht verwendet. Bitte den Absender, sie erneut zu teilen.',
    'bad-peer':
      'Die Gegenseite hat Unerwartetes gesendet, nichts wurde behalten. Bitte um einen neuen Versuch.',
    incompatible: 'Die Gegenseite nutzt eine unverträgliche Version. Aktualisiert beide Seiten.',
    corrupt: 'Die Daten passten nicht zum Angebot und wurden verworfen. Versuche es erneut.',
    'cut-short': 'Die Übertragung endete, bevor die Datei vollständig war. Lass sie erneut senden.',
    stalled: 'Die Gegenseite antwortet nicht mehr. Bitte um einen neuen Versuch.',
    'nothing-to-send': 'Es gibt nichts zu senden. Wähle mindestens eine Datei.',
    'over-limit':
      'Zu viele Dateien, oder ein Name, ein Pfad oder der Text ist zu lang. Sende ein ZIP-Archiv.',
    'source-changed': 'Eine Datei wurde beim Senden geändert oder entfernt. Teile sie erneut.',
    'source-unreadable':
      'Eine Datei war nicht lesbar. Prüfe, ob es sie gibt und du sie lesen darfst.',
    'cannot-resume': 'Diese Übertragung lässt sich nicht fortsetzen. Beginne von vorn.',
    'storage-full': 'Der Speicher ist voll. Schaffe Platz und setze dann fort.',
    'storage-failed': 'Die Daten ließen sich nicht speichern. Prüfe das Ziel und setze dann fort.',
    'too-large':
      'Das ist zu groß für diesen Browser. Öffne den Link in einem anderen Browser oder am Computer.',
    exists: 'Das Ziel gibt es schon. Wähle ein anderes oder erlaube das Überschreiben.',
    busy: 'Diese Übertragung läuft schon in einem anderen Tab oder Prozess. Mach dort weiter.',
    'inbox-away':
      'Die Gegenseite ist gerade nicht da. Es geht von selbst weiter, sobald sie zurück ist.',
    'inbox-busy':
      'Die Gegenseite muss erst andere Angebote beantworten. Es geht von selbst weiter.',
    'inbox-full': 'Dafür hat die Gegenseite nicht genug Platz. Sende weniger oder frag nach.',
    'inbox-closed': 'Diese Anfrage wurde geschlossen. Bitte um einen neuen Link.',
    'no-answer': 'Die Gegenseite ist nicht rechtzeitig gekommen. Bitte sie, ihre Seite zu öffnen.',
    'no-storage':
      'Dieser Browser lässt die Seite nichts speichern. Erlaube Websitedaten oder nimm einen anderen Browser.',
    'device-limit': 'Es können keine weiteren Geräte gemerkt werden. Vergiss zuerst eines.',
    'connection-lost': 'Die Verbindung ist abgerissen. Prüfe dein Netz.',
    'peer-unreachable':
      'Die Gegenseite ist nicht erreichbar. Versuche es erneut oder in einem anderen Netz.',
    'gateway-unreachable':
      'Das Gateway, der Server hinter dieser Seite, ist nicht erreichbar. Prüfe deine Verbindung.',
    'bad-certificate':
      'Das Zertifikat des Gateways ist nicht vertrauenswürdig. Es wurde nichts gesendet.',
    'bad-redirect': 'Die Adresse des Gateways leitet unzulässig weiter. Prüfe die Adresse.',
    'login-required': 'Die Adresse des Gateways verlangt Benutzername und Passwort.',
    'proxy-failed':
      'Der Proxy hat keine Verbindung zum Gateway hergestellt. Prüfe die Proxy-Einstellungen.',
    'websocket-blocked':
      'Das Gateway antwortet, aber sein WebSocket ist blockiert. Wechsle das Netz oder bitte den Betreiber, den Upgrade-Header durch den Proxy zu lassen.',
    'dht-unreachable':
      'Das Gateway antwortet, erreicht aber das Peer-Netz (DHT) nicht. Warte kurz oder sag dem Betreiber Bescheid.',
    'lookup-failed':
      'Die Suche ist gescheitert und sagt nichts darüber, wer da ist. Versuche es erneut.',
    'bad-record': 'Die Signatur des Eintrags ist falsch, seinen Daten ist nicht zu trauen.',
    'record-outdated':
      'Das Netz hat unter diesem Schlüssel einen neueren Eintrag und hat diesen abgelehnt.',
    'token-required': 'Dieses Gateway verlangt ein Zugangstoken. Du bekommst es vom Betreiber.',
    'origin-refused':
      'Dieses Gateway bedient keine Seiten von dieser Adresse. Nutze seine eigene Seite.',
    'custodial-refused':
      'Das Gateway hat die Verbindungsart dieser Seite abgelehnt. Lade die Seite neu.',
    'bad-frame': 'Das Gateway hat diese Seite nicht verstanden. Lade die Seite neu.',
    'gateway-draining': 'Das Gateway startet neu. Die Verbindung kommt von selbst zurück.',
    'limit-sockets': 'Das Gateway ist ausgelastet. Versuche es in einer Minute erneut.',
    'limit-address': 'Dein Netz hat zu viele Verbindungen zum Gateway. Schließe einige Tabs.',
    'limit-frame':
      'Eine Nachricht war zu groß für das Gateway. Bitte den Betreiber, das Limit zu erhöhen.',
    'limit-handshake':
      'Das Gateway hat zu lange auf diese Verbindung gewartet. Versuche es erneut.',
    'limit-streams':
      'Das Gateway erlaubt keine weiteren Übertragungen zugleich. Lass erst einige enden.',
    'limit-listeners': 'Das Gateway erlaubt keine weiteren Freigaben zugleich. Beende erst eine.',
    'limit-announcements':
      'Das Gateway erlaubt keine weiteren Ankündigungen zugleich. Beende erst eine Freigabe.',
    'limit-queries': 'Das Gateway hat zu viele Suchanfragen erhalten. Warte einen Moment.',
    'limit-bandwidth':
      'Die erlaubte Bandbreite des Gateways wurde überschritten. Warte einen Moment.',
    'limit-buffer':
      'Am Gateway warteten zu viele Daten. Versuche es mit einer schnelleren Verbindung.',
    'limit-spool':
      'Das Gateway hat keinen Platz für diese Datei. Nimm früher an oder nutze eine private Freigabe.',
    usage: 'So geht das nicht. Prüfe deine Auswahl oder Eingabe.',
    internal:
      'In Hyperferry ist etwas schiefgegangen. Versuche es erneut und melde es, wenn es wieder passiert.',
  },
}
