formatVersion: 1
findings:
  - id: domus/contract/no-server-error:sendChatMessage
    reason: Known when the baseline was written.
    operations:
      - sendChatMessage
