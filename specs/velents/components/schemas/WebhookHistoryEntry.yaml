type: object
description: One line of the transcript.
required: [role, message, timestamp]
properties:
  role:
    type: string
    description: Who spoke, such as `agent`.
    example: agent
  message:
    type: string
    description: What was said.
    example: Which day suits you?
  timestamp:
    type: string
    description: When it was said.
    example: 2026-03-09T08:30:00Z
