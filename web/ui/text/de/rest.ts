import type { Rest } from '../en/rest.ts'
import { counter } from '../plural.ts'

const count = counter('de')

export const rest: Rest = {
  addFiles: 'Dateien hinzufügen',
  remove: (name) => `${name} entfernen`,
  undoRemove: 'Zurückholen',
  tooLateToChange: 'Jemand hat schon angenommen, deshalb bleiben die Dateien, wie sie waren.',
  fileRefused:
    'Dein Telefon lässt diese Seite eine Datei nicht lesen. Wähle sie erneut, dann geht es weiter:',
  notThatFile:
    'Das ist nicht dieselbe Datei. Falls du sie geändert hast, brich ab und teile sie neu:',
  chooseAgain: 'Erneut auswählen',
  shareAgain: 'Noch einmal teilen',

  several: 'Mehrere Empfänger erlauben',
  forWhom: (n) =>
    n === null
      ? 'Dieser Link gilt für alle, die ihn haben.'
      : n === 1
        ? 'Dieser Link gilt für eine Person.'
        : `Dieser Link gilt für ${n} Personen.`,
  downloadLimit: 'Download-Limit',
  noLimit: 'Keins',
  requireApproval: 'Jeden Empfänger bestätigen',
  expiry: 'Läuft ab',
  never: 'Nie',
  expiresAt: (time) => `Läuft ab: ${time}`,

  openWarning: 'Wer das Thema sieht, auch der Betreiber des Gateways, kann die Datei lesen.',
  topic: 'Thema',
  topicRandom: 'Leer lassen für ein zufälliges',
  openTopic: 'Offenes Thema',
  receiveCommand: 'Im Terminal empfangen',
  sendCommand: 'Vom Terminal hierher senden',

  link: 'Schick diesen Link',
  code: 'Oder nenne diese Wörter',
  typeAt: 'Einzugeben auf',
  comeBack:
    'Komm zu dieser Seite zurück, wenn du den Link verschickt hast. Die Dateien gehen von hier aus, und nur solange sie offen ist.',
  notifyMe: 'Hinweise einschalten',
  qr: 'QR-Code des Links',
  copied: 'Kopiert',
  copyFailed: 'Bitte von Hand kopieren',
  copyLink: 'Link kopieren',
  copyCode: 'Code kopieren',
  copyTopic: 'Thema kopieren',
  copyCommand: 'Befehl kopieren',
  copyText: 'Text kopieren',
  copyKey: 'Schlüssel kopieren',
  shareSheet: 'Teilen…',
  onlyThisDevice:
    'Dieser Link zeigt auf localhost und funktioniert nur auf diesem Gerät. Öffne die Seite unter einer Adresse, die andere erreichen können.',
  onlyThisNetwork: 'Dieser Link zeigt in ein privates Netz und funktioniert nur dort.',
  earlier: {
    revived:
      'Link und Code sind dieselben wie zuvor. Wer sie damals bekam, kann sie weiter nutzen.',
    replaced:
      'Link und Code sind neu, weil die Regeln lockerer sind als zuvor oder die alten aufgebraucht waren.',
  },
  wrongTries: (n) => `${count(n, 'Versuch', 'Versuche')} mit falschem Code.`,
  stopSharing: 'Freigabe beenden',
  stillOpen: 'Der Link und die Wörter gelten weiter, ein neuer Versuch ist also möglich.',
  earlierTries: (n) => `Frühere Versuche, die Daten erhalten und dann abgebrochen haben: ${n}.`,
  receiver: (n) => `Empfänger ${n}`,
  approvePrompt: 'Bestätige nur, wenn der Empfänger dieselben Wörter sieht.',
  approvalWait: 'Nenne dem Absender diese Wörter, damit er weiß, dass du es bist.',
  weakPhrase:
    'Die Gegenseite nutzt eine ältere Version, daher beweisen gleiche Wörter weniger: Jemand, der Link oder Code hat, könnte dazwischen sitzen.',
  approve: 'Bestätigen',
  letIn: 'Hereinlassen',
  replacing:
    'Der erste Empfänger ist weg, und der Link wurde erneut geöffnet, vielleicht in einem anderen Browser. Wer hereingelassen wird, bekommt seinen Platz.',
  refuse: 'Abweisen',

  orLeave: 'Oder hinterlege unten eine Kopie.',
  leaveTitle: 'Du musst los?',
  leaveIntro: (size) =>
    `Hinterlege eine verschlüsselte Kopie auf dem Server. Derselbe Link funktioniert dann auch, wenn du diese Seite schließt. Der Server kann sie nicht öffnen. Bis zu ${size}.`,
  leaveHowLong: 'Aufbewahren für',
  leaveHowMany: 'Für',
  people: (n) => count(n, 'Person', 'Personen'),
  anyone: 'Alle',
  keeperToken: 'Passwort zum Hinterlegen, von den Betreibern dieser Seite',
  leaveCopy: 'Kopie hinterlegen',
  leaveTooLarge: 'Das hier ist mehr. Entferne einige Dateien oder lass diese Seite offen.',
  leaveNeedsNoApproval:
    'Empfänger bestätigen kannst du nur, solange du hier bist. Um eine Kopie zu hinterlegen, schalte das unter Optionen aus.',
  leaving: 'Kopie wird hinterlegt',
  leavingHint:
    'Lass diese Seite offen, bis sie sagt, dass du sie schließen kannst. Der Link funktioniert schon.',
  keeperAway:
    'Der Server für die Kopien antwortet nicht. Sobald er es tut, geht es von selbst weiter.',
  stopLeaving: 'Doch keine Kopie',
  safeToClose: 'Du kannst diese Seite jetzt schließen.',
  keptUntil: (time) => `Die Kopie bleibt bis ${time}.`,
  collected: (n, all) =>
    n === 0 && all === 1
      ? 'Nicht abgeholt.'
      : all === null
        ? `${n}-mal abgeholt.`
        : `Von ${n} von ${all} abgeholt.`,
  revoke: 'Link widerrufen',
  codeNeedsPage:
    'Die Wörter gelten nur, solange diese Seite offen ist. Für später schick den Link.',
  copyNeedsLink:
    'Falls eine Kopie hinterlegt wurde, frag nach dem Link: Die Wörter führen nicht zu ihr.',
  fromCopy: 'Das kommt aus der Kopie, die der Absender hinterlegt hat.',
  leftParcels: 'Deine hinterlegten Kopien',
  lastKnown: 'Der Server antwortet nicht, deshalb ist das vielleicht nicht aktuell.',
  leftStates: {
    unfinished: 'Nicht fertig. Wähle dieselben Dateien erneut, dann geht es weiter.',
    revoking: 'Wird widerrufen… Der Link gilt, bis der Server geantwortet hat.',
    lost: 'Der Server hat sie nicht mehr.',
    'share-taken': 'Abgeholt und danach gelöscht.',
    'share-expired': 'Abgelaufen und gelöscht.',
    'share-revoked': 'Widerrufen und gelöscht.',
    'share-removed': 'Von den Betreibern des Servers entfernt.',
  },

  scanHint: 'Richte die Kamera auf den Code auf dem Bildschirm des Absenders.',
  noCamera:
    'Die Kamera ließ sich nicht nutzen. Erlaube sie für diese Seite oder tippe die vier Wörter ein.',
  notOurCode: 'Dieser Code ist kein Hyperferry-Link.',
  incoming: 'Eingehende Freigabe',
  awaitingSender: 'Warten auf den Absender',
  senderAway:
    'Die Seite des Absenders ist gerade nicht offen. Telefone legen sie schlafen, wenn eine andere App vorn ist. Bitte ihn, zu ihr zurückzukehren, und lass diese Seite offen: Es geht von selbst weiter.',
  nobodyByCode:
    'Unter diesen Wörtern teilt gerade niemand. Prüfe die ersten beiden und bitte den Absender, seine Seite zu öffnen. Diese Seite sucht weiter; brich ab, um die Wörter zu ändern.',
  exposed:
    'Dieser Link wurde unterwegs umgeschrieben, sodass ein Server den Teil gesehen hat, der geheim sein sollte. Sag es dem Absender, falls die Dateien vertraulich sind.',
  offerChanged: 'Der Absender hat die Dateien geändert. Das hier bietet er jetzt an.',
  encrypted: 'Ende-zu-Ende-verschlüsselt',
  accept: 'Annehmen',
  resume: 'Fortsetzen',
  decline: 'Ablehnen',
  openAgain: 'Erneut öffnen',
  senderStopped: (kept, all) =>
    kept === 0
      ? 'Der Absender hat mittendrin aufgehört, und nichts wurde behalten. Bitte ihn, noch einmal zu teilen.'
      : `Der Absender hat mittendrin aufgehört. Vollständig angekommene und behaltene Dateien: ${kept} von ${all}.`,
  saveTo: 'Speichern in…',
  everything: 'Alles',
  showMore: (n) => `Mehr anzeigen (noch ${count(n, 'Eintrag', 'Einträge')})`,
  contents: (name) => `Inhalt von ${name}`,
  renamedFrom: 'Hieß ursprünglich',
  renamed: (n) => `${count(n, 'Name wurde', 'Namen wurden')} zum sicheren Speichern geändert.`,
  hidden: (n) =>
    `${count(n, 'versteckter Eintrag', 'versteckte Einträge')}, im Dateimanager oft unsichtbar:`,
  executable: (n) => `${count(n, 'Datei kann', 'Dateien können')} als Programm laufen:`,
  held: (size) => `Bereits empfangen: ${size}.`,
  sizeLimit: (size) => `Dieser Browser hat Platz für bis zu ${size}.`,
  overLimit: (size) =>
    `Dieser Browser hat nur Platz für ${size}. Wähle Dateien ab oder öffne den Link in einem anderen Browser oder am Computer.`,
  savedTo: {
    file: 'Gespeichert als',
    directory: 'Gespeichert im Ordner',
    downloads: 'An die Downloads deines Browsers übergeben als',
  },
  checkDownloads: 'Fehlt die Datei dort, speichere sie erneut, bevor du diese Seite schließt.',
  noCopy:
    'Fehlt die Datei dort, bitte den Absender, sie erneut zu senden: Sie war zu groß, um sie von hier noch einmal zu speichern.',
  saveAgain: 'Erneut speichern',
  notSavedYet:
    'Noch nicht auf deinem Gerät gespeichert. Diese Seite hebt das Angekommene eine Woche auf.',
  checkGallery: 'Sieh in deiner Galerie nach. Fehlt etwas, speichere es von hier erneut.',
  toGallery: 'In Galerie speichern',
  toGalleryPart: (from, to, all) =>
    `In Galerie speichern (${from === to ? from : `${from} bis ${to}`} von ${all})`,
  galleryFailed:
    'Dein Telefon hat sie nicht für die Galerie angenommen. Lade sie stattdessen herunter.',
  download: 'Herunterladen',
  downloadZip: 'Alles als ein ZIP herunterladen',
  saveOne: (name) => `${name} herunterladen`,
  viewOne: (name) => `${name} ansehen`,
  preview: 'Vorschau',
  previewCut: 'Nur der Anfang wird angezeigt.',
  noPreview: 'Dieser Browser kann diese Datei nicht anzeigen. Lade sie herunter, um sie zu öffnen.',

  pictures: 'Fotos und Videos',
  items: (n) => count(n, 'Eintrag', 'Einträge'),
  amount: (done, total) => `${done} von ${total}`,
  timeLeft: (time) => `noch ${time}`,
  progress: 'Fortschritt',
  cancel: 'Abbrechen',
  stop: 'Stoppen',
  retry: 'Erneut versuchen',
  dismiss: 'Schließen',
  close: 'Schließen',
  preparing: 'Link wird erstellt…',
  awaitingConnection: 'Wartet auf die Verbindung…',
  keepOpen: 'Lass diese Seite offen.',
  checking: 'Früher Empfangenes wird geprüft…',
  needsApproval: 'Wartet auf Bestätigung',
  sending: {
    waiting: 'Wartet auf einen Empfänger',
    connecting: 'Verbindet…',
    offered: 'Wartet auf die Annahme',
    transferring: 'Wird gesendet',
    reconnecting: 'Verbindet neu…',
    done: 'Zugestellt',
    failed: 'Nicht zugestellt',
  },
  receiving: {
    waiting: 'Sucht den Absender…',
    connecting: 'Verbindet…',
    offered: 'Wird dir angeboten',
    transferring: 'Wird empfangen',
    reconnecting: 'Verbindet neu…',
    done: 'Empfangen',
    failed: 'Nicht empfangen',
  },
  verified: 'Vollständig angekommen.',
  sent: 'Gesendet',
  noReceipt: 'Ein offenes Thema gibt keine Bestätigung. Frag nach, ob es angekommen ist.',
  youCancelled: 'Du hast diese Übertragung abgebrochen.',
  youDeclined: 'Du hast dieses Angebot abgelehnt.',
  youRefused: 'Du hast diesen Empfänger abgewiesen.',

  details: 'Details',
  peerKey: 'Peer-Schlüssel',
  network: 'Netz',
  fileHash: 'Datei-Hash (BLAKE3)',

  leftovers: 'Noch auf diesem Gerät',
  spareCopy:
    'Eine Reservekopie, falls das Speichern nicht geklappt hat. Sie belegt Platz, bis sie abläuft; verwirf sie, sobald du alles hast.',
  unsavedCopy: 'Das hast du früher empfangen, aber noch nicht gespeichert.',
  discardUnsaved: 'Du hast das noch nicht gespeichert. Endgültig verwerfen?',
  partialCopy: 'Das kam nur zum Teil an.',
  discard: 'Verwerfen',

  requestTitle: 'Du forderst Dateien an',
  noteLabel: 'Notiz für alle, die den Link öffnen (optional)',
  noteHint: 'Bitte schick mir die Fotos vom Samstag',
  requestHint:
    'Alle mit diesem Link können dir Dateien anbieten, und du entscheidest jedes Mal. Sie sehen nichts voneinander.',
  requestComeBack:
    'Dateien kommen nur an, solange diese Seite offen ist. Der Link gilt, bis du ihn schließt.',
  closeRequest: 'Link schließen',
  closeForGood: 'Endgültig schließen',
  askedTitle: 'Jemand bittet dich um Dateien',
  theirNote: 'Notiz dazu',
  askedHint:
    'Was du wählst, geht Ende-zu-Ende-verschlüsselt nur an die Person, von der dieser Link stammt. Lass die Seite offen, bis es angekommen ist.',
  askerAway:
    'Die Person hat ihre Seite gerade nicht offen. Wähle deine Dateien und lass diese Seite offen: Sie gehen von selbst los, sobald sie zurück ist.',
  somethingElse: 'Etwas anderes senden oder empfangen',

  sendBack: 'Dateien dorthin senden',
  awaitingThem: 'Warten auf die Gegenseite',
  contactAway:
    'Die andere Seite ist gerade nicht offen. Es geht von selbst weiter, sobald sie wieder vorn ist. Wurde sie geschlossen oder neu geladen, schick einen neuen Link.',
  takeNoMore: 'Nichts mehr von dort annehmen',
  conversationOver: 'Um einander mehr zu senden, braucht ihr einen neuen Link.',
  from: (name) => `Von ${name}`,
  to: (name) => `An ${name}`,
  fromRequest: 'Von jemandem mit deinem Link',
  fromOtherSide: 'Von der Gegenseite',
  toAsker: 'An die Person, die gefragt hat',
  toOtherSide: 'Von dir',

  rememberDevice: 'Gerät merken',
  rememberHint: 'Wenn ihr das beide tut, braucht ihr nächstes Mal keinen Link.',
  wantsToRemember: 'Die Gegenseite möchte sich dieses Gerät merken.',
  awaitingAgreement: 'Jetzt muss die Gegenseite denselben Knopf antippen.',
  remembered: (name) => `Gemerkt als „${name}“.`,
  pairingCode:
    'Diese Wörter dienen dazu, sich ein Gerät zu merken. Mach unten weiter, wenn du das erwartet hast.',
  browserOn: (browser, system) => `${browser} auf ${system}`,
  devices: 'Deine Geräte',
  devicesHint:
    'Tippe ein Gerät an oder lege Dateien darauf ab. Sie erreichen dich, solange diese Seite offen ist.',
  present: 'Da',
  absent: 'Nicht da',
  sendTo: (name) => `Dateien an ${name} senden`,
  orSendTo: 'Oder senden an',
  deviceAway:
    'Das Gerät ist gerade nicht da. Öffne dort Hyperferry und lass diese Seite offen: Es geht von selbst weiter.',
  deviceOptions: (name) => `Optionen für ${name}`,
  deviceName: 'Name',
  acceptUnasked: 'Dateien von dort ohne Nachfrage annehmen',
  forgetDevice: 'Gerät vergessen',
  forgetForGood: 'Ja, vergessen',
  forgottenBy: (name) =>
    `„${name}“ hat dieses Gerät vergessen und steht deshalb auch hier nicht mehr.`,

  path: 'Weg',
  paths: {
    relay: 'Über das Gateway',
    direct: 'Direkt zwischen den beiden Geräten',
    keeper: 'Aus der Kopie auf dem Server',
  },
  allowDirect: 'Direkt zum anderen Gerät, wenn das schneller ist',
  directShows: 'Die Gegenseite erfährt dann die Netzwerkadresse dieses Geräts.',

  back: 'Senden und empfangen',
  lookupTitle: 'Ein Thema nachschlagen',
  lookupIntro: 'Sieh nach, wer ein Thema in der HyperDHT angekündigt hat.',
  resolvedTopic: 'Thema (hex)',
  withData: 'Daten jedes Peers lesen',
  lookUp: 'Suchen',
  searching: 'Sucht…',
  peersFound: (n) => `${count(n, 'Peer', 'Peers')} gefunden`,
  noPeers: 'Niemand hat dieses Thema angekündigt.',
  saveNdjson: 'Als NDJSON speichern',
  publicKey: 'Öffentlicher Schlüssel',
  relays: 'Relays',
  directOnly: 'Nur direkt',
  data: 'Daten',
  dataHex: 'Daten (hex)',
  notStored: 'Nicht gespeichert',
  dataError: 'Nicht lesbar:',
  announceTitle: 'Ein Thema ankündigen',
  announceIntro:
    'Es bleibt angekündigt, solange diese Seite offen ist. Daten werden in deinem Browser signiert.',
  announceTopic: 'Anzukündigendes Thema',
  announceData: 'Daten (optional, bis 1.000 Bytes)',
  announceSeed: 'Seed (optional, ergibt immer denselben Schlüssel)',
  announce: 'Ankündigen',
  announcing: 'Wird angekündigt…',
  announced: 'Angekündigt',
  notAnnounced: 'Nicht angekündigt',

  errors: {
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
    'over-limit':
      'Zu viele Dateien, oder ein Name, ein Pfad oder der Text ist zu lang. Sende ein ZIP-Archiv.',
    'source-changed': 'Eine Datei wurde beim Senden geändert oder entfernt. Teile sie erneut.',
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
    'device-limit': 'Es können keine weiteren Geräte gemerkt werden. Vergiss zuerst eines.',
    'peer-unreachable':
      'Die Gegenseite ist nicht erreichbar. Versuche es erneut oder in einem anderen Netz.',
    'bad-certificate':
      'Das Zertifikat des Gateways ist nicht vertrauenswürdig. Es wurde nichts gesendet.',
    'bad-redirect': 'Die Adresse des Gateways leitet unzulässig weiter. Prüfe die Adresse.',
    'login-required': 'Die Adresse des Gateways verlangt Benutzername und Passwort.',
    'proxy-failed':
      'Der Proxy hat keine Verbindung zum Gateway hergestellt. Prüfe die Proxy-Einstellungen.',
    'lookup-failed':
      'Die Suche ist gescheitert und sagt nichts darüber, wer da ist. Versuche es erneut.',
    'bad-record': 'Die Signatur des Eintrags ist falsch, seinen Daten ist nicht zu trauen.',
    'record-outdated':
      'Das Netz hat unter diesem Schlüssel einen neueren Eintrag und hat diesen abgelehnt.',
    'limit-frame':
      'Eine Nachricht war zu groß für das Gateway. Bitte den Betreiber, das Limit zu erhöhen.',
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
