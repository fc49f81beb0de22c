name: before_seq
in: query
description: >-
  Read messages with a lower sequence than this. `seq_back` needs it, and every other mode refuses it.
required: false
schema:
  type: integer
  format: int64
