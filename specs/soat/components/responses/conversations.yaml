BadRequest:
  description: The request is malformed or breaks a rule. `error` says which.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ErrorResponse

Unauthorized:
  description: The bearer token is absent or not valid.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ErrorResponse

Forbidden:
  description: The caller has no access to the project.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ErrorResponse

NotFound:
  description: An id in the path or the body names nothing that the caller can reach.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ErrorResponse

NotImplemented:
  description: The request asked for a stream, which this operation cannot give.
  content:
    application/json:
      schema:
        $ref: ../schemas/errors.yaml#/ErrorResponse
