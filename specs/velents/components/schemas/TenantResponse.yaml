type: object
description: The tenant that the token belongs to.
properties:
  data:
    type: object
    properties:
      id:
        type: integer
        example: 7
      name:
        type: string
        example: Harbour Books
      subdomain:
        type: string
        example: harbour-books
      abilities:
        type: array
        description: What this token may do. Each support operation needs one ability.
        items:
          type: string
        example:
          - Tenant-Show
          - Tickets-Create
