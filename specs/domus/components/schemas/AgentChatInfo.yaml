type: object
description: The place in a conversation where the agent is working.
properties:
  conversation_id:
    type: string
  turn_id:
    type: string
  user_ui_message_id:
    type: string
  assistant_ui_message_id:
    type: string
