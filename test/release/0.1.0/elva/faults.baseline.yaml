formatVersion: 1
findings:
  - id: elva/contract/no-server-error:getConversation
    reason: Known when the baseline was written.
    operations:
      - getConversation
  - id: elva/end/transcript-retained
    reason: Known when the baseline was written.
    operations:
      - endConversation
  - id: elva/errors/validation-details
    reason: Known when the baseline was written.
    operations:
      - addManualMessage
      - createConversation
      - sendMessage
      - updateConversationMetadata
  - id: elva/history/ordered
    reason: Known when the baseline was written.
    operations:
      - getConversation
  - id: elva/history/times
    reason: Known when the baseline was written.
    operations:
      - getConversation
  - id: elva/isolation/foreign-id-refused:getConversation:conversation
    reason: Known when the baseline was written.
    operations:
      - getConversation
  - id: elva/manual/attributed
    reason: Known when the baseline was written.
    operations:
      - addManualMessage
  - id: elva/manual/default-username
    reason: Known when the baseline was written.
    operations:
      - addManualMessage
  - id: elva/metadata/replaced
    reason: Known when the baseline was written.
    operations:
      - updateConversationMetadata
  - id: elva/prompt/admin-messages
    reason: Known when the baseline was written.
    operations:
      - sendMessage
  - id: elva/prompt/turn-system-message
    reason: Known when the baseline was written.
    operations:
      - sendMessage
  - id: elva/streams/events:usage
    reason: Known when the baseline was written.
    operations:
      - sendMessage
  - id: elva/tools/called
    reason: Known when the baseline was written.
    operations:
      - sendMessage
