formatVersion: 1
findings:
  - id: domus/contract/no-server-error:getChatTurnSuggestions
    reason: Known when the baseline was written.
    operations:
      - getChatTurnSuggestions
  - id: domus/history/seq-back
    reason: Known when the baseline was written.
    operations:
      - getChatConversationHistory
  - id: domus/interrupt/stops-active-turn
    reason: Known when the baseline was written.
    operations:
      - interruptChatTurn
  - id: domus/isolation/foreign-id-refused:buildVoiceAgentContext:family
    reason: Known when the baseline was written.
    operations:
      - buildVoiceAgentContext
  - id: domus/isolation/foreign-id-refused:buildVoiceAgentContext:user
    reason: Known when the baseline was written.
    operations:
      - buildVoiceAgentContext
  - id: domus/list/total
    reason: Known when the baseline was written.
    operations:
      - listChatConversations
  - id: domus/send/timezone
    reason: Known when the baseline was written.
    operations:
      - sendChatMessage
  - id: domus/title/generated
    reason: Known when the baseline was written.
    operations:
      - generateChatConversationTitle
  - id: domus/voice/add-returns-ids
    reason: Known when the baseline was written.
    operations:
      - addVoiceAgentMessagesLLMF
  - id: domus/voice/count
    reason: Known when the baseline was written.
    operations:
      - getVoiceAgentMessages
  - id: domus/voice/tool-cards
    reason: Known when the baseline was written.
    operations:
      - buildVoiceAgentToolCards
  - id: domus/voice/update-no-user
    reason: Known when the baseline was written.
    operations:
      - updateVoiceAgentTurnMessagesLLMF
