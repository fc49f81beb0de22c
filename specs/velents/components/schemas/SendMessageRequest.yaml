type: object
description: A message from the customer.
required: [message]
properties:
  message:
    type: string
    description: Plain text, with no markup.
    example: Is there any news?
