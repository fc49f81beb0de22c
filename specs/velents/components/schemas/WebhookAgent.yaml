type: object
description: The agent that holds the conversation.
required: [id, public]
properties:
  id:
    type: integer
    description: As in `getAgent`.
    example: 17
  public:
    type: string
    description: As in `getAgent`.
    example: harbour_books_Agent_17
