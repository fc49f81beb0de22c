formatVersion: 1
apis:
  elva:
    url: ${TURNWISE_FIXTURE_URL}/elva
    disposable: true
    tenants:
      - token: be_1111111111111111111111111111111111111111111111111111111111111111
        agentId: 3f1c2a9e-5b7d-4c11-9e42-7a6b8c0d1e2f
        revokedToken: be_b0d4c5f67d60640845f1ac84773a77d2a87da028b5b7389ae091eecc168913c9
        noCreditsToken: be_0a66285cfbba3fc1b34937a2f27e944af8d6881134ddbc906a23dcf67b7404ce
        noCreditsAgentId: 5ebb3f22-6ffc-4eda-a88f-e8929e9504c9
        orphanConversationId: 71be14e9-bc6f-4161-865a-1b686b5f478f
      - token: be_fa591f9c43b8eb5db8a7472bda7b805a07ee4ed74203e622bb465b27d0cbb920
        agentId: 731f2b3f-a42f-4326-b38d-ef3954515cdd
    turnLimitMs: 120000
    headers:
      X-Team: quality
  soat:
    url: ${TURNWISE_FIXTURE_URL}/soat
    disposable: true
    tenants:
      - token: sk_the_shops_key
        projectId: shop
        aiProviderId: aip_kkYK3mtHWEn3Ocub
        agentId: agt_NpX6tO4gO2XlJuyV
        actorId: ada
        documentId: returns
        revokedToken: sk_34a5103fdd1773bffa585fa0dc344c00cde08998f975fc11
        secondProjectId: proj_uuPo3lrqGI3DDPUb
        jwt: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJzb2F0Iiwic3ViIjoidXNyX1NZbVJEeFBTSVNZc0hrN0wiLCJleHAiOjE4Mjk2Nzg5MTF9.PBwkvbY9BMYfAEp0zkhu7mnKj6ccONumVkZO05KJbNc
        multiProjectJwt: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJzb2F0Iiwic3ViIjoidXNyX25pcVkyaGM1cXZqdzMwMFQiLCJleHAiOjE4Mjk2Nzg5MTF9.PEDBzfSaKmoqFQr1HkLVj8dyrsqPMO9qzKH0uKuGT7Y
        expiredJwt: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJzb2F0Iiwic3ViIjoidXNyX1NZbVJEeFBTSVNZc0hrN0wiLCJleHAiOjE3NjY2MDY5MTF9.1G5aoYxg6gmgJAFDCz2bkbV2vr8pBDsC4ktONkjGLdA
      - token: sk_c8da32b594eb37f1cf94c0ee3fd845c6467e9e159386d7ae
        projectId: proj_Ih2tTlubCLdTdLlq
        aiProviderId: aip_IjQFP3CXRvdUmw59
        agentId: agt_XAJBFtbEAnPTL9oP
        actorId: act_2QbKrtixKu0YC7PY
        documentId: doc_zhDgYlHg2FQzD8zu
        jwt: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJzb2F0Iiwic3ViIjoidXNyX2hENUcxNGJVMGdsbTA2ZmkiLCJleHAiOjE4Mjk2Nzg5MTF9.RX2me3tovftBwWck0mwQqttOPD8EOJuqoqglSjReZmk
    headers:
      X-Team: quality
  velents:
    url: ${TURNWISE_FIXTURE_URL}/velents
    disposable: true
    tenants:
      - agentToken: agt_C41gFx0AArw9QaALjQkPFGxOkI4SBn6372ayZUo3m5zsej8U
        supportToken: the-help-desks-token
        spareSupportTokens:
          - Turnwise_1_PersonalAccessToken_t4MY9W69BizcasbrzKgnZEh00xQPGpsQv8kaLO5t
          - Turnwise_1_PersonalAccessToken_AqRcJl02uSQHt8IZ5ZJjmc6JUoiwBJdkLcZwMBiu
          - Turnwise_1_PersonalAccessToken_gJEYGIye1doZxr34JXs6k5NVOEcWEIZDOvYiss4n
          - Turnwise_1_PersonalAccessToken_4QPiezonM4YdhFn854JGm0n8KjHzRNab7etZYphH
          - Turnwise_1_PersonalAccessToken_8p5crsYoJ1aA9UdvsUtptqnWz3gVVgnTN3UXOrpF
          - Turnwise_1_PersonalAccessToken_Yi22d972BnAYozpmboeRjcisJsjiexaXrTcK2PsW
          - Turnwise_1_PersonalAccessToken_0TY6NfukqGGzwYfCw9LTahyF0afKB9bg7HXes8Um
          - Turnwise_1_PersonalAccessToken_BY3MIM20lRxz02jlEr8VkaiJWhQNKxPj3WeDphdL
        categoryId: 1
        revokedToken: Turnwise_1_PersonalAccessToken_lb4gVSAqfhyj3rWdNio60jxLu1N2dN0PtgxdPVGF
        tokensWithout:
          Tenant-Show: Turnwise_1_PersonalAccessToken_SzBer8P1yQ4SYtVG7WtpdXFd04N6rvlugX0Rld06
          Tickets-List: Turnwise_1_PersonalAccessToken_kEHHpDAiESwtLHxj5bOuBCWVCZBGCMKkarrHIxS6
          Tickets-Create: Turnwise_1_PersonalAccessToken_esZ3lpdCSZ0tc6WZBX3rZb6MXY1hxsLUKxW6pfhz
          Tickets-Show: Turnwise_1_PersonalAccessToken_BjSVk3JdpGR5RkDnMMsrGLYOu53VqFU41DankXVh
          Conversations-Send: Turnwise_1_PersonalAccessToken_pYH2wAIKzTBtW30qAknhal3VXNW8Rrs5YRzyjvky
          Tickets-History: Turnwise_1_PersonalAccessToken_i9QDOszOUDYq6lwTXRdJQKbE16Q93GNvvaJjfMgi
      - agentToken: agt_a6Ib32amCar0jsFuHHERUbk0oSasMCObyt1cRZcppgkMvAAb
        supportToken: Turnwise_900000001_PersonalAccessToken_VgtyPexiRUyKrkSMT33wEf6FjLij4nSGEjALPWSi
        spareSupportTokens:
          - Turnwise_900000001_PersonalAccessToken_wVZuEzvTW1QIqGC08vtJdtiTzAoZOe3b8QvKcSsi
          - Turnwise_900000001_PersonalAccessToken_meEJZSBLsNAlcJdpKirNMyU5bF0ctCpZ6gchSfGg
          - Turnwise_900000001_PersonalAccessToken_58P0G4IL8JGWPWsGAV06w91I2BlVULu7IPVnrL2m
          - Turnwise_900000001_PersonalAccessToken_d2njlE34h0OrsZQnT9niQSrhKxpC2xmmaDT2Bjnr
          - Turnwise_900000001_PersonalAccessToken_EeWUTOahWzSmJJ8MuAVPYkjxrgGXNrTMqptUdcqu
          - Turnwise_900000001_PersonalAccessToken_82oBBlE9ZTWtmB9UKUMiqg6J4M9ayAwFjhXYOCmR
          - Turnwise_900000001_PersonalAccessToken_ep09ExILlatbYeLxnIqtDLivacdhQsfnFvn4WUdi
          - Turnwise_900000001_PersonalAccessToken_lo6h5Nu6M81VWOAePcOIHpxsNbCoFmRAVWuFommd
        categoryId: 900000005
    sandboxPhone: "+12025550143"
    rateLimitWindowMs: 60000
    webhookWaitMs: 20000
    headers:
      X-Team: quality
  domus:
    url: ${TURNWISE_FIXTURE_URL}/domus
    disposable: true
    tenants:
      - token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJkb211cyIsInN1YiI6IjBiOWUzYzUyLTQxYTctNGM4ZS1hNmQzLTVlN2Y4YTliMGMwMiIsImV4cCI6MTgyOTY3ODkxMX0.M3JcVKvyxtSi0z_KwM-1NaB9eHIEJiLhbYGAbuyy37o
        userId: 0b9e3c52-41a7-4c8e-a6d3-5e7f8a9b0c02
        familyId: 6f1c1f0e-8d55-4a3b-9b1a-0c2f4f6d7e01
        relativeUserId: 1f9d12d6-c37b-416d-a715-94e060295794
        secondFamilyId: 51cc1635-25df-4553-89cd-b7b95a201d4b
        relativeToken: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJkb211cyIsInN1YiI6IjFmOWQxMmQ2LWMzN2ItNDE2ZC1hNzE1LTk0ZTA2MDI5NTc5NCIsImV4cCI6MTgyOTY3ODkxMX0.sl41o_rgs5C96f2wIgev18qoSxHlwLBRgvmATE1mKPg
        expiredToken: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJkb211cyIsInN1YiI6IjBiOWUzYzUyLTQxYTctNGM4ZS1hNmQzLTVlN2Y4YTliMGMwMiIsImV4cCI6MTc2NjYwNjkxMX0.EiX_RRbubkBQ3nwNlxULwqiwbLZ7wAPdYAXK1nNFce0
      - token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJkb211cyIsInN1YiI6IjUzZTczYWM1LWM4NTctNDJlMS05ODcwLWIzOGQ1ZjRmZjU0NCIsImV4cCI6MTgyOTY3ODkxMX0.Dw3vjQjf5BGnZJeEoncxT1eTgmS6-q16g3wp5LBllQI
        userId: 53e73ac5-c857-42e1-9870-b38d5f4ff544
        familyId: e025f5eb-d909-4ae4-9e71-0f31a88dbfc4
    headers:
      X-Team: quality
limits:
  requests: 1400
  seconds: 300
  requestsPerSecond: 5000
  concurrency: 4
  modelTurns: 500
  timeoutMs: 30000
  responseBytes: 8000000
  readOnly: false
listeners:
  webhook:
    host: 127.0.0.1
