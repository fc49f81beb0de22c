formatVersion: 1
findings:
  - id: soat/actors/are-the-authors
    reason: Known when the baseline was written.
    operations:
      - listConversationActors
  - id: soat/chats/delete-removes
    reason: Known when the baseline was written.
    operations:
      - deleteChat
  - id: soat/completions/stream-ends-with-done:createChatCompletionForChat
    reason: Known when the baseline was written.
    operations:
      - createChatCompletionForChat
  - id: soat/contract/no-server-error:listConversations
    reason: Known when the baseline was written.
    operations:
      - listConversations
  - id: soat/generate/stores-reply
    reason: Known when the baseline was written.
    operations:
      - generateConversationMessage
  - id: soat/isolation/foreign-id-refused:listChats:project
    reason: Known when the baseline was written.
    operations:
      - listChats
  - id: soat/lists/scoped:listChats
    reason: Known when the baseline was written.
    operations:
      - listChats
  - id: soat/paging/total:listConversationMessages
    reason: Known when the baseline was written.
    operations:
      - listConversationMessages
  - id: soat/paging/window:listConversations
    reason: Known when the baseline was written.
    operations:
      - listConversations
  - id: soat/tags/patch-merges
    reason: Known when the baseline was written.
    operations:
      - mergeConversationTags
  - id: soat/values/keys-kept:message-metadata
    reason: Known when the baseline was written.
    operations:
      - addConversationMessage
  - id: soat/writes/read-back:conversation
    reason: Known when the baseline was written.
    operations:
      - updateConversation
