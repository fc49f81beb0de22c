type: object
description: Where a message comes from.
required: [client_instance_id, source]
properties:
  client_instance_id:
    type: string
    description: Identifies the device or tab that sends.
  source:
    type: string
    description: The kind of client that sends.
  entry_point:
    type: string
    description: The place in the client where the user wrote.
