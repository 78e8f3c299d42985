# A gateway on the public HyperDHT, behind Caddy:
#
#   DOMAIN=files.example.org docker compose up -d
#
# To let senders leave copies, also set HYPERFERRY_KEEPER=parcels, which is the volume below.
#
# To let pages go direct across the internet, also put these two lines in .env, and open UDP port 3478:
#
#   COMPOSE_PROFILES=stun
#   HYPERFERRY_STUN=stun:files.example.org:3478
#
# For three replicas, also put these two lines in .env:
#
#   COMPOSE_PROFILES=replicas
#   GATEWAYS=gateway:8080 gateway-2:8080 gateway-3:8080

x-settings: &settings
  HYPERFERRY_PUBLIC: 'true'
  HYPERFERRY_PUBLIC_URL: https://${DOMAIN:-localhost}/
  # The TCP port is not published, so only Caddy reaches it.
  HYPERFERRY_TRUST_PROXY: private
  # Replicas reach each other here. The range leaves out the host's address on this network.
  HYPERFERRY_UDP_ALLOW: &containers 10.213.77.128/25
  HYPERFERRY_TOKEN: ${HYPERFERRY_TOKEN:-}
  HYPERFERRY_METRICS_TOKEN: ${HYPERFERRY_METRICS_TOKEN:-}
  HYPERFERRY_STUN: ${HYPERFERRY_STUN:-}
  HYPERFERRY_KEEPER: ${HYPERFERRY_KEEPER:-}
  HYPERFERRY_KEEPER_TOKEN: ${HYPERFERRY_KEEPER_TOKEN:-}
  AWS_ACCESS_KEY_ID: ${AWS_ACCESS_KEY_ID:-}
  AWS_SECRET_ACCESS_KEY: ${AWS_SECRET_ACCESS_KEY:-}
  AWS_REGION: ${AWS_REGION:-}
  AWS_ENDPOINT_URL: ${AWS_ENDPOINT_URL:-}

x-gateway: &gateway
  build:
    context: .
    dockerfile: gateway/Dockerfile
  restart: unless-stopped
  read_only: true
  volumes: ['parcels:/app/parcels']
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  ulimits:
    nofile: 65536

services:
  # Peers dial the UDP port that a gateway says it has, so each is published under its own number.
  gateway:
    <<: *gateway
    environment:
      <<: *settings
      HYPERFERRY_UDP_PORT: '49737'
    ports: ['49737:49737/udp']

  gateway-2:
    <<: *gateway
    profiles: [replicas]
    environment:
      <<: *settings
      HYPERFERRY_UDP_PORT: '49747'
    ports: ['49747:49747/udp']

  gateway-3:
    <<: *gateway
    profiles: [replicas]
    environment:
      <<: *settings
      HYPERFERRY_UDP_PORT: '49757'
    ports: ['49757:49757/udp']

  caddy:
    image: caddy:2
    restart: unless-stopped
    depends_on: [gateway]
    environment:
      DOMAIN: ${DOMAIN:-localhost}
      GATEWAYS: ${GATEWAYS:-gateway:8080}
    ports: ['80:80', '443:443', '443:443/udp']
    ulimits:
      nofile: 65536
    volumes:
      - ./gateway/deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data

  # It tells a browser its public address, and relays nothing. Behind Docker's NAT it could see another.
  stun:
    image: coturn/coturn:4
    profiles: [stun]
    restart: unless-stopped
    network_mode: host
    command: [-n, --stun-only, --no-tcp, --no-tls, --no-dtls, --no-cli, --log-file=stdout]

networks:
  default:
    # Without this, Docker passes IPv6 visitors on from one address, and they all share its limits.
    enable_ipv6: true
    ipam:
      config:
        - subnet: 10.213.77.0/24
          gateway: 10.213.77.1
          ip_range: *containers
        - subnet: fd3c:7a1e:d577::/64

volumes:
  parcels:
  certificates:
