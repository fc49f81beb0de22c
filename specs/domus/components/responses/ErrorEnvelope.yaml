description: A failure, with a `code` other than 0. Only an unexpected one has the status 500.
content:
  application/json:
    schema:
      $ref: ../schemas/ErrorEnvelope.yaml
