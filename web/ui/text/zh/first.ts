import type { First } from '../en/first.ts'

const number = (n: number): string => n.toLocaleString('zh')

export const first: First = {
  headline: '把文件递给对方',
  tagline: '一个链接或四个单词即可。大小不限，端到端加密。',
  footer: '无需账号，无需上传。双方页面保持打开，文件即可送达。',
  forScripts: '供脚本和终端使用',

  send: '发送',
  sendMore: '发送内容',
  chooseFiles: '选择文件',
  chooseFolder: '文件夹',
  writeText: '文本',
  textToSend: '要发送的文本',
  shareText: '分享文本',
  dropHint: '也可拖放或粘贴到页面任意位置',
  dropNow: '松开即可分享',
  reselect: '要用原链接继续分享，请重新选择：',

  options: '选项',

  openMode: '公开发送，任何人可读',
  openReceive: '接收公开发送的内容',
  openOfferWarning: '任何看到主题的人都能读取此文件，也都可能是发送者。',
  openOneFile: '公开主题一次只能发送一个文件。请只选一个文件，或改用私密分享。',
  topicHint: '文本或 64 位十六进制',

  footerWithCopies: '无需账号。双方都打开页面时直接传送，也可以留下一份加密副本。',

  receive: '接收',
  receiveLabel: '收到了口令或链接？',
  receiveHint: '四个单词或链接',
  completions: '匹配的单词',
  scan: '扫描二维码',
  didYouMean: (typed, word) => `“${typed}”不在词表中。你是想输入“${word}”吗？`,
  useWord: (word) => `改用“${word}”`,

  files: (n) => `${number(n)} 个文件`,
  photos: (n) => `${number(n)} 张照片`,
  videos: (n) => `${number(n)} 个视频`,
  andMore: (name, n) => `${name} 及另外 ${n} 项`,
  text: '文本',
  unknownSize: '大小未知',

  gateway: '网关',

  connection: '连接',
  connecting: '正在连接…',
  offline: '离线',
  networks: { local: '本地网络', private: '私有网络', public: '公共网络' },
  networkReach: {
    local: '只有使用此网关的人才能收到分享。',
    private: '同一私有网络中的网关和终端都能收到分享。',
    public: '公共 HyperDHT 上的所有网关和终端都能收到分享。',
  },
  checks: { gateway: '网关', socket: 'WebSocket', dht: '节点网络（DHT）' },
  verdicts: { passed: '正常', failed: '异常', unknown: '尚未确定' },
  checkAgain: '重新检查',
  token: '访问令牌',
  tokenGoesTo: '令牌将发送到',
  unlock: '解锁',
  tokenRefused: '网关拒绝了该访问令牌。请向网关运营者核实。',
  updateReady: '新版本已就绪。',
  update: '立即更新',
  updateWaits: '所有标签页中的分享和传输结束后才能更新。',
  pageIncomplete: '页面的一部分未能加载。请检查连接后刷新。',
  badConfig: '无法读取本站的 config.json，页面可能无法连接。网站管理员需要修正该文件。',

  askForFiles: '收集文件',
  unsent: '页面关闭前这些还没发出，请重新选择：',

  lookup: '查询',

  errors: {
    'bad-invite': '这不是链接，也不是四个单词的口令。请向发送方核实。',
    'unknown-word': '有一个单词不在词表中。请检查拼写。',
    'nothing-to-send': '没有可发送的内容。请至少选择一个文件。',
    'source-unreadable': '有文件无法读取。请确认它存在且允许读取。',
    'no-storage': '此浏览器不允许本页保存任何数据。请允许网站数据，或换一个浏览器。',
    'connection-lost': '连接已断开。请检查网络。',
    'gateway-unreachable': '无法访问网关（为本页提供连接的服务器）。请检查网络连接。',
    'websocket-blocked':
      '网关有响应，但其 WebSocket 被拦截。请换个网络，或请运营者让代理放行 Upgrade 请求头。',
    'dht-unreachable': '网关有响应，但无法连接节点网络（DHT）。请稍候，或告知网关运营者。',
    'token-required': '此网关需要访问令牌。请向网关运营者索取。',
    'origin-refused': '此网关不接受来自该地址的页面。请使用网关自己的页面。',
    'custodial-refused': '网关拒绝了本页的连接方式。请刷新页面。',
    'bad-frame': '网关无法理解本页发出的消息。请刷新页面。',
    'gateway-draining': '网关正在重启。连接会自动恢复。',
    'limit-sockets': '网关已满。请一分钟后重试。',
    'limit-address': '你的网络与网关的连接过多。请关闭一些标签页。',
    'limit-handshake': '网关等待此连接超时。请重试。',
  },
  steps: {
    answer:
      '无法连接到对方。对方的分享仍在列表中，但没有响应，设备可能已休眠或离线。请让对方检查一下。',
    path: '对方有响应，但双方的网络都不允许建立连接，也没有可用的中继。请任意一方换个网络再试。',
  },
}
