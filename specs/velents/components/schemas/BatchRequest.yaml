type: object
description: Many outbound conversations on one channel.
required: [channel_id, name, rows]
properties:
  channel_id:
    type: integer
    description: "How to reach people: 2 for WhatsApp, 3 for a voice call."
    example: 2
  name:
    type: string
    description: A name by which people will recognise the batch.
    example: Spring delivery reminders
  rows:
    type: array
    description: The people to reach. Each row gets a conversation of its own.
    items:
      $ref: ./BatchRow.yaml
  webhook:
    $ref: ./WebhookObject.yaml
