formatVersion: 1
apis:
  elva:
    url: ${TURNWISE_FIXTURE_URL}/elva
    disposable: true
    tenants:
      - token: be_1111111111111111111111111111111111111111111111111111111111111111
        agentId: 3f1c2a9e-5b7d-4c11-9e42-7a6b8c0d1e2f
        revokedToken: be_898b3988787ce19ae0fd3272b094d7f99c4f5c148349130f9025c9029389bfa5
        noCreditsToken: be_60e94b091134206979dfbc03248dc8cce77412c34d5dd3bbde3ec32789d88f57
        noCreditsAgentId: 39a643fb-b942-4a29-aa9a-2d3106e6e2f6
        orphanConversationId: 23292b1c-afff-42fe-994a-246a0cca10f1
      - token: be_5d15488860da725e7f56bf925a8ad5fdc5d46b7040d54240b699fda038089f4d
        agentId: 5e4e7a44-0612-4881-a611-b849a2667870
    turnLimitMs: 120000
    headers:
      X-Team: quality
  soat:
    url: ${TURNWISE_FIXTURE_URL}/soat
    disposable: true
    tenants:
      - token: sk_the_shops_key
        projectId: shop
        aiProviderId: aip_0dMae8dDiENnGHLx
        agentId: agt_haS5CtTN8HY6W2dv
        actorId: ada
        documentId: returns
        revokedToken: sk_1867253b004db11fe4584e5cf3b11a49f9700bf1d1dbfeab
        secondProjectId: proj_oBsrdrpiRXJCYPL8
        jwt: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJzb2F0Iiwic3ViIjoidXNyX1dLeVNlbGlSTk5obkRkY3IiLCJleHAiOjE4Mjk2Nzg5MTh9.8Vwhz3zzex4IXym3MyYUq8ZommjW7htBnkHCvWyeQtU
        multiProjectJwt: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJzb2F0Iiwic3ViIjoidXNyX212TTluWW5uaDZETFpOYXciLCJleHAiOjE4Mjk2Nzg5MTh9.m1UhA-szC0bdw0cCpfT1Yi0owNMy6c4QwLqGEx6lQNE
        expiredJwt: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJzb2F0Iiwic3ViIjoidXNyX1dLeVNlbGlSTk5obkRkY3IiLCJleHAiOjE3NjY2MDY5MTh9.2EMhkah6M6nPBWpldZgsw5e9qQvfwjYk_2zlPlob9Sw
      - token: sk_ccf9738d057a76bde7abf1570b2f35b87b9b3869b57cb764
        projectId: proj_wAL4rxxUQ5WWl9m1
        aiProviderId: aip_ZRAH1USDKwuSIabp
        agentId: agt_XhHiKaN8lBuB8b9f
        actorId: act_j2H7fyNQ9xSAb2eo
        documentId: doc_uOLM3dGQbcFola1f
        jwt: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJzb2F0Iiwic3ViIjoidXNyXzVDQUJnSVdHUEpqaXVocFgiLCJleHAiOjE4Mjk2Nzg5MTh9.3-IW4XeEHQjAr3b-Ysh2iFE3XF6SH3ya-THmNrv-XwE
    headers:
      X-Team: quality
  velents:
    url: ${TURNWISE_FIXTURE_URL}/velents
    disposable: true
    tenants:
      - agentToken: agt_48QqCjLAJQKiA0CnS0LWsEjjcYMz2gSgYQTq0JAovyZPVMbH
        supportToken: the-help-desks-token
        spareSupportTokens:
          - Turnwise_1_PersonalAccessToken_vUEThpxELkZt22VUrM6luH9yoc0NVw8Bfy2YJdc0
          - Turnwise_1_PersonalAccessToken_JBhDUBQEr7Q7aXxvWqktOS3P6e1zHlYPEXlUYL1l
          - Turnwise_1_PersonalAccessToken_5u5Z78060YG5lIxtA2reJkf0HSqIGbsoYIV8Xfxs
          - Turnwise_1_PersonalAccessToken_BuQUTytVZb56kED5osUHhSyiS3TfjDZIl2HbXvLO
          - Turnwise_1_PersonalAccessToken_QRl3CXBUYfZKhgS6vSXRcN4X2DjPXYEvwubDrx0U
          - Turnwise_1_PersonalAccessToken_ySV0OBervbhImrPPxIcYrw0bTVYcSwgJ4Kz9tXqA
          - Turnwise_1_PersonalAccessToken_jLBt6OEJkGjSqrB4cKVCgFAEPVO4qNVDBhbcRNj9
          - Turnwise_1_PersonalAccessToken_jR9StBIaQ7L0QrQcoO19ywFwuJWywtEZ0AYSa4kS
        categoryId: 1
        revokedToken: Turnwise_1_PersonalAccessToken_ruSeLTn6ElOwPJDXjyCkyyzHvyrGWxAyofJFLrAR
        tokensWithout:
          Tenant-Show: Turnwise_1_PersonalAccessToken_9vmVKazu1gWk2cF7LakSOEwVIKoFhGOtd0zy1VXW
          Tickets-List: Turnwise_1_PersonalAccessToken_IPFrA5tYPJQOU4j00o0DQVLHLxoFnZt4sdK52FvD
          Tickets-Create: Turnwise_1_PersonalAccessToken_zPMlV3jIb6wjczLCWg3A5ln8Xe4UhoniAQix0w0w
          Tickets-Show: Turnwise_1_PersonalAccessToken_QQdJFRJKsEZwnfdJGXaEApmDpT9mK9bsybKInDd1
          Conversations-Send: Turnwise_1_PersonalAccessToken_awZRDD6FnPLGcxegAJfbfHQjdMKBg80xk5vZzAP7
          Tickets-History: Turnwise_1_PersonalAccessToken_dK8t1HZbrd9m6s3Zr6KDEYCfLxTkKjaZPuZ5Auov
      - agentToken: agt_2AKToKKh2cwhNNLQgDA9Y116Fsr9dNmiYNGZ4MCG8MGnVSdi
        supportToken: Turnwise_900000001_PersonalAccessToken_FoRvGBxL8nCe0yWlKX98PqoBCorUkqBiueHt7rcE
        spareSupportTokens:
          - Turnwise_900000001_PersonalAccessToken_Dmc3LRKWjT85AC3I0YXJrVnWVcrLSPF1aZ42wrc8
          - Turnwise_900000001_PersonalAccessToken_tOTa3IF99D6QOl7BGQXvtjYugVlBmzkuVTXoH0Iy
          - Turnwise_900000001_PersonalAccessToken_7GtEzRxTMoCgfDs0BX81ilcyydwdF8qmE9dbAZSR
          - Turnwise_900000001_PersonalAccessToken_PL6trKwNF6qu0r1BnbdT6gibwSWtpqJdE4P4EcPS
          - Turnwise_900000001_PersonalAccessToken_McdFmes1k69uDRkQJ4YYpUkK6SYMbQqT9yVY7npe
          - Turnwise_900000001_PersonalAccessToken_RlpcSxQxUwuKB1EUKL8W5iiIJXhcmjPYrz5ScX5E
          - Turnwise_900000001_PersonalAccessToken_IGvO3uIwa21DzMkdLGKhPFWufqGnYBfaCKSmreFH
          - Turnwise_900000001_PersonalAccessToken_v5UJXjBhppWWTnKUnvehzfnYEExh9AcHBIG0LIpv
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
      - token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJkb211cyIsInN1YiI6IjBiOWUzYzUyLTQxYTctNGM4ZS1hNmQzLTVlN2Y4YTliMGMwMiIsImV4cCI6MTgyOTY3ODkxOX0.z5RLGkKcXivzqXOl32-xg_7NGA5MAEMi86mLLisqdEQ
        userId: 0b9e3c52-41a7-4c8e-a6d3-5e7f8a9b0c02
        familyId: 6f1c1f0e-8d55-4a3b-9b1a-0c2f4f6d7e01
        relativeUserId: 54c23d5f-c450-44c2-b9b2-4bf13592fc2d
        secondFamilyId: 79163f8b-09c5-409c-89b2-cbe6d4d5500a
        relativeToken: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJkb211cyIsInN1YiI6IjU0YzIzZDVmLWM0NTAtNDRjMi1iOWIyLTRiZjEzNTkyZmMyZCIsImV4cCI6MTgyOTY3ODkxOX0.qVxzRsDl_TCXa0FdzPqUTmGQdVKN19YaBPcwzmaGtvU
        expiredToken: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJkb211cyIsInN1YiI6IjBiOWUzYzUyLTQxYTctNGM4ZS1hNmQzLTVlN2Y4YTliMGMwMiIsImV4cCI6MTc2NjYwNjkxOX0.GK6ww08dbw-XOko9fvw2vWvzRVg5Nw7YxpV0G-_rIDE
      - token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJhdWQiOiJkb211cyIsInN1YiI6IjE5MGNiY2Q2LTVlMGQtNDBlNy1iNDYwLTUyYzBiZDlmNTgwNyIsImV4cCI6MTgyOTY3ODkxOX0.oSg9Tz_bG0ySHm75hogCfyNkWaQAsXNgQYaV8_nQhYM
        userId: 190cbcd6-5e0d-40e7-b460-52c0bd9f5807
        familyId: 5509edca-d0cc-416e-8b00-625ad3ca78f8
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
