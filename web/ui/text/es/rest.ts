import type { Rest } from '../en/rest.ts'
import { counter } from '../plural.ts'

const count = counter('es')

export const rest: Rest = {
  addFiles: 'Añadir archivos',
  remove: (name) => `Quitar ${name}`,
  undoRemove: 'Volver a ponerlo',
  tooLateToChange: 'Alguien ya ha aceptado, así que los archivos quedan como estaban.',
  fileRefused:
    'Tu teléfono no deja que esta página lea un archivo. Elígelo otra vez y el envío seguirá:',
  notThatFile: 'Ese no es el mismo archivo. Si lo has cambiado, cancela y compártelo de nuevo:',
  chooseAgain: 'Elegir otra vez',
  shareAgain: 'Compartir de nuevo',

  several: 'Permitir varios destinatarios',
  forWhom: (n) =>
    n === null
      ? 'Este enlace es para cualquiera que lo tenga.'
      : n === 1
        ? 'Este enlace es para una persona.'
        : `Este enlace es para ${n} personas.`,
  downloadLimit: 'Límite de descargas',
  noLimit: 'Ninguno',
  requireApproval: 'Aprobar a cada destinatario',
  expiry: 'Caduca',
  never: 'Nunca',
  expiresAt: (time) => `Caduca el ${time}`,

  openWarning:
    'Cualquiera que vea el tema, incluido quien gestiona la pasarela, puede leer el archivo.',
  topic: 'Tema',
  topicRandom: 'Vacío para uno aleatorio',
  openTopic: 'Tema abierto',
  receiveCommand: 'Para recibirlo en una terminal',
  sendCommand: 'Para enviar aquí desde una terminal',

  link: 'Envíale este enlace',
  code: 'O dile estas palabras',
  typeAt: 'Se escriben en',
  comeBack:
    'Después de enviar el enlace, vuelve a esta página. Los archivos salen de aquí, y solo mientras esté abierta.',
  notifyMe: 'Activar avisos',
  qr: 'Código QR del enlace',
  copied: 'Copiado',
  copyFailed: 'Cópialo a mano',
  copyLink: 'Copiar enlace',
  copyCode: 'Copiar código',
  copyTopic: 'Copiar tema',
  copyCommand: 'Copiar comando',
  copyText: 'Copiar texto',
  copyKey: 'Copiar clave',
  shareSheet: 'Compartir…',
  onlyThisDevice:
    'Este enlace apunta a localhost y solo funciona en este dispositivo. Para otras personas, abre la página en una dirección a la que puedan llegar.',
  onlyThisNetwork: 'Este enlace apunta a una red privada y solo funciona para quien esté en ella.',
  earlier: {
    revived:
      'El enlace y el código son los mismos de antes. Quien los recibió entonces aún puede usarlos.',
    replaced:
      'El enlace y el código son nuevos, porque las reglas son menos estrictas que antes o los anteriores se agotaron.',
  },
  wrongTries: (n) => `Se ha probado un código incorrecto ${count(n, 'vez', 'veces')}.`,
  stopSharing: 'Dejar de compartir',
  stillOpen: 'El enlace y las palabras siguen valiendo, así que puede intentarlo otra vez.',
  earlierTries: (n) => `Intentos anteriores que recibieron datos y luego se interrumpieron: ${n}.`,
  receiver: (n) => `Destinatario ${n}`,
  approvePrompt: 'Aprueba solo si el destinatario ve la misma frase.',
  approvalWait: 'Dile esta frase al remitente para que sepa que eres tú.',
  weakPhrase:
    'El otro lado usa una versión anterior, así que una frase igual demuestra menos: alguien que tenga el enlace o el código podría estar en medio.',
  approve: 'Aprobar',
  letIn: 'Dejar entrar',
  replacing:
    'El primer destinatario se ha ido y el enlace se ha abierto otra vez, quizá en otro navegador. Si le dejas entrar, ocupará ese lugar.',
  refuse: 'Denegar',

  orLeave: 'O deja una copia, más abajo.',
  leaveTitle: '¿Tienes que irte?',
  leaveIntro: (size) =>
    `Deja una copia cifrada en el servidor y el mismo enlace funcionará cuando cierres esta página. El servidor no puede abrirla. Hasta ${size}.`,
  leaveHowLong: 'Guardarla durante',
  leaveHowMany: 'Para',
  people: (n) => count(n, 'persona', 'personas'),
  anyone: 'Cualquiera',
  keeperToken: 'Contraseña para dejar copias, de quien gestiona este sitio',
  leaveCopy: 'Dejar una copia',
  leaveTooLarge: 'Esto ocupa más. Quita algunos archivos o deja esta página abierta.',
  leaveNeedsNoApproval:
    'Solo puedes aprobar a un destinatario mientras estás aquí. Para dejar una copia, desactiva la aprobación en Opciones.',
  leaving: 'Dejando una copia',
  leavingHint:
    'Deja esta página abierta hasta que diga que puedes cerrarla. El enlace ya funciona.',
  keeperAway: 'El servidor que guarda las copias no responde. Cuando lo haga, esto seguirá solo.',
  stopLeaving: 'No dejar copia',
  safeToClose: 'Ya puedes cerrar esta página.',
  keptUntil: (time) => `La copia se guarda hasta el ${time}.`,
  collected: (n, all) =>
    n === 0 && all === 1
      ? 'Sin recoger.'
      : all === null
        ? `Recogida ${count(n, 'vez', 'veces')}.`
        : `Recogida por ${n} de ${all}.`,
  revoke: 'Revocar enlace',
  codeNeedsPage:
    'Las palabras solo funcionan mientras esta página está abierta. Para más tarde, envía el enlace.',
  copyNeedsLink: 'Si ha dejado una copia, pídele el enlace: las palabras no llevan a ella.',
  fromCopy: 'Esto viene de la copia que ha dejado el remitente.',
  leftParcels: 'Copias que has dejado',
  lastKnown: 'El servidor no responde, así que esto puede no estar al día.',
  leftStates: {
    unfinished: 'Sin terminar. Elige de nuevo los mismos archivos para seguir.',
    revoking: 'Revocando… El enlace funciona hasta que el servidor responda.',
    lost: 'El servidor ya no la tiene.',
    'share-taken': 'Recogida y después borrada.',
    'share-expired': 'Caducada y borrada.',
    'share-revoked': 'Revocada y borrada.',
    'share-removed': 'Retirada por quien gestiona el servidor.',
  },

  scanHint: 'Apunta la cámara al código de la pantalla del remitente.',
  noCamera: 'No se pudo usar la cámara. Permítela para esta página o escribe las cuatro palabras.',
  notOurCode: 'Ese código no es un enlace de Hyperferry.',
  incoming: 'Envío entrante',
  awaitingSender: 'Esperando al remitente',
  senderAway:
    'La página del remitente no está abierta ahora. Los teléfonos la duermen cuando hay otra aplicación delante. Pídele que vuelva a ella y deja abierta esta página: seguirá sola.',
  nobodyByCode:
    'Nadie comparte ahora con estas palabras. Revisa las dos primeras y pide al remitente que abra su página. Esta página sigue buscando; cancela para corregir las palabras.',
  exposed:
    'Este enlace se reescribió por el camino, así que un servidor ha visto la parte que debía ser secreta. Si los archivos son delicados, díselo al remitente.',
  offerChanged: 'El remitente ha cambiado los archivos. Esto es lo que ofrece ahora.',
  encrypted: 'Cifrado de extremo a extremo',
  accept: 'Aceptar',
  resume: 'Reanudar',
  decline: 'Rechazar',
  openAgain: 'Abrirlo otra vez',
  senderStopped: (kept, all) =>
    kept === 0
      ? 'El remitente dejó de compartir a medias y no se conservó nada. Pídele que comparta de nuevo.'
      : `El remitente dejó de compartir a medias. Archivos que llegaron enteros y se conservan: ${kept} de ${all}.`,
  saveTo: 'Guardar en…',
  everything: 'Todo',
  showMore: (n) => `Mostrar más (${count(n, 'restante', 'restantes')})`,
  contents: (name) => `Contenido de ${name}`,
  renamedFrom: 'Antes se llamaba',
  renamed: (n) => `${count(n, 'nombre cambiado', 'nombres cambiados')} para guardar sin riesgo.`,
  hidden: (n) =>
    `${count(n, 'elemento oculto', 'elementos ocultos')}, que un gestor de archivos puede no mostrar:`,
  executable: (n) => `${count(n, 'archivo puede', 'archivos pueden')} ejecutarse como programa:`,
  held: (size) => `Ya recibido: ${size}.`,
  sizeLimit: (size) => `Este navegador tiene sitio para ${size} como máximo.`,
  overLimit: (size) =>
    `Este navegador solo tiene sitio para ${size}. Desmarca algunos archivos, o abre el enlace en otro navegador o en un ordenador.`,
  savedTo: {
    file: 'Guardado como',
    directory: 'Guardado en la carpeta',
    downloads: 'Entregado a las descargas de tu navegador como',
  },
  checkDownloads: 'Si no está ahí, guárdalo otra vez antes de cerrar esta página.',
  noCopy:
    'Si no está ahí, pide al remitente que lo envíe de nuevo: era demasiado grande para guardarlo otra vez desde aquí.',
  saveAgain: 'Guardar otra vez',
  notSavedYet:
    'Aún no está guardado en tu dispositivo. Esta página conserva lo recibido una semana.',
  checkGallery: 'Mira en tu galería. Si falta algo, guárdalo otra vez desde aquí.',
  toGallery: 'Guardar en la galería',
  toGalleryPart: (from, to, all) =>
    `Guardar en la galería (${from === to ? from : `${from} a ${to}`} de ${all})`,
  galleryFailed: 'Tu teléfono no los aceptó para la galería. Descárgalos en su lugar.',
  download: 'Descargar',
  downloadZip: 'Descargar todo en un ZIP',
  saveOne: (name) => `Descargar ${name}`,
  viewOne: (name) => `Ver ${name}`,
  preview: 'Vista previa',
  previewCut: 'Solo se muestra el principio.',
  noPreview: 'Este navegador no puede mostrar este archivo. Descárgalo para abrirlo.',

  pictures: 'Fotos y vídeos',
  items: (n) => count(n, 'elemento', 'elementos'),
  amount: (done, total) => `${done} de ${total}`,
  timeLeft: (time) => `quedan ${time}`,
  progress: 'Progreso',
  cancel: 'Cancelar',
  stop: 'Detener',
  retry: 'Reintentar',
  dismiss: 'Cerrar',
  close: 'Cerrar',
  preparing: 'Creando el enlace…',
  awaitingConnection: 'Esperando la conexión…',
  keepOpen: 'Mantén esta página abierta.',
  checking: 'Comprobando lo recibido antes…',
  needsApproval: 'Esperando la aprobación',
  sending: {
    waiting: 'Esperando a un destinatario',
    connecting: 'Conectando…',
    offered: 'Esperando a que acepte',
    transferring: 'Enviando',
    reconnecting: 'Reconectando…',
    done: 'Entregado',
    failed: 'No entregado',
  },
  receiving: {
    waiting: 'Buscando al remitente…',
    connecting: 'Conectando…',
    offered: 'Te ofrecen esto',
    transferring: 'Recibiendo',
    reconnecting: 'Reconectando…',
    done: 'Recibido',
    failed: 'No recibido',
  },
  verified: 'Llegó completo.',
  sent: 'Enviado',
  noReceipt: 'Un tema abierto no da acuse de recibo. Pregunta si llegó.',
  youCancelled: 'Has cancelado esta transferencia.',
  youDeclined: 'Has rechazado esta oferta.',
  youRefused: 'Has denegado a este destinatario.',

  details: 'Detalles',
  peerKey: 'Clave del par',
  network: 'Red',
  fileHash: 'Hash del archivo (BLAKE3)',

  leftovers: 'Aún en este dispositivo',
  spareCopy:
    'Una copia de reserva, por si no se guardó bien. Ocupa espacio hasta que caduque; descártala cuando lo tengas todo.',
  unsavedCopy: 'Recibiste esto antes y aún no lo has guardado.',
  discardUnsaved: 'Aún no lo has guardado. ¿Descartarlo definitivamente?',
  partialCopy: 'Esto llegó solo en parte.',
  discard: 'Descartar',

  requestTitle: 'Estás pidiendo archivos',
  noteLabel: 'Nota para quien abra el enlace (opcional)',
  noteHint: 'Mándame las fotos del sábado, por favor',
  requestHint:
    'Cualquiera con este enlace puede ofrecerte archivos, y tú decides cada vez. No ven nada unos de otros.',
  requestComeBack:
    'Los archivos solo llegan con esta página abierta. El enlace vale hasta que lo cierres.',
  closeRequest: 'Cerrar el enlace',
  closeForGood: 'Cerrarlo para siempre',
  askedTitle: 'Alguien te pide archivos',
  theirNote: 'Su nota',
  askedHint:
    'Lo que elijas va solo a quien creó este enlace, cifrado de extremo a extremo. Mantén la página abierta hasta que llegue.',
  askerAway:
    'Quien los pidió no tiene ahora su página abierta. Elige tus archivos y deja esta página abierta: saldrán solos cuando vuelva.',
  somethingElse: 'Enviar o recibir otra cosa',

  sendBack: 'Enviarle archivos',
  awaitingThem: 'Esperando a la otra parte',
  contactAway:
    'Su página no está abierta ahora. Esto seguirá solo si vuelve a ella. Si la cerró o la recargó, envía un enlace nuevo.',
  takeNoMore: 'No aceptar nada más de su parte',
  conversationOver: 'Para enviaros algo más, usad un enlace nuevo.',
  from: (name) => `De ${name}`,
  to: (name) => `Para ${name}`,
  fromRequest: 'De alguien con tu enlace',
  fromOtherSide: 'De la otra parte',
  toAsker: 'Para quien lo pidió',
  toOtherSide: 'De tu parte',

  rememberDevice: 'Recordar su dispositivo',
  rememberHint: 'Si lo hacéis ambos, la próxima vez no hará falta enlace.',
  wantsToRemember: 'La otra parte quiere recordar este dispositivo.',
  awaitingAgreement: 'Ahora la otra parte debe pulsar el mismo botón.',
  remembered: (name) => `Recordado como «${name}».`,
  pairingCode:
    'Estas palabras sirven para recordar un dispositivo. Sigue abajo si es lo que esperabas.',
  browserOn: (browser, system) => `${browser} en ${system}`,
  devices: 'Tus dispositivos',
  devicesHint:
    'Toca un dispositivo o suelta archivos encima. Te encuentran mientras esta página esté abierta.',
  present: 'Aquí',
  absent: 'Ausente',
  sendTo: (name) => `Enviar archivos a ${name}`,
  orSendTo: 'O envíalo a',
  deviceAway:
    'Ese dispositivo no está ahora. Abre Hyperferry en él y deja esta página abierta: seguirá solo.',
  deviceOptions: (name) => `Opciones de ${name}`,
  deviceName: 'Nombre',
  acceptUnasked: 'Aceptar sus archivos sin preguntar',
  forgetDevice: 'Olvidar este dispositivo',
  forgetForGood: 'Sí, olvidarlo',
  forgottenBy: (name) => `«${name}» ha olvidado este dispositivo, así que tampoco aparece ya aquí.`,

  path: 'Ruta',
  paths: {
    relay: 'A través de la pasarela',
    direct: 'Directa entre los dos dispositivos',
    keeper: 'Desde la copia del servidor',
  },
  allowDirect: 'Ir directo al otro dispositivo si es más rápido',
  directShows: 'La otra parte conocerá entonces la dirección de red de este dispositivo.',

  back: 'Enviar y recibir',
  lookupTitle: 'Buscar un tema',
  lookupIntro: 'Mira quién ha anunciado un tema en la HyperDHT.',
  resolvedTopic: 'Tema (hex.)',
  withData: 'Leer los datos de cada par',
  lookUp: 'Buscar',
  searching: 'Buscando…',
  peersFound: (n) => count(n, 'par encontrado', 'pares encontrados'),
  noPeers: 'Nadie ha anunciado este tema.',
  saveNdjson: 'Guardar como NDJSON',
  publicKey: 'Clave pública',
  relays: 'Repetidores',
  directOnly: 'Solo directo',
  data: 'Datos',
  dataHex: 'Datos (hex.)',
  notStored: 'Sin almacenar',
  dataError: 'No se pudieron leer:',
  announceTitle: 'Anunciar un tema',
  announceIntro:
    'Sigue anunciado mientras esta página esté abierta. Los datos se firman en tu navegador.',
  announceTopic: 'Tema que anunciar',
  announceData: 'Datos (opcional, hasta 1000 bytes)',
  announceSeed: 'Semilla (opcional, da siempre la misma clave)',
  announce: 'Anunciar',
  announcing: 'Anunciando…',
  announced: 'Anunciado',
  notAnnounced: 'No anunciado',

  errors: {
    'wrong-code': 'El código es incorrecto. Comprueba las dos últimas palabras con el remitente.',
    'code-closed': 'El código se cerró tras tres intentos fallidos. Usa el enlace.',
    'code-spent':
      'El código se probó tres veces sin respuesta y no se volverá a probar solo. Escríbelo de nuevo o usa el enlace.',
    'other-sender':
      'Una parte de este envío llegó antes de un remitente distinto del que responde ahora. Usa el enlace o descarta primero esa parte.',
    'no-sender':
      'Nadie comparte nada con este enlace o código. Compruébalo y pide al remitente que deje abierto su envío.',
    'sender-left':
      'El remitente se ha ido. Pídele que vuelva a su página y deja esta abierta: seguirá sola.',
    'receiver-left': 'El destinatario se ha ido. La transferencia seguirá si vuelve.',
    declined: 'El destinatario lo rechazó y no se envió nada. Háblalo antes de reintentar.',
    cancelled: 'La transferencia se canceló.',
    interrupted: 'La transferencia se interrumpió. Iníciala de nuevo para seguir donde se quedó.',
    'peer-cancelled': 'El otro lado canceló la transferencia. Pídele que la inicie de nuevo.',
    'not-approved': 'El remitente no aprobó esta transferencia. Pregúntale por qué.',
    'share-taken': 'Este envío ya fue a otra persona. Pide uno nuevo al remitente.',
    'share-expired': 'Este envío ha caducado. El remitente debe crear uno nuevo.',
    'share-ended': 'El remitente ha dejado de compartir esto. Pídele un enlace nuevo.',
    'place-given': 'Este destinatario se fue y otro ha ocupado su lugar.',
    'peer-storage':
      'El destinatario no pudo guardar los datos. Su pantalla dice por qué, y puede reanudar.',
    'peer-failed': 'El otro lado tuvo un error. Pregúntale qué ve.',
    'share-revoked':
      'El remitente ha revocado este enlace y su copia se ha borrado. Pídele uno nuevo.',
    'share-removed': 'Quien gestiona el servidor ha retirado la copia de este enlace.',
    'no-keeper': 'Este servidor no guarda copias. Deja esta página abierta.',
    'keeper-unreachable':
      'El servidor que tiene la copia no responde. Deja esta página abierta: seguirá sola.',
    'keeper-full':
      'El servidor no tiene sitio ahora para esta copia. Inténtalo más tarde o deja esta página abierta.',
    'keeper-token':
      'Para dejar una copia aquí hace falta la contraseña correcta. Pídesela a quien gestiona este sitio.',
    'keeper-limit': 'Tu red ha dejado demasiadas copias últimamente. Inténtalo dentro de un rato.',
    'parcel-too-large':
      'Esto es más de lo que el servidor admite en una copia. Deja esta página abierta.',
    'parcel-foreign':
      'Otra persona ha dejado algo bajo este enlace. Comparte de nuevo para obtener otro.',
    'parcel-lost':
      'El servidor ya no tiene la copia. Déjala de nuevo o mantén esta página abierta.',
    'bad-parcel':
      'La copia guardada está dañada o ha sido alterada, así que no se ha usado. Pide al remitente que la comparta de nuevo.',
    'bad-peer': 'El otro lado envió algo inesperado y no se guardó nada. Pídele que lo reintente.',
    incompatible: 'El otro lado usa una versión incompatible. Hay que actualizar ambos.',
    corrupt: 'Los datos no coincidían con lo ofrecido y no se guardaron. Inténtalo de nuevo.',
    'cut-short': 'La transferencia terminó antes de llegar todo el archivo. Pide que lo reenvíen.',
    stalled: 'El otro lado dejó de responder. Pídele que lo intente de nuevo.',
    'over-limit':
      'Hay demasiados archivos, o un nombre, una ruta o el texto es demasiado largo. Envía un ZIP.',
    'source-changed': 'Un archivo cambió o se borró durante el envío. Compártelo de nuevo.',
    'cannot-resume': 'Esta transferencia no puede seguir donde se quedó. Empiézala de nuevo.',
    'storage-full': 'No queda espacio para guardar. Libera un poco y reanuda.',
    'storage-failed': 'No se pudieron guardar los datos. Revisa el destino y reanuda.',
    'too-large':
      'Es demasiado grande para este navegador. Abre el enlace en otro navegador o en un ordenador.',
    exists: 'El destino ya existe. Elige otro o permite sobrescribirlo.',
    busy: 'Esta transferencia ya está en marcha en otra pestaña o proceso. Continúa allí.',
    'inbox-away': 'La otra parte no está ahora. Esto seguirá solo cuando vuelva.',
    'inbox-busy': 'La otra parte tiene antes otras ofertas que responder. Esto seguirá solo.',
    'inbox-full': 'La otra parte no tiene sitio para tanto. Envía menos o pregúntale.',
    'inbox-closed': 'Esta petición se ha cerrado. Pide un enlace nuevo.',
    'no-answer': 'La otra parte no llegó a tiempo. Pídele que abra su página.',
    'device-limit': 'No se pueden recordar más dispositivos. Olvida uno primero.',
    'peer-unreachable': 'No se pudo llegar al otro lado. Reinténtalo o usa otra red.',
    'bad-certificate':
      'El certificado de la pasarela no es de confianza, así que no se le envió nada.',
    'bad-redirect':
      'La dirección de la pasarela redirige de un modo no permitido. Revisa la dirección.',
    'login-required': 'La dirección de la pasarela pide usuario y contraseña.',
    'proxy-failed': 'El proxy no conectó con la pasarela. Revisa los ajustes del proxy.',
    'lookup-failed': 'La búsqueda falló, así que no dice nada de quién hay. Inténtalo de nuevo.',
    'bad-record': 'La firma del registro es incorrecta, así que sus datos no son fiables.',
    'record-outdated': 'La red tiene un registro más reciente con esta clave y rechazó este.',
    'limit-frame': 'Un mensaje era demasiado grande para la pasarela. Pide que suban el límite.',
    'limit-streams':
      'La pasarela no admite más transferencias a la vez. Deja que terminen algunas.',
    'limit-listeners': 'La pasarela no admite más envíos a la vez. Cierra uno primero.',
    'limit-announcements': 'La pasarela no admite más anuncios a la vez. Cierra un envío primero.',
    'limit-queries': 'Se han pedido demasiadas búsquedas a la pasarela. Espera un momento.',
    'limit-bandwidth': 'Se superó el ancho de banda que permite la pasarela. Espera un momento.',
    'limit-buffer':
      'Había demasiados datos esperando en la pasarela. Prueba con una conexión más rápida.',
    'limit-spool':
      'La pasarela no tiene sitio para retener este archivo. Acepta antes o usa un envío privado.',
    usage: 'No se puede hacer así. Revisa lo que has elegido o escrito.',
    internal: 'Algo falló dentro de Hyperferry. Inténtalo de nuevo y avisa si se repite.',
  },
}
