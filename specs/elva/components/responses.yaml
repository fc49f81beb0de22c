BadRequest:
  description: The request breaks the schema. `details` says where.
  content:
    application/json:
      schema:
        $ref: schemas/errors.yaml#/Error

Unauthorized:
  description: The key is absent, has the wrong form, was never issued or has been revoked.
  content:
    application/json:
      schema:
        $ref: schemas/errors.yaml#/Error

InsufficientCredits:
  description: The company has too few credits for a turn.
  content:
    application/json:
      schema:
        $ref: schemas/errors.yaml#/InsufficientCreditsError

Forbidden:
  description: The conversation is another company's.
  content:
    application/json:
      schema:
        $ref: schemas/errors.yaml#/Error

NotFound:
  description: There is no such conversation or agent, or the conversation runs on another channel than this API.
  content:
    application/json:
      schema:
        $ref: schemas/errors.yaml#/Error

ConversationEnded:
  description: The conversation is over, and takes no more changes.
  content:
    application/json:
      schema:
        $ref: schemas/errors.yaml#/Error

TurnRefused:
  description: The conversation is over, or nobody can answer because its agent is unset or gone.
  content:
    application/json:
      schema:
        $ref: schemas/errors.yaml#/Error

TurnTimedOut:
  description: The turn was not streamed, and took more than 120 seconds.
  content:
    application/json:
      schema:
        $ref: schemas/errors.yaml#/Error
