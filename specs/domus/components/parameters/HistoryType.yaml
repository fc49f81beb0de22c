name: type
in: query
description: >-
  How to page. `history` goes by `offset`, `latest` gives the newest messages and takes no cursor, `seq_back` needs
  `before_seq`, and `seq_forward` needs `after_seq`.
required: false
schema:
  type: string
  enum: [history, latest, seq_back, seq_forward]
  default: history
