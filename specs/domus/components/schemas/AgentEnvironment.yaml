type: object
description: What an agent should know before it answers.
properties:
  family_info:
    $ref: ./AgentFamilyInfo.yaml
  user_brief:
    $ref: ./AgentUserBrief.yaml
  chat_info:
    $ref: ./AgentChatInfo.yaml
