asyncapi: 3.0.0
info:
  title: RainCast.Ops
  version: "1"
  license: { name: MIT }
  description: |
    Delivery is at least once, and a repeat carries the same id. The workers send MassTransit's envelope, a JSON object
    whose `message` holds the payload. They take the same envelope, or the payload by itself with any content type.
    A message that cannot be used ends in the queue `raincast_error`, with its cause in the header `MT-Fault-Message`.
    RabbitMQ drops what no queue is bound for, so subscribe with a durable queue.
servers:
  broker: { host: "localhost:5672", protocol: amqp }
defaultContentType: application/json

channels:
  runs:
    address: raincast-runs
    description: Also bound to the exchange `RainCast.Contracts:RunAvailable`.
    bindings: { amqp: { is: queue, queue: { name: raincast-runs, durable: true } } }
    messages:
      run:
        summary: These files are one whole run.
        payload: { $ref: schemas/RunAvailable.json }
      notice:
        summary: One file is ready, in the form of Aviso, WIS2 or Azure Event Grid. See input.md.
        payload: { type: [object, array] }
  observations:
    address: raincast-observations
    description: Also bound to the exchange `RainCast.Contracts:ObservationsAvailable`.
    bindings: { amqp: { is: queue, queue: { name: raincast-observations, durable: true } } }
    messages:
      observations:
        summary: This file is a table of observations.
        payload: { $ref: schemas/ObservationsAvailable.json }
  alerts:
    address: "{subscription}.{status}.{level}"
    description: Bind `SUBSCRIPTION.#` for your own alerts. The fanout exchange `RainCast.Contracts:ExtremeRainAlert` has everyone's.
    parameters:
      subscription: { description: The subscription's id. }
      status: { enum: [raised, updated, cleared, expired] }
      level: { enum: [yellow, orange, red] }
    bindings: { amqp: { is: routingKey, exchange: { name: raincast.alerts, type: topic, durable: true } } }
    messages:
      alert:
        contentType: application/vnd.masstransit+json
        payload: { type: object, properties: { message: { $ref: schemas/ExtremeRainAlert.json } } }
  notices:
    address: "{subscription}.{kind}"
    description: Says that runs have stopped, and that they have come again. Only a queue that is bound here gets these.
    parameters:
      subscription: { description: The subscription's id }
      kind: { enum: [blind, recovered] }
    bindings: { amqp: { is: routingKey, exchange: { name: raincast.notices, type: topic, durable: true } } }
    messages:
      notice:
        contentType: application/vnd.masstransit+json
        payload: { type: object, properties: { message: { $ref: schemas/ServiceNotice.json } } }
  published:
    bindings: { amqp: { is: routingKey, exchange: { name: "RainCast.Contracts:ForecastPublished", type: fanout, durable: true } } }
    messages:
      published:
        contentType: application/vnd.masstransit+json
        payload: { type: object, properties: { message: { $ref: schemas/ForecastPublished.json } } }
  promoted:
    bindings: { amqp: { is: routingKey, exchange: { name: "RainCast.Contracts:ModelPromoted", type: fanout, durable: true } } }
    messages:
      promoted:
        contentType: application/vnd.masstransit+json
        payload: { type: object, properties: { message: { $ref: schemas/ModelPromoted.json } } }
  rejected:
    bindings: { amqp: { is: routingKey, exchange: { name: "RainCast.Contracts:ModelRejected", type: fanout, durable: true } } }
    messages:
      rejected:
        contentType: application/vnd.masstransit+json
        payload: { type: object, properties: { message: { $ref: schemas/ModelRejected.json } } }

operations:
  takeRun: { action: receive, channel: { $ref: "#/channels/runs" } }
  takeObservations: { action: receive, channel: { $ref: "#/channels/observations" } }
  sendNotice: { action: send, channel: { $ref: "#/channels/notices" } }
  sendAlert: { action: send, channel: { $ref: "#/channels/alerts" } }
  sendPublished: { action: send, channel: { $ref: "#/channels/published" } }
  sendPromoted: { action: send, channel: { $ref: "#/channels/promoted" } }
  sendRejected: { action: send, channel: { $ref: "#/channels/rejected" } }
