type: object
description: The ticket that was just opened.
properties:
  data:
    $ref: ./Ticket.yaml
