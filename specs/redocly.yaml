# One set of rules for every API's source and for its reference bundle.
telemetry: off

extends:
  - recommended-strict

rules:
  no-invalid-media-type-examples: error
  no-invalid-parameter-examples: error
  no-invalid-schema-examples: error
  no-required-schema-properties-undefined: error
  operation-description: error
  operation-operationId: error
  operation-tag-defined: error
  parameter-description: error

  # The vendors choose their paths and statuses, and the contract must repeat them as they are.
  no-ambiguous-paths: off
  operation-4xx-response: off
