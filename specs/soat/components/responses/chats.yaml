ChatBadRequest:
  description: The request is malformed or breaks a rule. `error` says which.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ChatErrorResponse

ChatUnauthorized:
  description: The bearer token is absent or not valid.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ChatErrorResponse

ChatForbidden:
  description: The caller has no access to the project.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ChatErrorResponse

ChatNotFound:
  description: An id in the path or the body names nothing that the caller can reach.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ChatErrorResponse
