# Everything on one machine, to try it out. Put your stations.csv in deploy/data/, then:
#   RABBITMQ_PASSWORD=... docker compose -f deploy/compose.yaml up --build
# The page is at http://127.0.0.1:8080. Add POLL=true to take each new run from ECMWF's open data.
name: raincast

x-raincast: &raincast
  image: raincast:0.1.0
  # TorchSharp has no build for Linux on arm64.
  platform: linux/amd64
  restart: unless-stopped
  stop_grace_period: 30s
  volumes: ["./data:/input:ro"]
  environment:
    RAINCAST_Broker: amqp://raincast:${RABBITMQ_PASSWORD:?choose a password of letters and digits}@rabbitmq
    # The Azure SDK finds the account in the path only on an emulator's port, such as 10000.
    RAINCAST_Store: http://azurite:10000/devstoreaccount1/raincast
    RAINCAST_Stations: /input/stations.csv
    RAINCAST_OpenData__Poll: ${POLL:-false}
    RAINCAST_Api__Keys: ${API_KEYS:-}
  depends_on:
    rabbitmq: { condition: service_healthy }
    azurite: { condition: service_started }

services:
  worker:
    <<: *raincast
    # Only this service builds the image: two builds of one tag race.
    build: { context: .., dockerfile: deploy/Dockerfile, target: cpu }
    command: [worker]
    ports: ["127.0.0.1:8080:8080"]
  retrainer:
    <<: *raincast
    # The image is in no registry.
    pull_policy: never
    command: [retrainer]
  rabbitmq:
    image: rabbitmq:4
    hostname: rabbitmq
    restart: unless-stopped
    environment:
      RABBITMQ_DEFAULT_USER: raincast
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD}
    ports: ["127.0.0.1:5672:5672"]
    volumes: ["rabbitmq:/var/lib/rabbitmq"]
    healthcheck:
      test: [CMD, gosu, rabbitmq, rabbitmq-diagnostics, -q, check_port_connectivity]
      interval: 10s
      retries: 12
  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.37.0
    restart: unless-stopped
    command: [azurite-blob, --blobHost, 0.0.0.0, --location, /data, --disableTelemetry, --skipApiVersionCheck, --disableProductStyleUrl]
    volumes: ["azurite:/data"]

volumes:
  rabbitmq:
  azurite:
