"""Prints one subscription's alerts: python3 subscriber.py amqp://guest:guest@localhost SUBSCRIPTION"""
import json
import sys

import pika

broker, subscription = sys.argv[1:]
channel = pika.BlockingConnection(pika.URLParameters(broker)).channel()

# A durable queue of its own keeps the alerts while this program is not running.
queue = f"{subscription}-python"
channel.exchange_declare("raincast.alerts", "topic", durable=True)
channel.queue_declare(queue, durable=True)
channel.queue_bind(queue, "raincast.alerts", f"{subscription}.#")
print("Listening", flush=True)

sequences = {}
for delivery, _, body in channel.consume(queue):
    alert = json.loads(body)["message"]
    # An alert can come twice, or after its successor.
    if alert["sequence"] > sequences.get(alert["incidentId"], 0):
        sequences[alert["incidentId"]] = alert["sequence"]
        print(f"{alert['status']}: {alert['headline']}", flush=True)
    channel.basic_ack(delivery.delivery_tag)
