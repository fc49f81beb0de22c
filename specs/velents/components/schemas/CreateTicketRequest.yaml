type: object
description: A new support case.
required: [subject]
properties:
  subject:
    type: string
    description: The problem in one line.
    example: Parcel has not arrived
  description:
    type: string
    description: The full account. It opens the ticket's conversation as its first message.
    example: It was due on Monday.
  identifier:
    type: string
    description: A reference from your own system, such as an order number.
    example: A-1042
  priority:
    type: string
    description: How pressing the case is.
    enum: [low, normal, high, urgent]
    default: normal
  channel:
    type: string
    description: Where the case came from. The server records `unknown` when this is left out.
    example: web-shop
  category_id:
    type: integer
    description: One of the tenant's ticket categories.
  tags:
    type: array
    description: Labels of your choice. `getTicket` shows them.
    items:
      type: string
    example:
      - delivery
