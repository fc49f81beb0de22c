type: object
description: A title for a conversation.
required: [title, title_emoji]
properties:
  title:
    type: string
  title_emoji:
    type: string
example:
  title: Dinner plans
  title_emoji: 🍲
