# A deployment on one machine: the four parties and Postgres, behind Caddy.
# compose.sh runs it, with SITE naming the directory that `make production-init`
# wrote. See docs/deploy.md.
#
# Directories are mounted, and not files, so that a container sees a file that an
# editor has replaced. Each gets only its own secrets.

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: { driver: json-file, options: { max-size: 20m, max-file: "5" } }

x-server: &server
  <<: *confined
  restart: unless-stopped
  stop_grace_period: 40s

# Only these jobs hold the password of the role that owns a service's tables.
x-migration: &migration
  <<: *confined
  command: [migrate, --config=/etc/aauth/config.yaml, --migration-database-url-file=/run/secrets/owner/database-url]
  healthcheck: { disable: true }
  networks: [database]
  depends_on:
    databases: { condition: service_completed_successfully }

services:
  caddy:
    <<: *server
    image: ${CADDY_IMAGE:-caddy:2}
    user: "65532:65532"
    # The official binary is marked with this capability, and does not run without it.
    cap_add: [NET_BIND_SERVICE]
    sysctls: { net.ipv4.ip_unprivileged_port_start: 0 }
    # Open streams would hold it up for the whole period.
    stop_grace_period: 5s
    ports: ["${HTTP_LISTEN:-80}:80", "${HTTPS_LISTEN:-443}:443"]
    networks: [edge]
    environment: { XDG_DATA_HOME: /state/caddy, XDG_CONFIG_HOME: /state/caddy }
    volumes:
      - caddy:/state
      - ${SITE:?}/caddy:/etc/caddy:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/caddy:/run/secrets/caddy:ro
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:2020/"]
      interval: 5s
      start_period: 60s
    depends_on:
      volumes: { condition: service_completed_successfully }

  agentprovider:
    <<: *server
    image: ${IMAGE_PREFIX:-aauth}/agentprovider
    networks: [edge, database]
    environment:
      AAUTH_AP_CONFIG: /etc/aauth/config.yaml
      AAUTH_AP_TRUSTED_PROXIES: &subnet ${SUBNET:-172.29.90.0/24}
    volumes:
      - ${SITE}/agentprovider:/etc/aauth:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/agentprovider:/run/secrets/service:ro
    depends_on:
      migrate-agentprovider: { condition: service_completed_successfully }

  personserver:
    <<: *server
    image: ${IMAGE_PREFIX:-aauth}/personserver
    networks: [edge, database]
    environment:
      AAUTH_PS_CONFIG: /etc/aauth/config.yaml
      AAUTH_PS_TRUSTED_PROXIES: *subnet
    volumes:
      - ${SITE}/personserver:/etc/aauth:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/personserver:/run/secrets/service:ro
    depends_on:
      migrate-personserver: { condition: service_completed_successfully }

  accessserver:
    <<: *server
    image: ${IMAGE_PREFIX:-aauth}/accessserver
    networks: [edge, database]
    environment:
      AAUTH_AS_CONFIG: /etc/aauth/config.yaml
      AAUTH_AS_TRUSTED_PROXIES: *subnet
    volumes:
      - ${SITE}/accessserver:/etc/aauth:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/accessserver:/run/secrets/service:ro
    depends_on:
      migrate-accessserver: { condition: service_completed_successfully }

  gateway:
    <<: *server
    image: ${IMAGE_PREFIX:-aauth}/gateway
    networks: [edge, database, upstream]
    extra_hosts: ["host.docker.internal:host-gateway"]
    environment:
      AAUTH_GATEWAY_CONFIG: /etc/aauth/config.yaml
      AAUTH_GATEWAY_TRUSTED_PROXIES: *subnet
    volumes:
      - ${SITE}/gateway:/etc/aauth:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/gateway:/run/secrets/service:ro
      - ${SITE}/secrets/upstream:/run/secrets/upstream:ro
    depends_on:
      migrate-gateway: { condition: service_completed_successfully }

  # A SAMPLE to try the deployment with. It runs only while site.env has its profile.
  notes:
    <<: *server
    profiles: [sample]
    image: ${IMAGE_PREFIX:-aauth}/notes
    networks: [upstream]
    environment:
      NOTES_LISTEN: ":5690"
      NOTES_SECRET_FILE: /run/secrets/upstream/token
    volumes:
      - ${SITE}/secrets/upstream:/run/secrets/upstream:ro

  postgres:
    <<: *server
    image: &postgres ${POSTGRES_IMAGE:-postgres:17}
    user: "999:999"
    # The four pools take 80 connections at most, which leaves too few of the default 100.
    command: [postgres, -c, max_connections=200]
    stop_signal: SIGINT
    shm_size: 256m
    networks: [database]
    environment:
      PGDATA: /state/postgres
      POSTGRES_PASSWORD_FILE: /run/secrets/postgres/password
    tmpfs: [/tmp, "/var/run/postgresql:uid=999,gid=999"]
    volumes:
      - postgres:/state
      - ${SITE}/secrets/postgres:/run/secrets/postgres:ro
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 2s
      retries: 60
    depends_on:
      volumes: { condition: service_completed_successfully }

  # The rest are jobs, which run at each start and end.

  # Docker makes a volume for root. This gives each server a directory of its own in one.
  volumes:
    <<: *confined
    image: *postgres
    entrypoint: [sh, -ec, "mkdir -p /a/postgres /b/caddy; chown 999:999 /a/postgres; chown 65532:65532 /b/caddy"]
    cap_add: [CHOWN]
    network_mode: none
    volumes: ["postgres:/a", "caddy:/b"]

  databases:
    <<: *confined
    image: *postgres
    user: "999:999"
    entrypoint: [sh, /databases.sh, agentprovider, personserver, accessserver, gateway]
    networks: [database]
    volumes:
      - ./databases.sh:/databases.sh:ro
      - ${SITE}/secrets/postgres:/run/secrets/postgres:ro
      - ${SITE}/secrets/agentprovider:/run/secrets/agentprovider:ro
      - ${SITE}/secrets/agentprovider-owner:/run/secrets/agentprovider-owner:ro
      - ${SITE}/secrets/personserver:/run/secrets/personserver:ro
      - ${SITE}/secrets/personserver-owner:/run/secrets/personserver-owner:ro
      - ${SITE}/secrets/accessserver:/run/secrets/accessserver:ro
      - ${SITE}/secrets/accessserver-owner:/run/secrets/accessserver-owner:ro
      - ${SITE}/secrets/gateway:/run/secrets/gateway:ro
      - ${SITE}/secrets/gateway-owner:/run/secrets/gateway-owner:ro
    depends_on:
      postgres: { condition: service_healthy }

  migrate-agentprovider:
    <<: *migration
    image: ${IMAGE_PREFIX:-aauth}/agentprovider
    volumes:
      - ${SITE}/agentprovider:/etc/aauth:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/agentprovider:/run/secrets/service:ro
      - ${SITE}/secrets/agentprovider-owner:/run/secrets/owner:ro

  migrate-personserver:
    <<: *migration
    image: ${IMAGE_PREFIX:-aauth}/personserver
    volumes:
      - ${SITE}/personserver:/etc/aauth:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/personserver:/run/secrets/service:ro
      - ${SITE}/secrets/personserver-owner:/run/secrets/owner:ro

  migrate-accessserver:
    <<: *migration
    image: ${IMAGE_PREFIX:-aauth}/accessserver
    volumes:
      - ${SITE}/accessserver:/etc/aauth:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/accessserver:/run/secrets/service:ro
      - ${SITE}/secrets/accessserver-owner:/run/secrets/owner:ro

  migrate-gateway:
    <<: *migration
    image: ${IMAGE_PREFIX:-aauth}/gateway
    volumes:
      - ${SITE}/gateway:/etc/aauth:ro
      - ${SITE}/ca:/etc/ca:ro
      - ${SITE}/secrets/gateway:/run/secrets/service:ro
      - ${SITE}/secrets/gateway-owner:/run/secrets/owner:ro

networks:
  edge:
    ipam: { config: [{ subnet: *subnet }] }
  database: { internal: true }
  # For the servers behind the gateway, which nothing else can then reach.
  upstream:

volumes:
  postgres:
  caddy:
