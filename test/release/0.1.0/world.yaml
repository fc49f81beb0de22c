# Every key that the release's pages give for a world. No test makes the server call an address in it.
elva:
  companies:
    - id: shop
      keys:
        - token: be_1111111111111111111111111111111111111111111111111111111111111111
        - { token: be_2222222222222222222222222222222222222222222222222222222222222222, revoked: true }
      providers:
        - id: local
          defaultModel: small
          engine: { kind: openai-compatible, baseUrl: "http://127.0.0.1:9/v1" }
      agents:
        - id: 3f1c2a9e-5b7d-4c11-9e42-7a6b8c0d1e2f
          instructions: You answer questions about orders.
          tools:
            - { name: find_order, http: { method: GET, url: "https://127.0.0.1:9/orders/{id}" } }
            - { name: opening_hours, result: Nine to five. }
        - { id: 4a2d3b0f-6c8e-4d22-8f53-8b7c9d1e2f30, providerId: local }
      orphanConversations:
        - id: 9b2d4f60-1c3e-4a5b-8d7f-0e1a2b3c4d5e
    - id: stall
      credits: 500
soat:
  projects:
    - id: shop
      name: The Shop
      keys:
        - token: ${TURNWISE_FIXTURE_KEY:-sk_the_shops_key}
        - { token: sk_the_shops_old_key, revoked: true }
      providers:
        - id: canned
          engine:
            kind: scripted
            script:
              - when: order
                steps:
                  - toolCalls: [{ name: find_order, args: { id: "7" } }]
                  - { text: It ships today., delayMs: 1 }
              - when: break
                steps: [{ error: The model is down. }]
        - id: local
          defaultModel: small
          engine: { kind: openai-compatible, baseUrl: "http://127.0.0.1:9/v1", apiKey: the-models-key }
      agents:
        - id: clerk
          instructions: You answer questions about orders.
          providerId: canned
          model: large
          tools: [{ name: find_order, result: Packed. }, { name: ask_customer }]
      actors: [{ id: ada, name: Ada, type: human, externalId: crm-7 }]
      documents: [{ id: returns, content: Returns are free for 30 days. }]
  users: [{ id: dana, projectIds: [shop] }]
velents:
  tenants:
    - id: 1
      name: The Shop
      subdomain: shop
      categories: [{ id: 1, name: Orders }]
      agents:
        - id: 1
          name: Delivery assistant
          token: the-delivery-assistants-token
          channelIds: [2, 3]
          valueKeys: [order_id]
          script:
            greeting: Hello, this is about order {order_id}.
            exchanges:
              - { customer: Thursday suits me., agent: Thursday it is., extracted: { day: Thursday }, delayMs: 5 }
      supportTokens:
        - token: the-help-desks-token
        - { token: the-readers-token, abilities: [Tickets-List, Tickets-Show] }
        - { token: the-old-help-desks-token, revoked: true }
domus:
  families:
    - id: 6f1c1f0e-8d55-4a3b-9b1a-0c2f4f6d7e01
      name: The Silvas
      location: Lisbon
      locale: pt-PT
      members:
        - userId: 0b9e3c52-41a7-4c8e-a6d3-5e7f8a9b0c02
          nickname: Mum
          role: parent
          birthday: "1987-04-12"
          location: At work
          brief: { shopping: { items: [Oat milk] } }
        - { nickname: Tiago, role: child }
    - id: 7a2d2a1f-9e66-4b4c-8c2b-1d3a5a7e8f12
      members: [{ userId: 1c0f4d63-52b8-4d9f-b7e4-6f8a9b0c1d13, nickname: Gran }]
      providers:
        - { id: canned, engine: { kind: scripted } }
      assistant:
        providerId: canned
        model: small
        instructions: You help with the household.
        tools: [{ name: weather, result: Sunny }]
      streamPauseMs: 100
