description: A field is missing or invalid. `errors` says which.
content:
  application/json:
    schema:
      $ref: ../schemas/ValidationErrorResponse.yaml
