Error:
  type: object
  description: Why a request failed.
  properties:
    error:
      type: string
      description: The reason, for people to read. Branch on the status, as the wording may change.
    details:
      description: For a body that breaks the schema, `formErrors` and `fieldErrors` as zod flattens them.
  examples:
    - error: The body is not valid.
      details:
        formErrors: []
        fieldErrors:
          message: [must not be empty]

InsufficientCreditsError:
  type: object
  description: Why a turn could not be paid for.
  properties:
    error:
      type: string
      description: The reason, for people to read.
    minCredits:
      type: number
      description: The balance that a turn needs.
    totalBalance:
      type: number
      description: The balance that the company has.
