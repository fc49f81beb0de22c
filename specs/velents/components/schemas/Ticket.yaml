type: object
description: A support case.
properties:
  public_id:
    type: string
    description: The id to give to `getTicket`.
    example: tkt_7Q2M9K
  subject:
    type: string
    description: The problem in one line.
    example: Parcel has not arrived
  status:
    type: string
    description: Where the case stands. It begins as `human_pending`.
    example: human_pending
  priority:
    type: string
    description: How pressing the case is.
    example: normal
  identifier:
    type: string
    description: The reference from your own system, when you gave one.
    example: A-1042
  conversation_id:
    type: string
    description: The id to give to `sendMessage` and `getHistory`.
    example: cnv_4T8W1D
  created_at:
    type: string
    description: When the ticket was opened.
    format: date-time
    example: 2026-03-09T08:30:00Z
