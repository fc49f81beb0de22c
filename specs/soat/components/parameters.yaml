ConversationId:
  name: conversation_id
  in: path
  required: true
  description: The `id` of a conversation.
  schema: { type: string }
  example: conv_5tRb1YqK8wLs3Fne

DocumentId:
  name: document_id
  in: path
  required: true
  description: The `document_id` of one of the conversation's messages.
  schema: { type: string }
  example: doc_9pXc4NfG6uJd2Mka

ChatId:
  name: chat_id
  in: path
  required: true
  description: The `id` of a chat.
  schema: { type: string }
  example: cht_2dHv7CmS9xBz6Ugo

ProjectFilter:
  name: project_id
  in: query
  description: Keeps only what belongs to this project.
  schema: { type: string }

ActorFilter:
  name: actor_id
  in: query
  description: Keeps only this actor's conversations.
  schema: { type: string }

Limit:
  name: limit
  in: query
  description: The most items that the page may hold.
  schema: { type: integer, default: 50 }

Offset:
  name: offset
  in: query
  description: How many items come before the page.
  schema: { type: integer, default: 0 }
