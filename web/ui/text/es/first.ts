import type { First } from '../en/first.ts'
import { counter } from '../plural.ts'

const count = counter('es')

export const first: First = {
  headline: 'Pásale un archivo.',
  tagline: 'Con un enlace o cuatro palabras. Cualquier tamaño, cifrado de extremo a extremo.',
  footer: 'Sin cuenta y sin subir nada. Los archivos cruzan mientras ambos lados siguen abiertos.',
  forScripts: 'Para scripts y terminales',

  send: 'Enviar',
  sendMore: 'Enviar algo',
  chooseFiles: 'Elegir archivos',
  chooseFolder: 'Carpeta',
  writeText: 'Texto',
  textToSend: 'Texto para enviar',
  shareText: 'Compartir texto',
  dropHint: 'o suéltalos o pégalos en cualquier parte',
  dropNow: 'Suelta para compartir',
  reselect: 'Para seguir compartiendo con el mismo enlace, vuelve a elegir esto:',

  options: 'Opciones',

  openMode: 'Enviar en abierto, legible por cualquiera',
  openReceive: 'Recibir un envío en abierto',
  openWarning:
    'Cualquiera que vea el tema, incluido quien gestiona la pasarela, puede leer el archivo.',
  openOfferWarning: 'Cualquiera que vea el tema puede leer este archivo o haberlo enviado.',
  openOneFile: 'Un tema abierto lleva un solo archivo. Elige uno solo o compártelo en privado.',
  topic: 'Tema',
  topicHint: 'Texto o 64 dígitos hex.',
  topicRandom: 'Vacío para uno aleatorio',

  footerWithCopies:
    'Sin cuenta. Los archivos cruzan mientras ambos tenéis la página abierta, o dejas una copia cifrada.',

  receive: 'Recibir',
  receiveLabel: '¿Tienes un código o un enlace?',
  receiveHint: 'Código o enlace',
  completions: 'Palabras que coinciden',
  scan: 'Escanear un código QR',
  didYouMean: (typed, word) =>
    `«${typed}» no está en la lista de palabras. ¿Querías decir «${word}»?`,
  useWord: (word) => `Usar «${word}»`,

  files: (n) => count(n, 'archivo', 'archivos'),
  photos: (n) => count(n, 'foto', 'fotos'),
  videos: (n) => count(n, 'vídeo', 'vídeos'),
  andMore: (name, n) => `${name} y ${n} más`,
  text: 'Texto',
  unknownSize: 'Tamaño desconocido',

  gateway: 'Pasarela',

  connection: 'Conexión',
  connecting: 'Conectando…',
  offline: 'Sin conexión',
  networks: { local: 'Red local', private: 'Red privada', public: 'Red pública' },
  networkReach: {
    local: 'Los envíos solo llegan a quien usa esta pasarela.',
    private: 'Los envíos llegan a las pasarelas y terminales de una red privada.',
    public: 'Los envíos llegan a todas las pasarelas y terminales de la HyperDHT pública.',
  },
  checks: { gateway: 'Pasarela', socket: 'WebSocket', dht: 'Red de pares (DHT)' },
  verdicts: { passed: 'Funciona', failed: 'No funciona', unknown: 'Aún sin datos' },
  checkAgain: 'Comprobar de nuevo',
  token: 'Token de acceso',
  tokenGoesTo: 'El token se enviará a',
  unlock: 'Entrar',
  tokenRefused: 'La pasarela ha rechazado ese token de acceso. Compruébalo con quien la gestiona.',
  updateReady: 'Hay una versión nueva.',
  update: 'Actualizar ahora',
  updateWaits: 'La actualización espera a que terminen todos los envíos, en todas las pestañas.',
  pageIncomplete: 'No se pudo cargar parte de la página. Revisa tu conexión y vuelve a cargarla.',
  badConfig:
    'No se puede leer el config.json de este sitio, así que la página quizá no se conecte. Quien lo administra debe corregir ese archivo.',

  askForFiles: 'Pedir archivos',
  unsent: 'Esto no se envió antes de cerrarse la página. Elígelo de nuevo:',

  lookup: 'Búsqueda',

  steps: {
    answer:
      'No se pudo llegar al otro lado. Su envío figura, pero no responde: puede que su dispositivo esté en reposo o sin conexión. Pídele que lo revise.',
    path: 'El otro lado responde, pero las dos redes no dejan pasar la conexión y ningún repetidor pudo llevarla. Prueba con otra red en cualquiera de los dos lados.',
  },

  errors: {
    'bad-invite':
      'Eso no es un enlace ni un código de cuatro palabras. Compruébalo con el remitente.',
    'unknown-word': 'Una de las palabras no está en la lista. Revisa cómo se escribe.',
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
    'nothing-to-send': 'No hay nada que enviar. Elige al menos un archivo.',
    'over-limit':
      'Hay demasiados archivos, o un nombre, una ruta o el texto es demasiado largo. Envía un ZIP.',
    'source-changed': 'Un archivo cambió o se borró durante el envío. Compártelo de nuevo.',
    'source-unreadable': 'No se pudo leer un archivo. Comprueba que existe y que se puede leer.',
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
    'no-storage':
      'Este navegador no deja que la página guarde nada. Permite los datos del sitio o usa otro navegador.',
    'device-limit': 'No se pueden recordar más dispositivos. Olvida uno primero.',
    'connection-lost': 'Se perdió la conexión. Revisa tu red.',
    'peer-unreachable': 'No se pudo llegar al otro lado. Reinténtalo o usa otra red.',
    'gateway-unreachable':
      'No se puede llegar a la pasarela, el servidor que conecta esta página. Revisa tu conexión.',
    'bad-certificate':
      'El certificado de la pasarela no es de confianza, así que no se le envió nada.',
    'bad-redirect':
      'La dirección de la pasarela redirige de un modo no permitido. Revisa la dirección.',
    'login-required': 'La dirección de la pasarela pide usuario y contraseña.',
    'proxy-failed': 'El proxy no conectó con la pasarela. Revisa los ajustes del proxy.',
    'websocket-blocked':
      'La pasarela responde, pero su WebSocket está bloqueado. Prueba otra red o pide a quien la gestiona que su proxy deje pasar la cabecera Upgrade.',
    'dht-unreachable':
      'La pasarela responde, pero no llega a la red de pares (DHT). Espera un momento o avisa a quien la gestiona.',
    'lookup-failed': 'La búsqueda falló, así que no dice nada de quién hay. Inténtalo de nuevo.',
    'bad-record': 'La firma del registro es incorrecta, así que sus datos no son fiables.',
    'record-outdated': 'La red tiene un registro más reciente con esta clave y rechazó este.',
    'token-required': 'Esta pasarela requiere un token de acceso. Pídeselo a quien la gestiona.',
    'origin-refused': 'Esta pasarela no atiende a páginas de esta dirección. Usa su propia página.',
    'custodial-refused':
      'La pasarela rechazó la forma de conectar de esta página. Vuelve a cargarla.',
    'bad-frame': 'La pasarela no entendió a esta página. Vuelve a cargarla.',
    'gateway-draining': 'La pasarela se está reiniciando. La conexión volverá sola.',
    'limit-sockets': 'La pasarela está llena. Inténtalo dentro de un minuto.',
    'limit-address': 'Tu red tiene demasiadas conexiones con la pasarela. Cierra algunas pestañas.',
    'limit-frame': 'Un mensaje era demasiado grande para la pasarela. Pide que suban el límite.',
    'limit-handshake':
      'La pasarela dejó de esperar a que empezara esta conexión. Inténtalo de nuevo.',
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
