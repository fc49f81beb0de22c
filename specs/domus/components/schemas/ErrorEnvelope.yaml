description: "A failure: `code` is not 0, and `data` is null or absent."
allOf:
  - $ref: ./ResponseEnvelope.yaml
