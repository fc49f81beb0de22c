type: object
description: A ticket with the fields that lists leave out.
properties:
  data:
    allOf:
      - $ref: ./Ticket.yaml
      - type: object
        properties:
          assignee:
            type: object
            description: Who works on the case, or null while nobody does.
            nullable: true
          category:
            type: object
            description: The ticket's category, or null when it has none.
            nullable: true
          tags:
            type: array
            description: The labels given when the ticket was opened.
            items:
              type: string
            example:
              - delivery
