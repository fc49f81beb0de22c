formatVersion: 1
findings:
  - id: soat/contract/no-server-error:addConversationMessage
    reason: Known when the baseline was written.
    operations:
      - addConversationMessage
