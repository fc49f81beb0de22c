type: object
description: One page of tickets, newest first.
properties:
  data:
    type: array
    items:
      $ref: ./Ticket.yaml
  meta:
    type: object
    description: Where this page lies in the whole list.
    properties:
      current_page:
        type: integer
        description: The number of this page, from 1.
        example: 1
      per_page:
        type: integer
        description: The most tickets that a page holds.
        example: 25
      total:
        type: integer
        description: The number of tickets on all pages together.
        example: 1
