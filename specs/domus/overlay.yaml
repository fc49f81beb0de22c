overlay: 1.0.0
info:
  title: What Turnwise adds to Domus
  version: 1.0.0
# Every operation has a `default` response, so the contract already covers each status that our server can answer.
actions:
  - target: $.paths.*.*.responses['200'].content['application/json'].schema.allOf[1]
    description: The result of a successful call is its `data`, so no caller can do without it.
    update:
      required: [data]

  - target: $.components.schemas.ErrorEnvelope
    description: The numbers of `code` are not published, so a failure is understood only through its message.
    update:
      allOf:
        - type: object
          required: [message]
          properties:
            message:
              type: string
              description: What went wrong.
