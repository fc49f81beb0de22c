name: after_seq
in: query
description: >-
  Read messages with a higher sequence than this. `seq_forward` needs it, and every other mode refuses it.
required: false
schema:
  type: integer
  format: int64
