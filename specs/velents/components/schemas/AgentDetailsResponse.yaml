type: object
description: The agent that the token belongs to.
properties:
  data:
    type: object
    properties:
      id:
        type: integer
        description: The numeric id, as in webhook events.
        example: 17
      public:
        type: string
        description: The public handle, as in webhook events.
        example: harbour_books_Agent_17
      name:
        type: string
        description: The display name.
        example: Delivery assistant
      channel_ids:
        type: array
        description: "The channels that the agent works on: 2 for WhatsApp, 3 for voice."
        items:
          type: integer
        example:
          - 2
          - 3
